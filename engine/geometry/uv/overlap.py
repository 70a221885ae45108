"""Finds flattened charts that lie on top of themselves. Points are complex numbers."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array
from ..adjacency import groups
from .charts import Charts

_TOUCHING = 1e-6
_SEGMENTS_AT_ONCE = 1024


def overlapping(charts: Charts, points: Array, chosen: Array) -> Array:
    """Which of the `chosen` charts overlap, given that none has a triangle turned over.

    Such a chart covers a point as often as its border winds around it. That is at most once if
    the border never meets itself and only one of its loops runs anticlockwise.
    """
    border = charts.border[chosen[charts.of_triangle[charts.border // 3]]]
    starts, ends = charts.starts[border], charts.ends[border]
    chart, a, b = charts.of_vertex[starts], points[starts], points[ends]
    _, firsts, loop = np.unique(groups(len(points), starts, ends)[starts], return_index=True, return_inverse=True)
    anticlockwise = np.bincount(loop, (a.conj() * b).imag) > 0
    faulty: Array = np.bincount(chart[firsts], anticlockwise, charts.count) != 1

    for i, j in _close_pairs(chart, a, b):
        apart = (starts[i] != ends[j]) & (ends[i] != starts[j]) & (i != j)
        i, j = i[apart], j[apart]
        faulty[chart[i[_reaches(a[i], b[i], a[j], b[j]) & _reaches(a[j], b[j], a[i], b[i])]]] = True
    return faulty & chosen


def _close_pairs(chart: Array, a: Array, b: Array) -> Iterator[tuple[Array, Array]]:
    """If two segments meet, the middle of the shorter is within the longer's length of the longer's middle."""
    from scipy.spatial import KDTree

    middles, reach = (a + b) / 2, 1.01 * np.abs(b - a)
    # A third coordinate keeps the charts apart.
    places = np.stack([middles.real, middles.imag, 2 * reach.max(initial=0) * chart], 1)
    tree = KDTree(places)
    for first in range(0, len(places), _SEGMENTS_AT_ONCE):
        block = slice(first, first + _SEGMENTS_AT_ONCE)
        near = tree.query_ball_point(places[block], reach[block])
        i = np.repeat(first + np.arange(len(near)), [len(others) for others in near])
        yield i, np.fromiter(itertools.chain.from_iterable(near), np.intp, len(i))


def _reaches(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Whether cd touches the line through ab, and is not wholly before a or past b. In this frame a = 0, b = 1."""
    ends = np.stack([c - a, d - a]) / np.where(a == b, 1, b - a)
    beside = (ends.imag.min(axis=0) > _TOUCHING) | (ends.imag.max(axis=0) < -_TOUCHING)
    beyond = (ends.real.min(axis=0) > 1 + _TOUCHING) | (ends.real.max(axis=0) < -_TOUCHING)
    reaches: Array = ~(beside | beyond)
    return reaches
