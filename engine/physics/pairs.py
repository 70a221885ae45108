"""The broad phase: the list of shapes that are near each other, kept from step to step.

Each shape has a box with room to spare, and the list holds exactly the pairs whose boxes overlap.
Only a shape that has left its box gets a new one and looks for new partners, so a settled pile
costs next to nothing here.
"""

import numpy as np

from ..arrays import Array, Record, record
from ..jit import inline, kernel
from ..maths import vec
from ..maths.vec import ONE, ZERO, add, along, highest, load, lowest, store, sub
from .grid import HIGH, LOW, Grid, overlap, search_grid
from .shapes import FAR, swept_bounds

MAX_POINTS = 4
ARM, GAP, IMPULSE = 0, 3, 4
"""A contact point is its offset from shape a's position, the distance across, and the latest push."""

PAIR = record(
    a="i4",
    b="i4",
    count="i4",  # of contact points
    color="i4",  # the solver's group for it, counted from 1
    normal="3f4",  # from a to b
    slide="3f4",  # the latest friction impulse on b
    twist="f4",  # and its moment about the normal
    travel="3f4",  # how far b moves, relative to a, before the points are where they touch
    points=f"({MAX_POINTS},5)f4",
)
NO_BOX = (FAR, FAR, FAR, -FAR, -FAR, -FAR)
_NO_PAIR = np.zeros(1, PAIR)


@kernel
def refit_boxes(shapes: Array, boxes: Array, former: Array, refitted: Array) -> int:
    """Give a new box to each shape that needs one, and mark it. Returns how many did."""
    count = 0
    for index, shape in enumerate(shapes):
        box = boxes[index]
        refitted[index] = shape.renewed
        for k in range(6):
            former[index, k] = NO_BOX[k] if shape.renewed else box[k]
        if shape.active:
            low, high = swept_bounds(shape)
            slack = 0.1 * min(shape.reach, 1.0)
            ahead = vec.wide(shape.motion)
            below, above = sub(low, load(box[LOW:])), sub(load(box[HIGH:]), high)
            escaped = vec.smallest(lowest(below, above)) < 0
            baggy = vec.largest(lowest(add(below, above), vec.scale(ONE, 1e20))) > 4 * slack + vec.length(ahead)
            if shape.renewed or escaped or (baggy and shape.reach < FAR):
                store(box[LOW:], along(add(low, lowest(ahead, ZERO)), ONE, -slack))
                store(box[HIGH:], along(add(high, highest(ahead, ZERO)), ONE, slack))
                refitted[index] = True
            for k in range(6):
                box[k] = min(max(box[k], -FAR), FAR) if shape.present else NO_BOX[k]
        count += refitted[index]
    return count


@inline
def _drop(pairs: Array, index: int, count: int) -> int:
    pairs[index] = pairs[count - 1]
    return count - 1


@kernel
def drop_parted_pairs(pairs: Array, shapes: Array, boxes: Array, refitted: Array) -> int:
    """Remove the pairs whose boxes no longer overlap. Returns how many are left."""
    count = len(pairs)
    for index in range(count - 1, -1, -1):
        pair = pairs[index]
        if refitted[pair.a] | refitted[pair.b]:
            a, b = shapes[pair.a], shapes[pair.b]
            if a.renewed or b.renewed or not overlap(boxes[pair.a], boxes[pair.b]):
                a.disturbed |= pair.count > 0
                b.disturbed |= pair.count > 0
                count = _drop(pairs, index, count)
    return count


@inline
def _may_collide(a: Record, b: Record) -> bool:
    return bool(a.body != b.body and (a.dynamic or b.dynamic))


@kernel
def add_new_pairs(
    pairs: Array,
    count: int,
    shapes: Array,
    boxes: Array,
    former: Array,
    refitted: Array,
    grid: Grid,
    found: Array,
) -> int:
    """Append the pairs whose boxes overlap now but did not before.

    Returns the new count. If that is more than `pairs` holds, grow it and call again.
    """
    for index in range(len(shapes)):
        if not refitted[index] or not shapes[index].present:
            continue
        for other in found[: search_grid(grid, boxes[index], found)]:
            if (refitted[other] and other <= index) or overlap(former[index], former[other]):
                continue
            if _may_collide(shapes[index], shapes[other]):
                if count < len(pairs):
                    pairs[count] = _NO_PAIR[0]
                    pairs[count].a, pairs[count].b = index, other
                    if shapes[other].kind < shapes[index].kind:
                        pairs[count].a, pairs[count].b = other, index
                count += 1
    return count


@kernel
def renumber_pairs(pairs: Array, new_index: Array, shapes: Array) -> int:
    """Follow the shapes to their new rows, and drop the pairs of those that are gone (-1)."""
    count = len(pairs)
    for index in range(count - 1, -1, -1):
        pair = pairs[index]
        pair.a, pair.b = new_index[pair.a], new_index[pair.b]
        if pair.a < 0 or pair.b < 0:
            survivor = max(pair.a, pair.b)
            if survivor >= 0 and pair.count > 0:
                shapes[survivor].disturbed = True
            count = _drop(pairs, index, count)
    return count


@kernel
def list_contacts(pairs: Array, contacts: Array) -> int:
    """List the pairs that have contact points. Returns how many there are."""
    count = 0
    for index in range(len(pairs)):
        contacts[count] = index
        count += pairs[index].count > 0
    return count
