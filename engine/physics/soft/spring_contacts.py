"""Keeps a sprung body right while contacts or joints act on it too.

The solver's substeps each move by their final velocity, which is ahead by half a substep of
acceleration. That would damp a spring, so the solver is started that much behind.

That part, like the `late` one, is handed over after the solver, which cannot cancel it. A ball that
a spring presses to the floor would lie still and yet report a velocity, were it not taken back.
"""

from ...core.arrays import Array, Record, record
from ...maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub, unit
from ...native.jit import inline, kernel
from .spring_sleep import Sleepers

# Each has a linear and an angular row.
FORECAST = record(
    entity="i8",
    sprung="(2,3)f8",  # what the springs add to the acceleration
    free="(2,3)f8",  # the velocity after the step, if nothing touches the body
    late="(2,3)f8",
)


@kernel
def note_forecasts(forecasts: Array, bodies: Array, dt: float, before_springs: bool) -> None:
    for index, body in enumerate(bodies):
        forecast = forecasts[index]
        forecast.entity = body.entity
        for row, gain in enumerate((load(body.acceleration), load(body.spin_acceleration))):
            store(forecast.sprung[row], gain if before_springs else sub(gain, load(forecast.sprung[row])))
            store(forecast.free[row], along(load(body.spin if row else body.velocity), gain, dt))
            store(forecast.late[row], load(body.late_spin if row else body.late_velocity))


@kernel
def shift_motions(motions: Array, forecasts: Array, bodies: Array, time: float) -> None:
    """Add the springs' acceleration over `time` to the solver's velocities."""
    for index, forecast in enumerate(forecasts):
        motion, awake = motions[index], bodies[index].awake
        gain, twist = scale(load(forecast.sprung[0]), time * awake), scale(load(forecast.sprung[1]), time * awake)
        store(motion.velocity, add(load(motion.velocity), gain))
        store(motion.base_velocity, add(load(motion.base_velocity), gain))
        store(motion.spin, add(load(motion.spin), twist))
        store(motion.base_spin, add(load(motion.base_spin), twist))


@inline
def _unblocked(actual: Vec3, free: Vec3, late: Vec3) -> Vec3:
    """Take back the late part along the direction in which the solver pushed, by no more than it pushed."""
    push = sub(actual, free)
    direction = unit(push, ZERO)
    return along(actual, direction, -min(max(dot(late, direction), -length(push)), length(push)))


@inline
def _opposes(actual: Vec3, forecast: Record, row: int, dt: float) -> bool:
    sprung = load(forecast.sprung[row])
    return dot(sub(actual, load(forecast.free[row])), sprung) < -0.5 * dt * dot(sprung, sprung) - 1e-12


@kernel
def drop_blocked_motion(forecasts: Array, bodies: Array, sleepers: Sleepers, h: float, dt: float, held: Array) -> None:
    """Also notes which bodies the solver has pushed."""
    for row in range(min(len(sleepers.velocity), len(forecasts) - 1)):
        forecast, body = forecasts[row + 1], bodies[row + 1]
        if not body.awake or not body.dynamic or body.struck or body.entity != forecast.entity:
            continue
        velocity, spin = load(sleepers.velocity[row]), load(sleepers.angular_velocity[row])
        late = along(load(forecast.late[0]), load(forecast.sprung[0]), h / 2)
        late_spin = along(load(forecast.late[1]), load(forecast.sprung[1]), h / 2)
        shift, turn = load(sleepers.last_shift[row]), load(sleepers.last_turn[row])
        held[row + 1] = length(sub(velocity, load(forecast.free[0]))) > 1e-6
        travel, late_speed = length(shift) + body.reach * length(turn), length(late) + body.reach * length(late_spin)
        # At a turning point a body hardly moves either, but nothing has opposed its spring.
        opposed = _opposes(velocity, forecast, 0, dt) or _opposes(spin, forecast, 1, dt)
        if opposed and travel < 0.1 * late_speed * dt:
            velocity, spin = scale(shift, 1 / dt), scale(turn, 1 / dt)
        else:
            velocity = _unblocked(velocity, load(forecast.free[0]), late)
            spin = _unblocked(spin, load(forecast.free[1]), late_spin)
        store(sleepers.velocity[row], velocity)
        store(sleepers.angular_velocity[row], spin)
