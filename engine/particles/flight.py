"""Integrates particles exactly under a steady acceleration and linear drag, with bounces at their exact times.

With v' = a − kv, a time t later v is v e^(−kt) + a φ₁ and x is x + v φ₁ + a φ₂,
where φ₁ = (1 − e^(−kt)) / k and φ₂ = (t − φ₁) / k. Without drag those are t and t²/2.
"""

from typing import Annotated, TypeAlias

from ..core.arrays import Array, Float32s2D, Float64s2D, Record
from ..maths import elementary
from ..maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, sub
from ..native.jit import inline, kernel, subroutine
from .pool import EXPIRES, FLOW, POSITION, VELOCITY, read, time_lived, write
from .settings import EMITTER

Motion: TypeAlias = tuple[Vec3, Vec3, Vec3]
"""Position, velocity and acceleration."""
Plane: TypeAlias = tuple[Vec3, float]
"""A unit normal, and the plane's distance from the origin along it."""

NEVER = 1e30
MAX_BOUNCES = 48
"""In one step. A particle that is wedged so badly waits for the next."""
# Rows of the scratch array in which fields add up.
FIELD_FLOW, FIELD_ACCELERATION, FIELD_ROWS = 0, 3, 6

_DEPTH = 1e-9
_SHORTEST_HOP = 1e-3  # seconds; bounces that come faster than this have become rest


@inline
def drag_factors(drag: float, t: float) -> Vec3:
    """e^(−kt), φ₁ and φ₂."""
    z = drag * t
    if z < 1e-3:
        # The closed form would divide one small difference by another.
        second = t * t * (0.5 - z / 6 + z * z / 24)
        first = t - drag * second
    else:
        first = -elementary.expm1(-z) / drag
        second = (t - first) / drag
    return 1 - drag * first, first, second


@inline
def advance_motion(motion: Motion, factors: Vec3) -> Motion:
    (position, velocity, acceleration), (decay, first, second) = motion, factors
    position = along(along(position, velocity, first), acceleration, second)
    return position, along(scale(velocity, decay), acceleration, first), acceleration


@subroutine
def time_to_plane(motion: Motion, plane: Plane, drag: float, limit: float) -> float:
    """When the flight first goes through a plane, or NEVER if that is not within `limit`.

    The height bends one way throughout, so Newton's method closes in on the crossing from one side
    without overshooting: from the end of an arch, or from the start of a hollow.
    """
    height, rise, pull = (
        max(dot(motion[0], plane[0]) - plane[1], 0.0),
        dot(motion[1], plane[0]),
        dot(motion[2], plane[0]),
    )
    arched = pull - drag * rise < 0
    if height + min(rise, 0.0) * limit + min(pull, 0.0) * limit * limit / 2 > -_DEPTH:
        return NEVER
    if height < _DEPTH and rise <= 0:
        return 0.0
    t = limit if arched else 0.0
    for attempt in range(60):
        decay, first, second = drag_factors(drag, t)
        gap, slope = height + rise * first + pull * second, rise * decay + pull * first
        if slope >= 0 or t > limit or (arched and attempt == 0 and gap > -_DEPTH):
            return NEVER
        t -= gap / slope
        if abs(gap) < 1e-12:
            break
    return min(max(t, 0.0), limit)


@subroutine
def rebound(motion: Motion, plane: Plane, emitter: Record, left: float) -> Motion:
    """Reverse e of the approach. Coulomb friction takes up to μ times that impulse from the sliding."""
    (position, velocity, acceleration), normal = motion, plane[0]
    position = along(position, normal, plane[1] - dot(position, normal))
    approach, pressing = max(-dot(velocity, normal), 0.0), -dot(acceleration, normal)
    sliding = _braked(along(velocity, normal, approach), emitter.friction * (1 + emitter.restitution) * approach)
    leaving = emitter.restitution * approach
    if 2 * leaving >= pressing * _SHORTEST_HOP or left <= 0:
        return position, along(sliding, normal, leaving), acceleration
    # At rest the surface bears the load for what is left of the step, and friction is a steady force.
    decay, first, _ = drag_factors(emitter.drag, left)
    free = along(scale(sliding, decay), along(acceleration, normal, pressing), first)
    final = _braked(free, emitter.friction * pressing * first)
    return position, sliding, scale(along(final, sliding, -decay), 1 / first)


@inline
def _braked(velocity: Vec3, loss: float) -> Vec3:
    speed = length(velocity)
    return scale(velocity, 1 - loss / speed) if speed > loss else ZERO


@inline
def load_motion(data: Array, index: int, fields: Array, emitter: Record, steady: Vec3) -> Motion:
    """A particle's motion for this step. A flow adds to its velocity, and drag does not resist that part."""
    flow, acceleration = ZERO, steady
    if fields.shape[1]:
        flow, acceleration = read(fields, FIELD_FLOW, index), add(steady, read(fields, FIELD_ACCELERATION, index))
        write(data, FLOW, index, flow)
    velocity = add(read(data, VELOCITY, index), flow)
    return read(data, POSITION, index), velocity, along(acceleration, flow, emitter.drag)


@inline
def store_motion(data: Array, index: int, motion: Motion) -> None:
    write(data, POSITION, index, motion[0])
    write(data, VELOCITY, index, sub(motion[1], read(data, FLOW, index)))


@inline
def lifted(motion: Motion, plane: Plane) -> Motion:
    """Put a particle that is behind a plane on it."""
    depth = plane[1] - dot(motion[0], plane[0])
    return along(motion[0], plane[0], max(depth, 0.0)), motion[1], motion[2]


@kernel
def integrate(
    data: Float32s2D,
    span: tuple[int, int],
    fields: Float64s2D,
    emitter: Annotated[Record, EMITTER],
    steady: Vec3,
    clock: float,
    dt: float,
) -> None:
    """A step through fields, or the part of it since each particle's birth."""
    whole = drag_factors(emitter.drag, dt)
    for index in range(span[0], span[1]):
        motion, left = load_motion(data, index, fields, emitter, steady), time_lived(data, index, clock, dt)
        store_motion(data, index, advance_motion(motion, whole if left == dt else drag_factors(emitter.drag, left)))


@kernel
def integrate_with_floor(
    data: Float32s2D,
    count: int,
    fields: Float64s2D,
    emitter: Annotated[Record, EMITTER],
    steady: Vec3,
    clock: float,
    dt: float,
) -> None:
    """Like `integrate`, with a plane to bounce on."""
    whole, floor = drag_factors(emitter.drag, dt), (load(emitter.floor_normal), emitter.floor)
    for index in range(count):
        motion, left = (
            lifted(load_motion(data, index, fields, emitter, steady), floor),
            time_lived(data, index, clock, dt),
        )
        for bounce in range(MAX_BOUNCES + 1):
            t = time_to_plane(motion, floor, emitter.drag, left)
            if t == NEVER:
                break
            left = left - t if bounce < MAX_BOUNCES else 0.0
            motion = rebound(advance_motion(motion, drag_factors(emitter.drag, t)), floor, emitter, left)
            if emitter.dies_on_impact:
                data[EXPIRES, index] = -NEVER
        store_motion(data, index, advance_motion(motion, whole if left == dt else drag_factors(emitter.drag, left)))
