"""Which triangles meet, for whole arrays at once. Half-edges are numbered as corners are."""

from typing import Any

import numpy as np

from ..core.arrays import Array
from .corners import following


def edge_ends(triangles: Array) -> tuple[Array, Array]:
    """Where each half-edge starts and ends."""
    return triangles.ravel().astype(np.int64), np.roll(triangles, -1, axis=1).ravel().astype(np.int64)


def edge_keys(starts: Array, ends: Array) -> Array:
    """One number for each edge, whichever way it runs."""
    keys: Array = np.minimum(starts, ends).astype(np.int64) << 32 | np.maximum(starts, ends)
    return keys


def has_three_vertices(triangles: Array) -> Array:
    distinct: Array = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    return distinct


def opposite_edges(half_edges: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Pairs of `half_edges` that join the same vertices in opposite directions. Their faces may be any polygons.

    An edge may be in several pairs: four faces share it on a surface that is modelled on both sides.
    """
    keys = edge_keys(starts, ends)
    order = np.argsort(keys, kind="stable")
    keys, rising, half_edges = keys[order], (starts < ends)[order], half_edges[order]
    left, right = [], []
    for gap in (1, 2, 3):
        paired = np.flatnonzero((keys[gap:] == keys[:-gap]) & (rising[gap:] != rising[:-gap]))
        left.append(half_edges[paired])
        right.append(half_edges[paired + gap])
    return np.concatenate(left), np.concatenate(right)


def facing_pairs(triangles: Array) -> tuple[Array, Array]:
    """The opposite edges of the triangles that have three different vertices."""
    proper, (starts, ends) = np.flatnonzero(has_three_vertices(triangles).repeat(3)), edge_ends(triangles)
    return opposite_edges(proper, starts[proper], ends[proper])


def twins(triangles: Array) -> Array:
    """The half-edge that runs back along each one, or −1 where there is not exactly one."""
    left, right = facing_pairs(triangles)
    uses = np.bincount(np.concatenate([left, right]), minlength=triangles.size)
    only = (uses[left] == 1) & (uses[right] == 1)
    twin = np.full(triangles.size, -1)
    twin[left[only]], twin[right[only]] = right[only], left[only]
    return twin


def graph(count: int, first: Array, second: Array, weights: Array | None = None) -> Any:
    """A SciPy sparse matrix with an entry for each link."""
    from scipy.sparse import csr_matrix

    return csr_matrix((np.ones(len(first)) if weights is None else weights, (first, second)), (count, count))


def groups(count: int, first: Array, second: Array) -> Array:
    """Number the sets that some links join, in the order of their first members."""
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(graph(count, first, second), directed=False)[1], np.intp)


def fans(corner_count: int, left: Array, right: Array) -> Array:
    """Number the sets of corners that meet at a vertex when some pairs of half-edges are joined."""
    return groups(corner_count, np.concatenate([left, following(left)]), np.concatenate([following(right), right]))


def joined(twin: Array) -> tuple[Array, Array]:
    """Each pair of twins, once."""
    left = np.flatnonzero(twin > np.arange(len(twin)))
    return left, twin[left]


def best_of_each(labels: Array, scores: Array) -> Array:
    """For each label that occurs, in order, the index of its highest score."""
    order = np.lexsort((-scores, labels))
    return order.compress(np.diff(labels[order], prepend=-1) != 0)


def sum_of_each(labels: Array, vectors: Array) -> Array:
    """For each label from 0 to the highest, the sum of its rows."""
    return np.stack([np.bincount(labels, axis) for axis in vectors.T], 1)
