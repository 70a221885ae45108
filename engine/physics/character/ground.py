"""Ground detection for a capsule, and movement along the ground over slopes and steps."""

import math
from typing import NamedTuple

from ...maths import vec
from ...maths.vec import UP, ZERO, Vec3, along, dot, length, load, scale, store, sub
from ...native.jit import inline, subroutine
from .nearby_shapes import SKIN, Capsule, Nearby, contact_point, gap_to, horizontal, may_reach
from .sliding import slide, sweep

TOUCHING = SKIN / 4


class Movement(NamedTuple):
    min_normal_y: float
    """The cosine of the steepest slope that counts as ground."""
    step_height: float
    wish: Vec3
    """The horizontal velocity that the character asks for."""


class Ground(NamedTuple):
    shape: int
    """-1 if nothing holds the capsule up. The normal is then that of the slope it slides on, or zero."""
    point: Vec3
    normal: Vec3
    height: float
    """Of the surface that is stood on."""


@inline
def steepest_rise(movement: Movement) -> float:
    return math.sqrt(1 - movement.min_normal_y**2) / movement.min_normal_y


@subroutine
def _floor_below(near: Nearby, start: Vec3, depth: float, min_normal_y: float) -> tuple[bool, Vec3, float]:
    """Whether a point that is dropped meets a floor, and that floor's normal and height."""
    free, normal = sweep(near, Capsule(0.0, 0.0), start, (0.0, -depth, 0.0))
    return 0 < free < 1 and normal[1] >= min_normal_y, normal, start[1] - free * depth - SKIN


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
def find_ground(near: Nearby, capsule: Capsule, movement: Movement, position: Vec3) -> Ground:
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
    if shape < 0 or normal[1] >= movement.min_normal_y:
        return Ground(shape, point, normal, point[1])
    groove = _bear_weight(near)
    if length(groove) >= movement.min_normal_y and groove[1] >= movement.min_normal_y * length(groove):
        return Ground(shape, point, vec.unit(groove, UP), point[1])

    # An edge meets the round end at a steep angle, whatever lies on top. It holds a capsule that is
    # climbing on to it or has a stair below, and lets any other slip off.
    outward, below = vec.unit(horizontal(normal), ZERO), (position[0], point[1], position[2])
    if (
        dot(movement.wish, outward) < 0
        or _floor_below(near, below, movement.step_height + 2 * SKIN, movement.min_normal_y)[0]
    ):
        # The second try looks past a bevel.
        for inset in (2 * SKIN, capsule.radius / 3):
            above = along(along(point, outward, -inset), UP, 2 * inset + 2 * SKIN)
            found, top, height = _floor_below(near, above, 2 * inset + 4 * SKIN, movement.min_normal_y)
            if found:
                return Ground(shape, point, top, height)
    return Ground(-1, point, normal, point[1])


@subroutine
def _snap_to_ground(
    near: Nearby, capsule: Capsule, movement: Movement, position: Vec3, depth: float
) -> tuple[Vec3, Ground]:
    lower = along(position, UP, -depth * sweep(near, capsule, position, (0.0, -depth, 0.0))[0])
    return lower, find_ground(near, capsule, movement, lower)


@subroutine
def move_on_ground(
    near: Nearby, capsule: Capsule, movement: Movement, start: Vec3, height: float, velocity: Vec3, dt: float
) -> tuple[Vec3, Vec3, Ground]:
    """One step along the ground, whose surface is at `height`. Returns the position, the velocity and the ground."""
    motion = scale(velocity, dt)
    drop = movement.step_height + length(motion) * steepest_rise(movement) + SKIN
    ahead, kept, blocked = slide(near, capsule, start, motion, velocity, movement.min_normal_y, True)
    if blocked and movement.step_height > 0:
        # Try again from higher up, and keep that if it gets further and ends on a low enough step.
        lift = movement.step_height * sweep(near, capsule, start, (0.0, movement.step_height, 0.0))[0]
        over, still, _ = slide(near, capsule, along(start, UP, lift), motion, velocity, movement.min_normal_y, True)
        if dot(sub(over, ahead), motion) > 1e-3 * dot(motion, motion):
            over, ground = _snap_to_ground(near, capsule, movement, over, lift + drop)
            if ground.shape >= 0 and abs(ground.height - height) <= movement.step_height + SKIN / 4:
                return over, still, ground
    lower, ground = _snap_to_ground(near, capsule, movement, ahead, drop)
    if ground.shape >= 0 and height - ground.height <= drop:
        return lower, kept, ground
    return ahead, kept, Ground(-1, ZERO, ZERO, 0.0)
