"""Finds the first triangle along each of some rays, with a tree of boxes once that pays."""

import numpy as np

from ..arrays import Array
from ..jit import inline, kernel
from ..maths.triangle import ray_triangle
from ..maths.vec import Vec3, cross, dot, load, store, sub, wide
from ..physics.triangle_mesh import skip_node

_LEAF = 8
_RAYS_WITHOUT_TREE = 16
"""A tree costs about as much as this many rays through every triangle. It does not pay for a passing edit."""
_FEW_TRIANGLES = 64


class RayTree:
    """A complete binary tree: node 1 is the root, and node k has the children 2k and 2k + 1.

    It starts as one leaf that holds everything. The answers are the same either way.
    """

    def __init__(self, positions: Array, triangles: Array) -> None:
        self._positions, self._triangles, self._rays = positions, triangles, 0
        self._order = np.zeros(0, np.intp)
        """The triangles, leaf by leaf. It is empty while there is one leaf."""
        self._boxes = np.tile(np.repeat((-np.inf, np.inf), 3), (2, 1))

    def cast(self, origins: Array, directions: Array, backfaces: bool) -> tuple[Array, Array, Array]:
        """For each ray: its parameter at the hit or infinity, the triangle or −1, and the barycentric weights."""
        self._rays += len(origins)
        if self._rays > _RAYS_WITHOUT_TREE and len(self._triangles) > _FEW_TRIANGLES and not len(self._order):
            self._order, self._boxes = _build(self._positions, self._triangles)
        rays = np.ascontiguousarray(np.stack([origins, directions], 1), float)
        distances, found, weights = np.empty(len(rays)), np.empty(len(rays), np.intp), np.empty((len(rays), 3))
        _cast((self._positions, self._triangles, self._order, self._boxes), rays, backfaces, distances, found, weights)
        return distances, found, weights


def _build(positions: Array, triangles: Array) -> tuple[Array, Array]:
    """Triangles that are close along a Morton curve are close in space, so runs of them make tight leaves."""
    a, b, c = (positions.T.take(corner, axis=1) for corner in triangles.T)
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    order, starts = _morton_codes(low + high).argsort(), np.arange(0, len(triangles), _LEAF)
    leaves = 1 << (len(starts) - 1).bit_length()
    boxes = np.tile(np.repeat((np.inf, -np.inf), 3), (2 * leaves, 1))
    # The slack covers rounding, and the allowance at a triangle's edges.
    slack = 1e-7 * float(np.abs(positions).max())
    boxes[leaves : leaves + len(starts), :3] = np.minimum.reduceat(low.take(order, axis=1), starts, axis=1).T
    boxes[leaves : leaves + len(starts), 3:] = np.maximum.reduceat(high.take(order, axis=1), starts, axis=1).T
    boxes += np.repeat((-slack, slack), 3)
    while leaves := leaves // 2:
        left, right = boxes[2 * leaves : 4 * leaves : 2], boxes[2 * leaves + 1 : 4 * leaves : 2]
        boxes[leaves : 2 * leaves] = np.hstack([np.minimum(left, right)[:, :3], np.maximum(left, right)[:, 3:]])
    return order, boxes


def _morton_codes(points: Array) -> Array:
    """Interleave the bits of (3, n) coordinates, rounded to 16 bits each."""
    points = points - points.min(axis=1, keepdims=True)
    cells = (points / (points.max() or 1) * 0xFFFF).astype(np.uint16)
    spread = sum((np.arange(0x10000) >> bit & 1) << 3 * bit for bit in range(16))
    x, y, z = np.take(spread, cells)
    codes: Array = x | y << 1 | z << 2
    return codes


@inline
def _enters(box: Array, origin: Vec3, direction: Vec3, limit: float) -> bool:
    """A ray is in a box while it is between all three pairs of faces. It is never in an empty one."""
    enter, leave = 0.0, limit
    for k in range(3):
        if direction[k] != 0:
            near, far = (box[k], box[k + 3]) if direction[k] > 0 else (box[k + 3], box[k])
            enter, leave = max(enter, (near - origin[k]) / direction[k]), min(leave, (far - origin[k]) / direction[k])
        elif not box[k] <= origin[k] <= box[k + 3]:
            return False
    return enter <= leave


@kernel
def _cast(
    tree: tuple[Array, Array, Array, Array],
    rays: Array,
    backfaces: bool,
    distances: Array,
    found: Array,
    weights: Array,
) -> None:
    positions, triangles, order, boxes = tree
    leaves, leaf_size = len(boxes) // 2, _LEAF if len(order) else len(triangles)
    for ray in range(len(rays)):
        origin, direction = load(rays[ray, 0]), load(rays[ray, 1])
        nearest, best, shares, node = np.inf, -1, (0.0, 0.0, 0.0), 1
        while node:
            entered = _enters(boxes[node], origin, direction, nearest)
            if entered and node < leaves:
                node *= 2
                continue
            first = (node - leaves) * leaf_size
            for place in range(first, min(first + leaf_size, len(triangles)) if entered else first):
                index = order[place] if len(order) else place
                corners = triangles[index]
                a, b, c = wide(positions[corners[0]]), wide(positions[corners[1]]), wide(positions[corners[2]])
                t, v, w = ray_triangle(origin, direction, a, b, c)
                # A tie goes to the lower number, whatever the order of the search.
                better = t < nearest or (t == nearest and index < best)
                if better and (backfaces or dot(direction, cross(sub(b, a), sub(c, a))) < 0):
                    nearest, best, shares = t, index, (1 - v - w, v, w)
            node = skip_node(node)
        distances[ray], found[ray] = nearest, best
        store(weights[ray], shares)
