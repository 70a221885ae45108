"""Rebuilds a geometry whose corners need attributes of their own.

Corner 3t + k is the k-th of triangle t. The half-edge of the same number runs from it to the next corner.
"""

from typing import Any

import numpy as np

from ..arrays import Array
from .frames import unit_rows
from .geometry import Geometry

ATTRIBUTES = ("positions", "normals", "uvs", "colors", "uvs2", "tangents")


def following(corners: Any) -> Any:
    return corners + 1 - 3 * (corners % 3 == 2)


def preceding(corners: Any) -> Any:
    return corners - 1 + 3 * (corners % 3 == 0)


def attributes_of(geometry: Geometry) -> dict[str, Array]:
    return {name: values for name in ATTRIBUTES if (values := getattr(geometry, name)) is not None}


def rebuilt(source: Geometry, indices: Array, attributes: dict[str, Array]) -> Geometry:
    """A new geometry that is drawn from the same sides as its source."""
    mode = ("points", "lines", "triangles")[source.corners - 1]
    geometry = Geometry(indices=indices, mode=mode, **attributes)
    geometry.two_sided = source.two_sided
    return geometry


def scaled(geometry: Geometry, size: tuple[float, float, float]) -> Geometry:
    """Tangents stretch with the surface, and normals by the inverse."""
    if size == (1, 1, 1):
        return geometry
    attributes = attributes_of(geometry)
    attributes["positions"] = geometry.positions * size
    attributes["normals"] = unit_rows(geometry.normals / size, np.zeros(3))
    if (tangents := geometry.tangents) is not None:
        attributes["tangents"] = np.column_stack([unit_rows(tangents[:, :3] * size, np.zeros(3)), tangents[:, 3]])
    return rebuilt(geometry, geometry.indices, attributes)


def with_corner_values(geometry: Geometry, name: str, values: Array) -> Geometry:
    """Give each corner its own value of an attribute. A vertex is repeated only where its corners disagree."""
    vertices, values = geometry.triangles.ravel(), values.astype(np.float32)
    kept, indices = distinct_rows(np.column_stack([vertices, values]))
    attributes = {key: old[vertices[kept]] for key, old in attributes_of(geometry).items() if key != "tangents"}
    return rebuilt(geometry, indices, attributes | {name: values[kept]})


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The first of each set of equal rows, in sorted order, and each row's place among those."""
    order = np.lexsort(rows.T[::-1])
    ordered, new = rows[order], np.ones(len(rows), bool)
    new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    numbers = np.empty(len(rows), np.intp)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def require_triangles(geometry: Geometry) -> None:
    if not len(geometry.triangles):
        raise ValueError(
            f"mesh must have triangles, but it has {'none' if geometry.corners == 3 else 'lines or points'}"
        )
