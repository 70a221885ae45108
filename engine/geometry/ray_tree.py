"""Finds the first triangle along each of some rays, with a tree of boxes once that pays."""

from functools import cached_property

import numpy as np

from ..core.arrays import Array, Float32s2D, Float64s, Float64s2D, Float64s3D, Int32s, Int64s, UInt32s2D
from ..maths.triangle import ray_triangle
from ..maths.vec import cross, dot, load, store, sub, wide
from ..native.jit import kernel
from .box_tree import STACK_SIZE, BoxTree, build_tree, next_leaf, reciprocal, single_leaf

_LEAF = 4
_RAYS_WITHOUT_TREE = 48
"""A tree costs about as much as this many rays through every triangle. It does not pay for a passing edit."""
_FEW_TRIANGLES = 64


class RayTree:
    """The first few rays try every triangle. The answers are the same either way."""

    def __init__(self, positions: Array, triangles: Array) -> None:
        self._positions, self._triangles, self._rays = positions, triangles, 0

    @cached_property
    def boxes(self) -> BoxTree:
        a, b, c = self._positions.take(self._triangles.T, axis=0)
        return build_tree(np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c), _LEAF)

    def cast(self, origins: Array, directions: Array, backfaces: bool) -> tuple[Array, Array, Array]:
        """For each ray: its parameter at the hit or infinity, the triangle or −1, and the barycentric weights."""
        self._rays += len(origins)
        pays = self._rays > _RAYS_WITHOUT_TREE and len(self._triangles) > _FEW_TRIANGLES
        tree = self.boxes if pays else single_leaf(len(self._triangles))
        rays, stack = np.ascontiguousarray(np.stack([origins, directions], 1), float), np.empty(STACK_SIZE, np.int32)
        found = np.empty(len(rays)), np.empty(len(rays), np.intp), np.empty((len(rays), 3))
        _cast(self._positions, self._triangles, tree, stack, rays, backfaces, found)
        return found


@kernel
def _cast(
    positions: Float32s2D,
    triangles: UInt32s2D,
    tree: BoxTree,
    stack: Int32s,
    rays: Float64s3D,
    backfaces: bool,
    found: tuple[Float64s, Int64s, Float64s2D],
) -> None:
    distances, numbers, weights = found
    for ray in range(len(rays)):
        origin, direction = load(rays[ray, 0]), load(rays[ray, 1])
        nearest, best, shares = np.inf, -1, (0.0, 0.0, 0.0)
        stack[0], waiting, slowness = 0, min(len(triangles), 1), reciprocal(direction)
        while waiting:
            first, end, waiting = next_leaf(tree.nodes, stack, waiting, origin, slowness, 0.0, nearest)
            for place in range(first, end):
                index = tree.order[place]
                corners = triangles[index]
                a, b, c = wide(positions[corners[0]]), wide(positions[corners[1]]), wide(positions[corners[2]])
                t, v, w = ray_triangle(origin, direction, a, b, c)
                # A tie goes to the lower number, whatever the order of the search.
                better = t < nearest or (t == nearest and index < best)
                if better and (backfaces or dot(direction, cross(sub(b, a), sub(c, a))) < 0):
                    nearest, best, shares = t, index, (1 - v - w, v, w)
        distances[ray], numbers[ray] = nearest, best
        store(weights[ray], shares)
