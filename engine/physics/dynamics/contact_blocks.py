"""Contacts, laid out so that the solver can work on many at once.

Contacts are coloured so that no two of one colour share a dynamic body. Each colour is cut into
blocks of 32 lanes, and a block holds each quantity as a row of 32 numbers. A loop over the lanes
then has no dependencies and only constant offsets, and compiles to vector instructions.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Int8s, Int32s, Int64s, offset_of, record
from ...maths.vec import Vec3
from ...native.jit import inline, kernel
from ...native.simd import WIDTH, gather
from ..collision.broad_phase import MANIFOLD, MAX_POINTS, PAIR, PairList
from .motion import AWAKE, FIXED, MOTION

LANES = 32
COLORS = 64
_ASLEEP, _UNCOLORED = -1, -2
ROW, ROWS_3, ROWS_8 = f"{LANES}f4", f"(3,{LANES})f4", f"(8,{LANES})f4"

# The rows are in the order of a manifold's fields.
BLOCK = record(
    normal=ROWS_3,
    slide=ROWS_3,
    twist=ROW,
    friction=ROW,
    offset=ROWS_3,
    middle=ROWS_3,
    pushed=ROW,
    slide_mass=ROW,
    inverse_inertia_a=ROWS_8,
    inverse_inertia_b=ROWS_8,
    twist_mass=ROW,
    a=f"{LANES}i4",
    b=f"{LANES}i4",
    pair=f"{LANES}i4",
    lanes="i8",
    points="i8",
    emerging="i8",
    spare="5i8",
)
POINT = record(arm=ROWS_3, first_gap=ROW, impulse=ROW, lever=ROW, mass=ROW, gap=ROW)

NORMAL, OFFSET, POINTS = (offset_of(MANIFOLD, name) for name in ("normal", "offset", "points"))
POINT_BYTES = 32
_INERTIA = offset_of(MOTION, "inverse_inertia")


class Blocks(NamedTuple):
    blocks: Annotated[Array, BLOCK]
    points: Annotated[Array, POINT, 2]
    """MAX_POINTS rows, each with one entry for each block."""


class Coloring(NamedTuple):
    roles: Int8s
    """For each body, whether it is fixed, asleep or awake."""
    taken: Int64s
    """For each body, the colours that it is in, as bits."""
    keys: Int32s
    """For each contact, its colour and point count as one number, or _ASLEEP."""


@inline
def get(rows: Array, lane: int) -> Vec3:
    return rows[0, lane], rows[1, lane], rows[2, lane]


@inline
def put(rows: Array, lane: int, v: Vec3) -> None:
    rows[0, lane], rows[1, lane], rows[2, lane] = v


@inline
def _claim(coloring: Coloring, a: int, b: int, color: int) -> bool:
    """Put two bodies in a colour, unless one is in it already. Bodies that cannot move join none."""
    taken, bit = coloring.taken, 1 << color
    if (taken[a] | taken[b]) & bit:
        return False
    taken[a] |= bit * (coloring.roles[a] != FIXED)
    taken[b] |= bit * (coloring.roles[b] != FIXED)
    return True


@kernel
def color_contacts(contacts: Int32s, pairs: Annotated[Array, PAIR], coloring: Coloring) -> int:
    """Give each contact its key. Returns the number of keys.

    A contact keeps its colour while it can: changing the order of solving would stir a settled pile.
    """
    roles, taken, keys = coloring
    for body in range(len(taken)):
        taken[body] = 0
    waiting, highest = 0, 0
    for place in range(len(contacts)):
        pair = pairs[np.uint32(contacts[place])]
        a, b = np.uint32(pair.body_a), np.uint32(pair.body_b)
        if max(roles[a], roles[b]) != AWAKE:
            keys[place] = _ASLEEP
        elif 0 < pair.color <= COLORS and _claim(coloring, a, b, pair.color - 1):  # type: ignore[arg-type]
            keys[place], highest = (pair.color - 1) * MAX_POINTS + pair.count - 1, max(highest, pair.color)
        else:
            keys[place], waiting = _UNCOLORED, waiting + 1

    # A body with more contacts than there are bits takes further rounds.
    base = 0
    while waiting:
        for place in range(len(contacts)):
            if keys[place] == _UNCOLORED:
                pair = pairs[contacts[place]]
                for color in range(COLORS):
                    if _claim(coloring, np.uint32(pair.body_a), np.uint32(pair.body_b), color):  # type: ignore[arg-type]
                        pair.color, waiting = base + color + 1, waiting - 1
                        keys[place] = (base + color) * MAX_POINTS + pair.count - 1
                        highest = max(highest, pair.color)
                        break
        base += COLORS
        for body in range(len(taken) if waiting else 0):
            taken[body] = 0
    return highest * MAX_POINTS


@kernel
def assign_lanes(contacts: Int32s, keys: Int32s, starts: Int32s, order: Int32s) -> int:
    """Sort the contacts by key into `order`, padding each colour to whole blocks with -1."""
    for key in range(len(starts)):
        starts[key] = 0
    for key in keys:
        if key >= 0:
            starts[key] += 1
    total = 0
    for key in range(len(starts)):
        starts[key], total = total, total + starts[key]
        while key % MAX_POINTS == MAX_POINTS - 1 and total % LANES:
            order[total], total = -1, total + 1
    for place, key in enumerate(keys):
        if key >= 0:
            order[starts[key]] = contacts[place]
            starts[key] += 1
    return total // LANES


@kernel
def fill_blocks(layout: Blocks, order: Int32s, pair_list: PairList, motions: Annotated[Array, MOTION]) -> bool:
    """Returns whether any pair is emerging from a deep overlap.

    An empty lane points at the last manifold and the last motion, which are spares that nothing reads.
    """
    any_emerging = False
    for number, block in enumerate(layout.blocks):
        lanes, points, emerging = 0, 0, False
        for lane in range(LANES):
            index = order[number * LANES + lane]
            if index >= 0:
                pair = pair_list.pairs[index]
                block.pair[lane], block.a[lane], block.b[lane] = index, pair.body_a, pair.body_b
                lanes, points, emerging = lane + 1, max(points, pair.count), emerging | pair.emerging
            else:
                block.pair[lane] = len(pair_list.pairs) - 1
                block.a[lane], block.b[lane] = len(motions) - 1, len(motions) - 1
        block.lanes, block.points, block.emerging, any_emerging = lanes, points, emerging, any_emerging | emerging
        for lane in range(0, lanes, WIDTH):
            gather(block.normal, pair_list.manifolds, NORMAL, block.pair, lane)
            gather(block.offset, pair_list.manifolds, OFFSET, block.pair, lane)
            gather(block.inverse_inertia_a, motions, _INERTIA, block.a, lane)
            gather(block.inverse_inertia_b, motions, _INERTIA, block.b, lane)
            for k in range(points):
                gather(layout.points[k, number].arm, pair_list.manifolds, POINTS + k * POINT_BYTES, block.pair, lane)
    return any_emerging
