"""What a capsule stands on, and how it follows the ground over slopes and steps."""

import math
from typing import NamedTuple

from ...maths import vec
from ...maths.vec import UP, ZERO, Vec3, along, dot, length, load, scale, store, sub
from ...native.jit import inline, subroutine
from .nearby_shapes import SKIN, Capsule, Nearby, contact_point, gap_to, level, may_reach
from .sliding import slide, sweep

TOUCHING = SKIN / 4


class Legs(NamedTuple):
    flattest: float
    """The cosine of the steepest slope that they walk on."""
    step: float
    wish: Vec3


class Footing(NamedTuple):
    shape: int
    """-1 if nothing holds the capsule up. The normal is then that of the slope it slides on, or zero."""
    point: Vec3
    normal: Vec3
    height: float
    """Of the surface that is stood on."""


@inline
def steepest_rise(legs: Legs) -> float:
    return math.sqrt(1 - legs.flattest**2) / legs.flattest


@subroutine
def _floor_below(near: Nearby, start: Vec3, depth: float, flattest: float) -> tuple[bool, Vec3, float]:
    """Whether a point that is dropped meets a floor, and that floor's normal and height."""
    free, normal = sweep(near, Capsule(0.0, 0.0), start, (0.0, -depth, 0.0))
    return 0 < free < 1 and normal[1] >= flattest, normal, start[1] - free * depth - SKIN


@subroutine
def _bear_weight(near: Nearby) -> Vec3:
    """The sum of the pushes with which the touching pieces resist a unit weight, by projected Gauss-Seidel."""
    total = ZERO
    for _ in range(32):
        for piece in near.pieces:
            if piece.touching:
                change = max(dot(sub(UP, total), load(piece.normal)), -piece.load)
                piece.load += change
                total = along(total, load(piece.normal), change)
    return total


@subroutine
def find_footing(near: Nearby, capsule: Capsule, legs: Legs, position: Vec3) -> Footing:
    """A capsule stands on a floor, in a groove between steep slopes, or on the edge of a step."""
    shape, normal = -1, ZERO
    for piece in near.pieces:
        piece.touching, piece.load = False, 0.0
        if may_reach(piece, capsule, position, position):
            gap, outward = gap_to(near, piece, capsule, position)
            piece.touching = gap < TOUCHING
            store(piece.normal, outward)
            if piece.touching and outward[1] > max(normal[1], 0.01):
                shape, normal = piece.shape, outward
    point = contact_point(capsule, position, normal)
    if shape < 0 or normal[1] >= legs.flattest:
        return Footing(shape, point, normal, point[1])
    groove = _bear_weight(near)
    if length(groove) >= legs.flattest and groove[1] >= legs.flattest * length(groove):
        return Footing(shape, point, vec.unit(groove, UP), point[1])

    # An edge meets the round end at a steep angle, whatever lies on top. It holds a capsule that is
    # climbing on to it or has a stair below, and lets any other slip off.
    outward, below = vec.unit(level(normal), ZERO), (position[0], point[1], position[2])
    if dot(legs.wish, outward) < 0 or _floor_below(near, below, legs.step + 2 * SKIN, legs.flattest)[0]:
        # The second try looks past a bevel.
        for inset in (2 * SKIN, capsule.radius / 3):
            above = along(along(point, outward, -inset), UP, 2 * inset + 2 * SKIN)
            found, top, height = _floor_below(near, above, 2 * inset + 4 * SKIN, legs.flattest)
            if found:
                return Footing(shape, point, top, height)
    return Footing(-1, point, normal, point[1])


@subroutine
def _put_down(near: Nearby, capsule: Capsule, legs: Legs, position: Vec3, depth: float) -> tuple[Vec3, Footing]:
    lower = along(position, UP, -depth * sweep(near, capsule, position, (0.0, -depth, 0.0))[0])
    return lower, find_footing(near, capsule, legs, lower)


@subroutine
def walk(
    near: Nearby, capsule: Capsule, legs: Legs, start: Vec3, height: float, velocity: Vec3, dt: float
) -> tuple[Vec3, Vec3, Footing]:
    """One step along the ground, whose surface is at `height`. Returns the position, the velocity and the footing."""
    motion = scale(velocity, dt)
    drop = legs.step + length(motion) * steepest_rise(legs) + SKIN
    ahead, kept, blocked = slide(near, capsule, start, motion, velocity, legs.flattest, True)
    if blocked and legs.step > 0:
        # Try again from higher up, and keep that if it gets further and ends on a low enough step.
        lift = legs.step * sweep(near, capsule, start, (0.0, legs.step, 0.0))[0]
        over, still, _ = slide(near, capsule, along(start, UP, lift), motion, velocity, legs.flattest, True)
        if dot(sub(over, ahead), motion) > 1e-3 * dot(motion, motion):
            over, footing = _put_down(near, capsule, legs, over, lift + drop)
            if footing.shape >= 0 and abs(footing.height - height) <= legs.step + SKIN / 4:
                return over, still, footing
    lower, footing = _put_down(near, capsule, legs, ahead, drop)
    if footing.shape >= 0 and height - footing.height <= drop:
        return lower, kept, footing
    return ahead, kept, Footing(-1, ZERO, ZERO, 0.0)
