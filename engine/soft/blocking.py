"""Keeps a sprung body right while contacts or joints act on it too.

The solver's substeps each move by their final velocity, which is ahead by half a substep of
acceleration. That would damp a spring, so the solver is started that much behind.

That part, like the `late` one, is handed over after the solver, which cannot cancel it. A ball that
a spring presses to the floor would lie still and yet report a velocity, were it not taken back.
"""

from ..arrays import Array, record
from ..jit import inline, kernel
from ..maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub, unit
from .spring_ends import Sleepers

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
    """Take back all of the late part if the solver stopped the body, and else what lies along its push."""
    push, solved = sub(actual, free), sub(actual, late)
    if length(solved) < 0.1 * min(length(late), length(push)):
        return solved
    direction = unit(push, ZERO)
    return along(actual, direction, -min(max(dot(late, direction), -length(push)), length(push)))


@kernel
def drop_blocked_motion(forecasts: Array, bodies: Array, sleepers: Sleepers, h: float, held: Array) -> None:
    """Also notes which bodies the solver has pushed."""
    for index in range(1, min(len(sleepers.velocity) + 1, len(forecasts))):
        forecast, body = forecasts[index], bodies[index]
        if body.awake and body.dynamic and not body.struck and body.entity == forecast.entity:
            held[index] = length(sub(load(sleepers.velocity[index - 1]), load(forecast.free[0]))) > 1e-6
            for row in range(2):
                actual = sleepers.angular_velocity[index - 1] if row else sleepers.velocity[index - 1]
                late = along(load(forecast.late[row]), load(forecast.sprung[row]), h / 2)
                store(actual, _unblocked(load(actual), load(forecast.free[row]), late))
