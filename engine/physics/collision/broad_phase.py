"""The broad phase: the list of shapes that are near each other, kept from step to step.

Each shape has a fat bounding box (AABB), and the pair buffer holds exactly the pairs whose boxes overlap.
Only a shape that has left its box gets a new one and looks for new pairs, so a settled pile
costs next to nothing here.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Bools, Float32s2D, Int32s, Int64s, Record, record
from ...maths import vec
from ...maths.vec import ONE, ZERO, add, along, highest, load, lowest, store, sub
from ...native.jit import inline, kernel
from .grid import HIGH, LOW, Grid, overlap, search_grid
from .shape_geometry import swept_bounds
from .shapes import FAR, MESH, SHAPE, STATIC

PAIR = record(
    a="i4",  # a is never a later kind of shape than b
    b="i4",
    body_a="i4",
    body_b="i4",
    fresh_until="f8",  # the sum of the two odometers up to which its manifold holds
    part="i4",  # a triangle of mesh b, or -1
    color="i4",  # the solver's group for it, counted from 1
    blow="f4",  # the impulse so far of a collision that is still to be reported
    count="i1",  # of contact points
    sensor="?",  # one of the two is a trigger
    emerging="?",  # from a deep overlap
    touching="?",  # as last reported
)

MAX_POINTS = 4
ARM, GAP, IMPULSE, LEVER = 0, 3, 4, 5
"""A contact point is its arm from a's centre, the distance across, the push, and its distance from the middle."""
NO_GAP = 1e9

# The solver moves these in groups of eight floats.
MANIFOLD = record(
    normal="3f4",  # from a to b
    slide="3f4",  # the latest friction impulse on b
    twist="f4",  # and its moment about the normal
    friction="f4",
    offset="3f4",  # an arm from a's centre, plus this, is the arm from b's
    middle="3f4",  # the arm at which friction acts
    pushed="f4",  # the sum of the pushes in the latest step
    slide_mass="f4",
    points=f"({MAX_POINTS},8)f4",
)

NO_BOX = (FAR, FAR, FAR, -FAR, -FAR, -FAR)
_BLANK_PAIR, _BLANK_MANIFOLD = np.zeros(1, PAIR), np.zeros(1, MANIFOLD)


class PairList(NamedTuple):
    """Two arrays in step. Pairs are small, so that going through all of them is quick."""

    pairs: Annotated[Array, PAIR]
    manifolds: Annotated[Array, MANIFOLD]


class FatBoxes(NamedTuple):
    now: Float32s2D
    former: Float32s2D
    refitted: Bools


@kernel
def refit_boxes(shapes: Annotated[Array, SHAPE], boxes: FatBoxes) -> int:
    """Give a new box to each shape that needs one, and mark it. Returns how many did."""
    count = 0
    for index, shape in enumerate(shapes):
        box, former, refit = boxes.now[index], boxes.former[index], shape.renewed
        if shape.active:
            low, high = swept_bounds(shape)
            slack, ahead = 0.1 * min(shape.reach, 1.0), vec.wide(shape.motion)
            below, above = sub(low, load(box[LOW:])), sub(load(box[HIGH:]), high)
            oversized = vec.largest(add(below, above)) > 4 * slack + 2 * vec.largest(vec.absolute(ahead)) + shape.swing
            refit |= shape.present and (vec.smallest(lowest(below, above)) < 0 or (oversized and shape.reach < FAR))
            if refit:
                for k in range(6):
                    former[k] = NO_BOX[k] if shape.renewed else box[k]
                store(box[LOW:], along(add(low, lowest(ahead, ZERO)), ONE, -slack))
                store(box[HIGH:], along(add(high, highest(ahead, ZERO)), ONE, slack))
                for k in range(6):
                    box[k] = min(max(box[k], -2 * FAR), 2 * FAR) if shape.present else NO_BOX[k]
        boxes.refitted[index] = refit
        count += refit
    return count


