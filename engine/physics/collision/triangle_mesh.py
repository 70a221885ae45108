"""Triangle meshes to collide with: welded, with their neighbours, under a tree of boxes."""

import hashlib

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...core.asset import Asset
from ...geometry.corners import distinct_rows
from ...native.jit import inline

MAX_TRIANGLES = 4_000_000


class TriangleMesh(Asset):
    """The tree is a complete binary one: node 1 is the root, and node k has the children 2k and 2k + 1."""

    def __init__(self, positions: Array, indices: Array) -> None:
        checks.integer("the mesh's number of triangles", len(indices), 1, MAX_TRIANGLES)
        points = np.asarray(positions, np.float64)
        # Seams split vertices, but collisions have to know which triangles really meet.
        cells = np.round(points / (1e-7 * np.abs(points).max() or 1)).astype(np.int64)
        firsts, welded = distinct_rows(cells)
        self.vertices: Array = points[firsts]

        triangles = welded[indices]
        a, b, c = self.vertices[triangles.T]
        triangles = triangles[np.cross(b - a, c - a).any(axis=1)]
        if not len(triangles):
            raise ValueError("mesh has no triangle with any area")
        triangles = triangles[_tree_order(self.vertices[triangles].mean(axis=1))]
        self.triangles: Array = np.hstack([triangles, _across_edges(triangles)]).astype(np.int32)
        """Three corners, and then for each edge the far corner of the triangle beyond it, or -1."""
        self.nodes = _tree_boxes(self.vertices[triangles])
        self.digest = hashlib.sha256(self.vertices.tobytes() + self.triangles.tobytes()).digest()


def _leaf_count(triangles: int) -> int:
    return 1 << (triangles - 1).bit_length()


def _tree_order(centers: Array) -> Array:
    """Split every node at the median of its longest axis, a whole level at a time. Spare leaves go last."""
    count, leaves = len(centers), _leaf_count(len(centers))
    padded, order = np.full((3, leaves), np.nan, np.float32), np.arange(leaves)
    padded[:, :count] = centers.T
    for level in range(leaves.bit_length() - 1):
        size = leaves >> level
        used = -(-count // size) * size
        groups = padded[:, order[:used]].reshape(3, -1, size)
        longest = (np.fmax.reduce(groups, axis=2) - np.fmin.reduce(groups, axis=2)).argmax(axis=0)
        keys = groups[longest, np.arange(len(longest))]
        order[:used] = np.take_along_axis(
            order[:used].reshape(-1, size), keys.argsort(axis=1, kind="stable"), axis=1
        ).ravel()
    return order[:count]


def _tree_boxes(corners: Array) -> Array:
    leaves = _leaf_count(len(corners))
    nodes = np.empty((2 * leaves, 6), np.float32)
    nodes[:, :3], nodes[:, 3:] = np.inf, -np.inf
    # One step outwards makes up for the rounding to float32.
    nodes[leaves : leaves + len(corners), :3] = np.nextafter(corners.min(axis=1).astype(np.float32), -np.inf)
    nodes[leaves : leaves + len(corners), 3:] = np.nextafter(corners.max(axis=1).astype(np.float32), np.inf)
    while leaves > 1:
        children, leaves = nodes[leaves : 2 * leaves].reshape(-1, 2, 6), leaves // 2
        nodes[leaves : 2 * leaves] = np.hstack([children[..., :3].min(axis=1), children[..., 3:].max(axis=1)])
    return nodes


def _across_edges(triangles: Array) -> Array:
    """Edge k runs from corner k to corner k + 1. Only an edge of exactly two triangles has a far side."""
    starts, ends, far = (np.roll(triangles, -k, axis=1).ravel() for k in range(3))
    keys = np.minimum(starts, ends) * (triangles.max() + 1) + np.maximum(starts, ends)
    order = keys.argsort(kind="stable")
    _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
    one, other = order[firsts[counts == 2]], order[firsts[counts == 2] + 1]
    across = np.full(len(keys), -1)
    across[one], across[other] = far[other], far[one]
    across[across == far] = -1
    return across.reshape(-1, 3)


@inline
def skip_node(node: int) -> int:
    """The node that a depth-first walk visits after everything below this one, or 0 at the end."""
    while node & 1:
        node >>= 1
    return node + 1 if node else 0
