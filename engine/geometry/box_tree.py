"""A bounding volume hierarchy: a tree of boxes in which a ray finds the few things that it may hit."""

from typing import Annotated, NamedTuple

import numpy as np

from ..core.arrays import Array, Float64s2D, Float64s3D, Int32s, Record, record
from ..maths.vec import Vec3, highest, largest, load, lowest, smallest, store, sub, times
from ..native.jit import inline, kernel

NODE = record(
    low="3f8",
    high="3f8",
    first="i4",  # a leaf's first place in the order, or a branch's first child, which the second follows
    count="i4",  # of the things in a leaf; 0 for a branch
    axis="i4",  # along which the first child lies lower
    depth="i4",
)
STACK_SIZE = 80
"""Room for the nodes that a walk has yet to visit: one for each level."""

_BINS = 12
_HALVED_BELOW = 40
"""Nodes deeper than this are cut in half as they stand, which bounds the depth whatever the input."""
_NOTHING = ((np.inf, np.inf, np.inf), (-np.inf, -np.inf, -np.inf))

Box = tuple[Vec3, Vec3]


class BoxTree(NamedTuple):
    nodes: Annotated[Array, NODE]
    """The root comes first."""
    order: Int32s
    """The numbers of the things, leaf by leaf."""


def build_tree(low: Array, high: Array, leaf_size: int) -> BoxTree:
    """A tree around one or more boxes, given by their (n, 3) lowest and highest corners."""
    boxes = np.stack([low, high], axis=1, dtype=np.float64)
    # The slack covers rounding, and the allowance at a triangle's edges.
    boxes += np.array([[-1e-7], [1e-7]]) * np.abs(boxes).max(axis=(1, 2), keepdims=True)
    nodes, order = np.empty(2 * len(boxes), NODE), np.arange(len(boxes), dtype=np.int32)
    count = _build(boxes, order, nodes, leaf_size, np.empty((_BINS, 2, 3)), np.empty((_BINS, 2)))
    return BoxTree(nodes[:count].copy(), order)


def single_leaf(count: int) -> BoxTree:
    """A tree that costs nothing to build, and spares a ray nothing."""
    nodes = np.zeros(1, NODE)
    nodes["low"], nodes["high"], nodes["count"] = -np.inf, np.inf, count
    return BoxTree(nodes, np.arange(count, dtype=np.int32))


@inline
def _joined(box: Box, other: Array) -> Box:
    return lowest(box[0], load(other[0])), highest(box[1], load(other[1]))


@inline
def _area(box: Box) -> float:
    x, y, z = highest(sub(box[1], box[0]), (0.0, 0.0, 0.0))
    return x * y + y * z + z * x


@inline
def _bin_of(box: Array, axis: int, start: float, extent: float) -> int:
    return min(max(int((box[0, axis] + box[1, axis] - start) / extent * _BINS), 0), _BINS - 1)


@inline
def _cheapest_cut(bins: Array, tallies: Array) -> int:
    """The surface area heuristic: a ray enters a box in proportion to its area, and then pays for its contents.

    Returns the last bin of the lower side. `tallies` holds each bin's count, and has room for a cost.
    """
    box, count = _NOTHING, 0.0
    for cut in range(_BINS - 1, 0, -1):
        box, count = _joined(box, bins[cut]), count + tallies[cut, 0]
        tallies[cut - 1, 1] = _area(box) * count
    box, count, best, least = _NOTHING, 0.0, 0, np.inf
    for cut in range(_BINS - 1):
        box, count = _joined(box, bins[cut]), count + tallies[cut, 0]
        cost = _area(box) * count + tallies[cut, 1]
        if cost < least:
            best, least = cut, cost
    return best


@kernel
def _build(
    boxes: Float64s3D,
    order: Int32s,
    nodes: Annotated[Array, NODE],
    leaf_size: int,
    bins: Float64s3D,
    tallies: Float64s2D,
) -> int:
    """Split each node in turn, along the axis on which the centres of its boxes spread most."""
    nodes[0].first, nodes[0].count, nodes[0].depth = 0, len(boxes), 0
    done, made = 0, 1
    while done < made:
        node, done = nodes[done], done + 1
        first, end = node.first + 0, node.first + node.count
        around, least, most = _NOTHING, _NOTHING[0], _NOTHING[1]
        for place in range(first, end):
            box = boxes[order[place]]
            doubled_center = (box[0, 0] + box[1, 0], box[0, 1] + box[1, 1], box[0, 2] + box[1, 2])
            around, least, most = _joined(around, box), lowest(least, doubled_center), highest(most, doubled_center)
        store(node.low, around[0])
        store(node.high, around[1])
        spread = sub(most, least)
        extent = largest(spread)
        axis = 0 if spread[0] == extent else 1 if spread[1] == extent else 2
        node.axis = axis
        if node.count <= leaf_size:
            continue

        middle = first
        if extent > 0 and node.depth < _HALVED_BELOW:
            for number in range(_BINS):
                store(bins[number, 0], _NOTHING[0])
                store(bins[number, 1], _NOTHING[1])
                tallies[number, 0] = 0
            for place in range(first, end):
                number = _bin_of(boxes[order[place]], axis, least[axis], extent)
                low, high = _joined((load(bins[number, 0]), load(bins[number, 1])), boxes[order[place]])
                store(bins[number, 0], low)
                store(bins[number, 1], high)
                tallies[number, 0] += 1
            cut = _cheapest_cut(bins, tallies)
            for place in range(first, end):
                if _bin_of(boxes[order[place]], axis, least[axis], extent) <= cut:
                    order[place], order[middle] = order[middle], order[place]
                    middle += 1
        if middle in (first, end):
            middle = (first + end) // 2
        lower, upper = nodes[made], nodes[made + 1]
        lower.first, lower.count, lower.depth = first, middle - first, node.depth + 1
        upper.first, upper.count, upper.depth = middle, end - middle, node.depth + 1
        node.first, node.count, made = made, 0, made + 2
    return made


@inline
def reciprocal(direction: Vec3) -> Vec3:
    """A huge number stands in for 1/0, which would give NaN on the face of a box."""
    x, y, z = direction
    return 1 / x if x else 1e200, 1 / y if y else 1e200, 1 / z if z else 1e200


@inline
def _enters(node: Record, origin: Vec3, slowness: Vec3, start: float, end: float) -> bool:
    """A ray is in a box while it is between all three pairs of faces."""
    one, other = times(sub(load(node.low), origin), slowness), times(sub(load(node.high), origin), slowness)
    return max(largest(lowest(one, other)), start) <= min(smallest(highest(one, other)), end)


@inline
def next_leaf(
    nodes: Array, stack: Array, waiting: int, origin: Vec3, slowness: Vec3, start: float, end: float
) -> tuple[int, int, int]:
    """Walk on to the next leaf that a ray enters between two distances, nearer children first.

    `slowness` is the `reciprocal` of its direction. A walk starts with the root, 0, alone on the stack.
    Returns the leaf's range in the order, which is empty at the end, and how many nodes are still waiting.
    """
    while waiting:
        waiting -= 1
        node = nodes[stack[waiting]]
        if _enters(node, origin, slowness, start, end):
            if node.count:
                return node.first + 0, node.first + node.count, waiting
            backwards = (slowness[0] if node.axis == 0 else slowness[1] if node.axis == 1 else slowness[2]) < 0
            stack[waiting], stack[waiting + 1] = node.first + 1 - backwards, node.first + backwards
            waiting += 2
    return 0, 0, 0