@inline
def drop(pair_list: PairList, index: int, count: int) -> int:
    """Move a pair to just past the end of the list, where its separation can still be reported."""
    count, last = count - 1, len(pair_list.pairs) - 1
    pair_list.pairs[last] = pair_list.pairs[index]
    pair_list.pairs[index] = pair_list.pairs[count]
    pair_list.pairs[count] = pair_list.pairs[last]
    pair_list.manifolds[last] = pair_list.manifolds[index]
    pair_list.manifolds[index] = pair_list.manifolds[count]
    pair_list.manifolds[count] = pair_list.manifolds[last]
    return count


@inline
def append(pair_list: PairList, count: int, shapes: Array, a: int, b: int, part: int) -> int:
    """If the list is full, only count. The caller then grows the pair buffer and starts again."""
    if count < len(pair_list.pairs) - 1:
        pair_list.pairs[count], pair_list.manifolds[count] = _BLANK_PAIR[0], _BLANK_MANIFOLD[0]
        pair = pair_list.pairs[count]
        pair.a, pair.b, pair.part, pair.sensor = a, b, part, shapes[a].trigger | shapes[b].trigger
        pair.body_a, pair.body_b = shapes[a].body, shapes[b].body
    return count + 1


@kernel
def drop_separated_pairs(
    pair_list: PairList, count: int, shapes: Annotated[Array, SHAPE], boxes: FatBoxes
) -> tuple[int, bool]:
    """Remove the pairs whose boxes no longer overlap. Returns how many are left, and if any was touching."""
    touched = False
    for index in range(count - 1, -1, -1):
        pair = pair_list.pairs[index]
        if boxes.refitted[pair.a] | boxes.refitted[pair.b]:
            a, b = shapes[pair.a], shapes[pair.b]
            if a.renewed or b.renewed or not overlap(boxes.now[pair.a], boxes.now[pair.b]):
                a.disturbed |= pair.count > 0
                b.disturbed |= pair.count > 0
                touched |= pair.touching
                count = drop(pair_list, index, count)
    return count, touched


@inline
def may_collide(a: Record, b: Record) -> bool:
    if a.body == b.body or not (a.layer & b.mask and b.layer & a.mask) or min(a.kind, b.kind) >= MESH:
        return False
    if a.trigger or b.trigger:
        return bool(a.trigger != b.trigger and max(a.body, b.body) != STATIC)
    return bool(a.dynamic or b.dynamic)


@kernel
def add_new_pairs(
    pair_list: PairList, count: int, shapes: Annotated[Array, SHAPE], boxes: FatBoxes, grid: Grid, found: Int64s
) -> int:
    """Append the pairs whose boxes overlap now but did not before. Returns the new count."""
    for index in range(len(shapes)):
        if not boxes.refitted[index] or not shapes[index].present:
            continue
        for place in range(search_grid(grid, boxes.now[index], found)):
            other = found[place]
            before = boxes.former[other] if boxes.refitted[other] else boxes.now[other]
            if (boxes.refitted[other] and other <= index) or overlap(boxes.former[index], before):
                continue
            if may_collide(shapes[index], shapes[other]):
                a, b = (other, index) if shapes[other].kind < shapes[index].kind else (index, other)
                count = append(pair_list, count, shapes, a, b, -1)
    return count


@kernel
def drop_lost_pairs(pair_list: PairList, count: int, new_index: Int64s, shapes: Annotated[Array, SHAPE]) -> int:
    """Drop the pairs of shapes that are gone (-1), and follow the other shapes to their new rows."""
    for index in range(count - 1, -1, -1):
        pair = pair_list.pairs[index]
        if new_index[pair.a] < 0 or new_index[pair.b] < 0:
            shapes[pair.a].disturbed |= pair.count > 0
            shapes[pair.b].disturbed |= pair.count > 0
            count = drop(pair_list, index, count)
        else:
            pair.a, pair.b = new_index[pair.a], new_index[pair.b]
    return count


@kernel
def list_contacts(pairs: Annotated[Array, PAIR], contacts: Int32s) -> int:
    """List the pairs that have points for the solver. Returns how many there are."""
    count = 0
    for index in range(len(pairs)):
        contacts[count] = index
        count += (pairs[index].count > 0) & (not pairs[index].sensor)
    return count
