"""Speculative contacts: found before they close, so that a fast body cannot skip past a thin one.

The solver lets a contact with a gap close by that gap and no more. For a fast pair, the nearest
points at the start of the step are not where the shapes will meet, and they may not meet at all.
So shape b is first moved along its path by conservative advancement: the plane between the
nearest points separates two convex shapes, so b can safely go as far as that plane.
"""

from typing import Annotated

from ...core.arrays import Array, Record
from ...maths import vec
from ...maths.vec import ZERO, Vec3, along, dot, length, load, scale, store, sub, wide
from ...native.jit import inline, kernel
from ..body_record import BODY
from .shapes import PLANE, SHAPE, SPHERE, TELEPORT_DISTANCE

MAX_ADVANCES = 12


@kernel
def predict_motion(shapes: Annotated[Array, SHAPE], bodies: Annotated[Array, BODY], dt: float) -> None:
    """Tell each shape how far it may go in this step, so that contacts are found before they close."""
    for shape in shapes:
        body = bodies[shape.body]
        motion, swing, distance = ZERO, 0.0, 0.0
        lever = sub(load(shape.position), load(body.center)) if shape.body else ZERO
        if body.awake and body.continuous:
            velocity = sub(load(body.velocity), load(body.late_velocity))
            motion = scale(along(velocity, load(body.acceleration), 0.75 * dt), dt)
            # A ball that turns about its own centre goes nowhere.
            if shape.kind != SPHERE or not vec.same(lever, ZERO):
                radius = length(lever) + (0.0 if shape.kind == PLANE else shape.reach - shape.radius)
                swing = radius * min(length(load(body.spin)) * dt, 2.0)
            # The margin covers a step of gravity, which a resting body never falls.
            distance = max(length(velocity) * dt, length(motion) - 0.75 * shape.margin) + swing
        change = vec.absolute(sub(lever, wide(shape.lever)))
        shape.odometer += min(TELEPORT_DISTANCE, change[0] + change[1] + change[2])
        store(shape.motion, motion)
        store(shape.lever, lever)
        shape.swing, shape.expected = swing, shape.odometer + distance


@inline
def relative_motion(a: Record, b: Record) -> Vec3:
    return sub(wide(b.motion), wide(a.motion))


@inline
def margin_of(a: Record, b: Record) -> float:
    return float(max(a.margin, b.margin) + a.swing + b.swing)


@inline
def advance(time: float, gap: float, normal: Vec3, motion: Vec3, margin: float) -> float:
    """The next fraction of the step at which to measure, or `time` again if it is near enough."""
    closing = -dot(motion, normal)
    if gap < 0.02 * margin or gap >= closing * (1 - time) or dot(motion, motion) < 0.25 * margin * margin:
        return time
    return time + (gap - 0.01 * margin) / closing


@inline
def may_touch(time: float, gap: float, normal: Vec3, motion: Vec3, margin: float) -> bool:
    """Whether a gap that was measured at `time` can close in this step."""
    closing = -dot(motion, normal)
    if closing <= 0:
        return time == 0 and gap < margin
    return gap - closing * (1 - time) < margin
