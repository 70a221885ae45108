"""Contacts, laid out so that the solver can work on many at once.

Contacts are coloured so that no two of one colour share a dynamic body. Each colour is cut into
blocks of 32 lanes, and a block holds each quantity as a row of 32 numbers. A loop over the lanes
then has no dependencies and only constant offsets, and compiles to vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Record, record
from ..jit import inline, kernel
from ..maths.vec import ZERO, Vec3, add, along, load, scale, store, sub, wide
from .pairs import ARM, GAP, IMPULSE, MAX_POINTS

LANES = 32
COLORS = 64
_ROW, _ROWS_3, _ROWS_6 = f"{LANES}f4", f"(3,{LANES})f4", f"(6,{LANES})f4"

BLOCK = record(
    a=f"{LANES}i4",
    b=f"{LANES}i4",
    normal=_ROWS_3,
    offset=_ROWS_3,  # an arm from a's centre, plus this, is the arm from b's
    inverse_mass_a=_ROW,
    inverse_mass_b=_ROW,
    inverse_inertia_a=_ROWS_6,
    inverse_inertia_b=_ROWS_6,
    middle=_ROWS_3,  # the arm at which friction acts
    friction=_ROW,
    slide_mass=_ROW,
    slide=_ROWS_3,
    twist_mass=_ROW,
    twist=_ROW,
    pressed=_ROW,  # the sum of the pushes over all substeps
    pair=f"{LANES}i4",
    lanes="i4",
    points="i4",
    spare="14i4",
)
POINT = record(arm=_ROWS_3, mass=_ROW, first_gap=_ROW, gap=_ROW, impulse=_ROW, lever=_ROW)


class Blocks(NamedTuple):
    blocks: Array
    points: Array
    """MAX_POINTS for each block."""


@inline
def get(rows: Array, lane: int) -> Vec3:
    return rows[0, lane], rows[1, lane], rows[2, lane]


@inline
def put(rows: Array, lane: int, v: Vec3) -> None:
    rows[0, lane], rows[1, lane], rows[2, lane] = v


@inline
def _claim(a: Record, b: Record, color: int) -> bool:
    """Put two bodies in a colour, unless one is in it already. Bodies that cannot move join none."""
    bit = np.uint64(1) << np.uint64(color)
    if (a.colors | b.colors) & bit:
        return False
    a.colors |= bit if a.inverse_mass > 0 else np.uint64(0)
    b.colors |= bit if b.inverse_mass > 0 else np.uint64(0)
    return True


@kernel
def color_contacts(contacts: Array, pairs: Array, shapes: Array, bodies: Array, motions: Array, keys: Array) -> int:
    """Give each awake contact a key, by colour and then by point count. Returns the number of keys.

    A contact keeps its colour while it can: changing the order of solving would stir a settled pile.
    """
    waiting, highest = 0, 0
    for place, index in enumerate(contacts):
        pair = pairs[index]
        a, b = shapes[pair.a].body, shapes[pair.b].body
        if not ((bodies[a].awake & bodies[a].dynamic) | (bodies[b].awake & bodies[b].dynamic)):
            keys[place] = -1
        elif 0 < pair.color <= COLORS and _claim(motions[a], motions[b], pair.color - 1):
            keys[place], highest = (pair.color - 1) * MAX_POINTS + pair.count - 1, max(highest, pair.color)
        else:
            keys[place], waiting = -2, waiting + 1

    # A body with more contacts than there are bits takes further rounds.
    base = 0
    while waiting:
        for place, index in enumerate(contacts):
            if keys[place] == -2:
                pair = pairs[index]
                motion_a, motion_b = motions[shapes[pair.a].body], motions[shapes[pair.b].body]
                for color in range(COLORS):
                    if _claim(motion_a, motion_b, color):
                        pair.color, waiting = base + color + 1, waiting - 1
                        keys[place] = (base + color) * MAX_POINTS + pair.count - 1
                        highest = max(highest, pair.color)
                        break
        base += COLORS
        for body in range(len(motions) if waiting else 0):
            motions[body].colors = 0
    return highest * MAX_POINTS


@kernel
def assign_lanes(contacts: Array, keys: Array, starts: Array, order: Array) -> int:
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
def fill_blocks(layout: Blocks, order: Array, pairs: Array, shapes: Array, bodies: Array, motions: Array) -> None:
    for number, block in enumerate(layout.blocks):
        block.lanes, block.points = 0, 0
        for index in order[number * LANES : (number + 1) * LANES]:
            if index >= 0:
                block.pair[block.lanes] = index
                block.lanes, block.points = block.lanes + 1, max(block.points, pairs[index].count)
        for lane in range(block.lanes):
            pair = pairs[block.pair[lane]]
            shape_a, shape_b = shapes[pair.a], shapes[pair.b]
            a, b = motions[shape_a.body], motions[shape_b.body]
            block.a[lane], block.b[lane] = shape_a.body, shape_b.body
            block.inverse_mass_a[lane], block.inverse_mass_b[lane] = a.inverse_mass, b.inverse_mass
            for k in range(6):
                block.inverse_inertia_a[k, lane] = a.inverse_inertia[k]
                block.inverse_inertia_b[k, lane] = b.inverse_inertia[k]
            block.friction[lane] = math.sqrt(shape_a.friction * shape_b.friction)
            block.twist[lane], block.pressed[lane] = pair.twist, 0.0
            put(block.normal, lane, load(pair.normal))
            put(block.slide, lane, load(pair.slide))

            # A body that cannot turn needs no centre. Borrowing the other's keeps float32 arms short.
            center_a = load(bodies[shape_a.body if shape_a.body else shape_b.body].center)
            center_b = load(bodies[shape_b.body if shape_b.body else shape_a.body].center)
            put(block.offset, lane, sub(sub(center_a, center_b), wide(pair.travel)))
            origin = sub(load(shape_a.position), center_a)
            share = b.inverse_mass / (a.inverse_mass + b.inverse_mass)
            _fill_points(block, layout.points[number], lane, pair, origin, share)


@inline
def _fill_points(block: Record, points: Array, lane: int, pair: Record, origin: Vec3, share: float) -> None:
    """Both bodies are pushed at one point, on the surface of the lighter. Friction acts amid the nearest."""
    normal, nearest = wide(pair.normal), 1e30
    closed = normal[0] * pair.travel[0] + normal[1] * pair.travel[1] + normal[2] * pair.travel[2]
    for k in range(pair.count):
        nearest = min(nearest, pair.points[k, GAP])
    middle, weights = ZERO, 0.0
    for k in range(block.points):
        point, arm, gap, impulse = points[k], ZERO, 1e9, 0.0
        if k < pair.count:
            gap, impulse = pair.points[k, GAP], pair.points[k, IMPULSE]
            arm = along(add(origin, wide(pair.points[k, ARM:])), normal, (gap + closed) * share)
            weight = min(max(2 - (gap - max(nearest, 0.0)) / 0.002, 0.0), 1.0)
            middle, weights = along(middle, arm, weight), weights + weight
        put(point.arm, lane, arm)
        point.first_gap[lane], point.gap[lane], point.impulse[lane] = gap, gap, impulse
    put(block.middle, lane, scale(middle, 1 / weights))


@kernel
def keep_impulses(layout: Blocks, pairs: Array, motions: Array) -> None:
    """Remember the impulses for the next step's warm start, and mark the bodies that felt any."""
    for number, block in enumerate(layout.blocks):
        for lane in range(block.lanes):
            pair = pairs[block.pair[lane]]
            store(pair.slide, get(block.slide, lane))
            pair.twist = block.twist[lane]
            for k in range(pair.count):
                pair.points[k, IMPULSE] = layout.points[number, k].impulse[lane]
            pressed = block.pressed[lane] > 0
            motions[block.a[lane]].touched |= pressed & (block.inverse_mass_a[lane] > 0)
            motions[block.b[lane]].touched |= pressed & (block.inverse_mass_b[lane] > 0)
