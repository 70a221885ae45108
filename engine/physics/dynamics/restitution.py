"""Restitution. Bounces are worked out one by one, at the moment when each happens.

Taking them in turn, and not all at once, is what carries an impulse down a row of touching balls.
A bounce at time t of a step changes the velocity by Δv for the remaining dt − t only. So the
solver is given (1 − t/dt) Δv, which ends at the right place, and the rest is added afterwards.
"""

import math
from typing import Annotated

from ...core.arrays import Array, Int32s, Record
from ...maths import mat, vec
from ...maths.vec import ZERO, Vec3, add, along, cross, dot, length, load, neg, scale, store, sub, wide
from ...native.jit import inline, kernel, subroutine
from ..body_record import BODY
from ..collision.broad_phase import ARM, GAP, IMPULSE, PairList
from ..collision.shapes import SHAPE
from .bodies import point_velocity

_MAX_ROUNDS = 16
_CONTACTS_FOR_ONE_WINDOW = 500
_NEVER = 1e30


@inline
def _inverse_effective_mass(body: Record, arm: Vec3, direction: Vec3) -> float:
    """The speed that a unit impulse gives to its own point: 1/m + (r × d)ᵀ I⁻¹ (r × d)."""
    moment = cross(arm, direction)
    return float(body.inverse_mass + dot(moment, mat.apply(mat.load(body.inverse_inertia), moment)))


@subroutine
def _apply_impulse(body: Record, arm: Vec3, impulse: Vec3, time: float, dt: float) -> None:
    if body.dynamic:
        velocity = scale(impulse, body.inverse_mass)
        spin = mat.apply(mat.load(body.inverse_inertia), cross(arm, impulse))
        store(body.velocity, add(load(body.velocity), velocity))
        store(body.spin, add(load(body.spin), spin))
        store(body.late_velocity, along(load(body.late_velocity), velocity, time / dt))
        store(body.late_spin, along(load(body.late_spin), spin, time / dt))
        body.clock, body.struck = time, True


@inline
def _late(body: Record, arm: Vec3) -> Vec3:
    return add(load(body.late_velocity), cross(load(body.late_spin), arm))


@inline
def _closing_time(gap: float, speed: float, acceleration: float, start: float) -> float:
    """The first t ≥ start at which gap + speed t + acceleration t² / 2 is not positive."""
    gap, speed = gap + (speed + 0.5 * acceleration * start) * start, speed + acceleration * start
    if gap <= 0:
        return start if speed < 0 else _NEVER
    discriminant = speed * speed - 2 * acceleration * gap
    if discriminant < 0 or math.sqrt(discriminant) <= speed:
        return _NEVER
    return start + 2 * gap / (math.sqrt(discriminant) - speed)


@subroutine
def _bounce(pair: Record, manifold: Record, shapes: Array, bodies: Array, times: tuple[float, float, float]) -> float:
    """Returns the time of the pair's next bounce, and makes that bounce if it is within the horizon."""
    dt, h, horizon = times
    shape_a, shape_b = shapes[pair.a], shapes[pair.b]
    a, b, normal = bodies[shape_a.body], bodies[shape_b.body], wide(manifold.normal)
    acceleration = sub(load(b.acceleration), load(a.acceleration))
    falling = dot(acceleration, normal)

    # The points that close first, at much the same time, strike together.
    time, total, struck = _NEVER, ZERO, 0
    for k in range(pair.count):
        arm_a = wide(manifold.points[k, ARM:])
        arm_b = add(arm_a, wide(manifold.offset))
        speed = dot(sub(point_velocity(b, arm_b), point_velocity(a, arm_a)), normal)
        gap = manifold.points[k, GAP] - dt * dot(sub(_late(b, arm_b), _late(a, arm_a)), normal)
        # Substeps of length h fall a little sooner than the parabola, and must not get there first.
        closes = _closing_time(gap + 0.5 * min(falling, 0.0) * h * dt, speed, falling, max(a.clock, b.clock))
        if closes < time - 0.02 * dt:
            time, total, struck = closes, arm_a, 1
        elif closes < time + 0.02 * dt:
            time, total, struck = min(time, closes), add(total, arm_a), struck + 1
    if time > dt:
        return _NEVER

    arm_a = scale(total, 1 / struck)
    arm_b = add(arm_a, wide(manifold.offset))
    velocity = along(sub(point_velocity(b, arm_b), point_velocity(a, arm_a)), acceleration, time)
    approach = -dot(velocity, normal)
    # Slower than this, the bounce would be over within a few steps. Leave it to the solver.
    weight = max(abs(dot(load(a.acceleration), normal)), abs(dot(load(b.acceleration), normal)))
    if approach < 2 * weight * dt + 0.01:
        return _NEVER
    if time > horizon:
        return time

    restitution = max(shape_a.restitution, shape_b.restitution)
    push = (
        (1.0 + restitution)
        * approach
        / (_inverse_effective_mass(a, arm_a, normal) + _inverse_effective_mass(b, arm_b, normal))
    )
    slip = along(velocity, normal, approach)
    tangent = vec.unit(slip, vec.perpendicular(normal))
    stopping = length(slip) / (_inverse_effective_mass(a, arm_a, tangent) + _inverse_effective_mass(b, arm_b, tangent))
    friction = min(stopping, manifold.friction * push)
    impulse = along(scale(normal, push), tangent, -friction)
    # Friction off the centre also acts along the normal, which this model leaves out. That must not add energy.
    direction = vec.unit(impulse, normal)
    most = (
        -2
        * dot(direction, velocity)
        / (_inverse_effective_mass(a, arm_a, direction) + _inverse_effective_mass(b, arm_b, direction))
    )
    impulse = scale(direction, min(length(impulse), most))
    _apply_impulse(a, arm_a, neg(impulse), time, dt)
    _apply_impulse(b, arm_b, impulse, time, dt)
    for k in range(pair.count):
        manifold.points[k, IMPULSE] = 0.0
    store(manifold.slide, ZERO)
    pair.blow += push
    return time


@kernel
def apply_restitution(
    contacts: Int32s,
    pair_list: PairList,
    shapes: Annotated[Array, SHAPE],
    bodies: Annotated[Array, BODY],
    last_hit_sweep: Int32s,
    dt: float,
    h: float,
) -> None:
    """Go through the step in windows of time, and in each sweep to and fro until nothing is about to strike.

    A late bounce taken first would hold up an earlier one. The more contacts, the fewer windows can be afforded.
    """
    width, start = dt * max(0.02, len(contacts) / _CONTACTS_FOR_ONE_WINDOW), 0.0
    while start <= dt:
        horizon, start = start + width, _NEVER
        for body in range(len(bodies)):
            last_hit_sweep[body] = 0
        for sweep in range(_MAX_ROUNDS):
            bounces = 0
            for place in range(len(contacts)):
                index = contacts[len(contacts) - 1 - place if sweep % 2 else place]
                pair = pair_list.pairs[index]
                if max(last_hit_sweep[pair.body_a], last_hit_sweep[pair.body_b]) < sweep:
                    continue
                a, b = shapes[pair.a], shapes[pair.b]
                if a.restitution + b.restitution > 0 and (bodies[a.body].awake or bodies[b.body].awake):
                    time = _bounce(pair, pair_list.manifolds[index], shapes, bodies, (dt, h, horizon))
                    if time <= horizon:
                        last_hit_sweep[a.body], last_hit_sweep[b.body] = (
                            (sweep + 1) * a.dynamic,
                            (sweep + 1) * b.dynamic,
                        )
                        bounces += 1
                    else:
                        start = min(start, time)
            if bounces == 0:
                break
