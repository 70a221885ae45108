"""Joins vertices that lie in one place."""

import numpy as np

from ..core import checks
from ..core.arrays import Array
from ..maths import portable
from .adjacency import groups, sum_of_each
from .corners import attributes_of, distinct_rows, rebuilt
from .geometry import Geometry
from .normals import unit_rows

_RELATIVE_TOLERANCE = 1e-6
_MAX_PAIRS = 20_000_000
_SAME_ATTRIBUTE = 1e-4


def places(positions: Array, tolerance: float | None = None) -> tuple[Array, Array]:
    """The first vertex at each place, in order, and the place of each vertex.

    Vertices share a place if steps of at most `tolerance` lead from one to the other. By default it
    is a millionth of the longest side of their bounds.
    """
    from scipy.spatial import KDTree

    if tolerance is not None:
        tolerance = checks.number("tolerance", tolerance, 0)
    examples, numbers = distinct_rows(positions)
    if len(examples):
        points = positions[examples].astype(float)
        reach = _RELATIVE_TOLERANCE * np.ptp(points, axis=0).max() if tolerance is None else tolerance
        tree = KDTree(points, balanced_tree=False)
        if _pairs_at_most(points, reach) > _MAX_PAIRS and tree.count_neighbors(tree, reach) > 2 * _MAX_PAIRS:
            raise ValueError(f"a tolerance of {reach:g} would join over {_MAX_PAIRS:,} pairs of vertices")
        numbers = groups(len(points), *tree.query_pairs(reach, output_type="ndarray").T)[numbers]
    return _in_first_order(numbers)


def welded(geometry: Geometry, tolerance: float | None, keep_seams: bool) -> Geometry:
    """Unused vertices go, and so do triangles and lines that lose a corner."""
    firsts, place = places(geometry.positions, tolerance)
    attributes = attributes_of(geometry) | {"positions": geometry.positions[firsts[place]]}
    corners = np.sort(place[geometry.indices], axis=1)
    indices = geometry.indices[np.diff(corners, axis=1).all(axis=1)]
    if keep_seams:
        others = [np.round(values / _SAME_ATTRIBUTE) for name, values in attributes.items() if name != "positions"]
        firsts, place = _in_first_order(distinct_rows(np.column_stack([place, *others]))[1])
    else:
        attributes.pop("tangents", None)
        attributes["normals"] = unit_rows(sum_of_each(place, geometry.normals), geometry.normals[firsts])[place]
    used, indices = np.unique(place[indices].ravel(), return_inverse=True)
    return rebuilt(geometry, indices, {name: values[firsts[used]] for name, values in attributes.items()})


def _in_first_order(labels: Array) -> tuple[Array, Array]:
    _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
    return np.sort(firsts), firsts.argsort(kind="stable").argsort(kind="stable")[numbers]


def _pairs_at_most(points: Array, reach: float) -> int:
    """Points that are near each other are also near along any line. This one avoids the rows of a grid."""
    along = np.sort(portable.matmul(points, np.sqrt((1 / 6, 2 / 6, 3 / 6))))
    return int((np.searchsorted(along, along + reach, "right") - np.arange(len(along))).sum())
