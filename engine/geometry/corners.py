"""Rebuilds a geometry whose corners need attributes of their own.

Corner 3t + k is the k-th of triangle t. The half-edge of the same number runs from it to the next corner.
"""

from typing import Any

import numpy as np

from ..core.arrays import Array, read_only
from .deformers import MORPHED, MorphTarget
from .geometry import Geometry
from .normals import unit_rows

ATTRIBUTES = ("positions", "normals", "uvs", "colors", "uvs2", "tangents", "joints", "weights")


def following(corners: Any) -> Any:
    return corners + 1 - 3 * (corners % 3 == 2)


def attributes_of(geometry: Geometry) -> dict[str, Array]:
    """The offsets of morph targets are among them, under names such as "normals of 3"."""
    found = {name: getattr(geometry, name) for name in ATTRIBUTES}
    for number, target in enumerate(geometry.morph_targets):
        found |= {f"{name} of {number}": getattr(target, name) for name in MORPHED}
    return {name: values for name, values in found.items() if values is not None}


def rebuilt(source: Geometry, indices: Array, attributes: dict[str, Array]) -> Geometry:
    """A new geometry that is drawn from the same sides as its source."""
    given = {name: attributes[name] for name in ATTRIBUTES if name in attributes}
    geometry = Geometry(indices=indices, mode=source.mode, **given)
    offsets = {name: read_only(values.astype(np.float32)) for name, values in attributes.items() if " of " in name}
    geometry.morph_targets = tuple(
        MorphTarget(target.name, *(offsets.get(f"{name} of {number}") for name in MORPHED))
        for number, target in enumerate(source.morph_targets)
    )
    geometry.two_sided = source.two_sided
    return geometry


def scaled(geometry: Geometry, size: tuple[float, float, float]) -> Geometry:
    """Tangents stretch with the surface, and normals by the inverse."""
    if size == (1, 1, 1):
        return geometry
    attributes = attributes_of(geometry)
    for name, values in attributes.items():
        if name.startswith("positions"):
            attributes[name] = values * size
        elif name.startswith("normals of"):
            attributes[name] = values / size / np.linalg.norm(geometry.normals / size, axis=1)[:, None].clip(1e-30)
    attributes["normals"] = unit_rows(geometry.normals / size, np.zeros(3))
    if (tangents := geometry.tangents) is not None:
        attributes["tangents"] = np.column_stack([unit_rows(tangents[:, :3] * size, np.zeros(3)), tangents[:, 3]])
    return rebuilt(geometry, geometry.indices, attributes)


def with_attribute(geometry: Geometry, name: str, values: Array) -> Geometry:
    return rebuilt(geometry, geometry.indices, attributes_of(geometry) | {name: values})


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
