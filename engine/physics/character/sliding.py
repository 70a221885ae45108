"""Collide and slide: sweeping a capsule, sliding it along what stops it, and depenetration."""

from ...maths import vec
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, length, scale
from ...native.jit import inline, subroutine
from .nearby_shapes import SKIN, Capsule, Nearby, gap_to, horizontal, may_reach

NO_FLOORS = 2.0
"""As `min_normal_y`, this makes every surface a plain obstacle: no normal's y is so large."""
_MAX_ADVANCES, _MAX_SLIDES, _MAX_PUSHES = 32, 8, 12


@subroutine
def sweep(near: Nearby, capsule: Capsule, start: Vec3, motion: Vec3) -> tuple[float, Vec3]:
    """The share of a motion that is free, and the normal of what ends it.

    A convex piece lies wholly behind the plane at its nearest point, so it is safe to go as far as
    that plane. No speed can therefore skip a piece, however thin.
    """
    free, stopper, end = 1.0, UP, add(start, motion)
    # The seam between two pieces of one flat surface is met at a tangent, and is no obstacle.
    grazing = min(1e-4 * length(motion), SKIN / 2)
    for piece in near.pieces:
        time = 0.0
        for advance in range(_MAX_ADVANCES if may_reach(piece, capsule, start, end) else 0):
            gap, normal = gap_to(near, piece, capsule, along(start, motion, time))
            closing = -dot(motion, normal)
            if closing <= grazing or time + max(gap, 0.0) / closing >= free:
                break
            if gap < 1e-9 or advance == _MAX_ADVANCES - 1:
                free, stopper = time, normal
                break
            time += gap / closing
    return free, stopper


@inline
def _without(v: Vec3, normal: Vec3) -> Vec3:
    return along(v, normal, -min(dot(v, normal), 0.0))


@subroutine
def _deflect(v: Vec3, newest: Vec3, second: Vec3, third: Vec3) -> Vec3:
    """What is left of a vector along one plane, along its crease with an earlier one, or in a corner of three."""
    slack = -1e-9 * length(v)
    left = _without(v, newest)
    if dot(left, second) >= slack:
        second, third = third, second
    if dot(left, second) >= slack:
        return left
    crease = vec.unit(cross(newest, second), ZERO)
    left = scale(crease, dot(v, crease))
    return left if dot(left, third) >= slack else ZERO


@subroutine
def slide(
    near: Nearby, capsule: Capsule, position: Vec3, motion: Vec3, velocity: Vec3, min_normal_y: float, grounded: bool
) -> tuple[Vec3, Vec3, bool]:
    """Returns where the capsule ends, what is left of its velocity, and whether anything but floor was in its way.

    A floor is a surface whose normal's y is at least `min_normal_y`. It lifts the motion, and leaves the
    level part alone. Each deflection starts again from the motion that was asked for, since deflecting
    a deflected one would creep out of a blunt corner, only to come back in the next step.
    """
    heading, kept, share, blocked = motion, velocity, 1.0, False
    newest, second, third = ZERO, ZERO, ZERO
    for _ in range(_MAX_SLIDES):
        if share * length(heading) < 1e-9:
            break
        free, normal = sweep(near, capsule, position, scale(heading, share))
        position, share = along(position, heading, share * free), share * (1 - free)
        if free == 1:
            break
        if normal[1] >= min_normal_y:
            heading = along(heading, UP, -dot(heading, normal) / normal[1])
            continue
        # Running at a steep slope must not lift the capsule. On the ground it is an upright wall, and
        # in the air it takes away the level speed towards it, and then deflects only the fall.
        wall = vec.unit(horizontal(normal), normal)
        if grounded:
            normal = wall
        elif normal[1] > 0 and min_normal_y < NO_FLOORS:
            motion, velocity = _without(motion, wall), _without(velocity, wall)
        if dot(normal, newest) < 0.9999:
            second, third = newest, second
        newest, blocked = normal, True
        heading, kept = _deflect(motion, newest, second, third), _deflect(velocity, newest, second, third)
    return position, kept, blocked


@subroutine
def depenetrate(near: Nearby, capsule: Capsule, position: Vec3, farthest: float) -> Vec3:
    """Leave whatever overlaps the capsule, the deepest first, without going into anything else."""
    for _ in range(_MAX_PUSHES):
        depth, way_out = SKIN / 4, ZERO
        for piece in near.pieces:
            if may_reach(piece, capsule, position, position):
                gap, normal = gap_to(near, piece, capsule, position)
                if -gap > depth:
                    depth, way_out = -gap, normal
        depth = min(depth, farthest)
        if depth * length(way_out) == 0:
            break
        position = slide(near, capsule, position, scale(way_out, depth), ZERO, NO_FLOORS, False)[0]
        farthest -= depth
    return position
