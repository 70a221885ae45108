"""Corrects the velocity of a body on springs while contacts or joints act on it too.

The solver's substeps each move by their final velocity, which is ahead by half a substep of
acceleration. That would damp a spring, so the solver is started that much behind.

That part, like the `late` one, is handed over after the solver, which cannot cancel it. A ball that
a spring presses to the floor would lie still and yet report a velocity, were it not taken back.
"""

from typing import Annotated

from ...core.arrays import Array, Bools, Record, record
from ...maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub, unit
from ...native.jit import inline, kernel
from ..body_record import BODY
from ..dynamics.bodies import ANGULAR, LINEAR
from ..dynamics.motion import MOTION
from .spring_sleep import SleepColumns

# Each has a linear and an angular row.
PREDICTION = record(
    entity="i8",
    sprung="(2,3)f8",  # what the springs add to the acceleration
    free="(2,3)f8",  # the velocity after the step, if nothing touches the body
    late="(2,3)f8",
)


@kernel
def record_predictions(
    predictions: Annotated[Array, PREDICTION], bodies: Annotated[Array, BODY], dt: float, before_springs: bool
) -> None:
    for index, body in enumerate(bodies):
        prediction = predictions[index]
        prediction.entity = body.entity
        for row, gain in enumerate((load(body.acceleration), load(body.spin_acceleration))):
            store(prediction.sprung[row], gain if before_springs else sub(gain, load(prediction.sprung[row])))
            store(prediction.free[row], along(load(body.spin if row else body.velocity), gain, dt))
            store(prediction.late[row], load(body.late_spin if row else body.late_velocity))


@kernel
def shift_motions(
    motions: Annotated[Array, MOTION],
    predictions: Annotated[Array, PREDICTION],
    bodies: Annotated[Array, BODY],
    time: float,
) -> None:
    """Add the springs' acceleration over `time` to the solver's velocities."""
    for index, prediction in enumerate(predictions):
        motion, awake = motions[index], bodies[index].awake
        gain, twist = (
            scale(load(prediction.sprung[LINEAR]), time * awake),
            scale(load(prediction.sprung[ANGULAR]), time * awake),
        )
        store(motion.velocity, add(load(motion.velocity), gain))
        store(motion.base_velocity, add(load(motion.base_velocity), gain))
        store(motion.spin, add(load(motion.spin), twist))
        store(motion.base_spin, add(load(motion.base_spin), twist))


@inline
def _without_late_part(actual: Vec3, free: Vec3, late: Vec3) -> Vec3:
    """Take back the late part along the direction in which the solver pushed, by no more than it pushed."""
    push = sub(actual, free)
    direction = unit(push, ZERO)
    return along(actual, direction, -min(max(dot(late, direction), -length(push)), length(push)))


@inline
def _opposes(actual: Vec3, prediction: Record, row: int, dt: float) -> bool:
    sprung = load(prediction.sprung[row])
    return dot(sub(actual, load(prediction.free[row])), sprung) < -0.5 * dt * dot(sprung, sprung) - 1e-12


@kernel
def correct_constrained_velocities(
    predictions: Annotated[Array, PREDICTION],
    bodies: Annotated[Array, BODY],
    columns: SleepColumns,
    h: float,
    dt: float,
    held: Bools,
) -> None:
    """Also notes which bodies the solver has pushed."""
    for row in range(min(len(columns.velocity), len(predictions) - 1)):
        prediction, body = predictions[row + 1], bodies[row + 1]
        if not body.awake or not body.dynamic or body.struck or body.entity != prediction.entity:
            continue
        velocity, spin = load(columns.velocity[row]), load(columns.angular_velocity[row])
        late = along(load(prediction.late[LINEAR]), load(prediction.sprung[LINEAR]), h / 2)
        late_spin = along(load(prediction.late[ANGULAR]), load(prediction.sprung[ANGULAR]), h / 2)
        shift, turn = load(columns.last_shift[row]), load(columns.last_turn[row])
        held[row + 1] = length(sub(velocity, load(prediction.free[LINEAR]))) > 1e-6
        travel, late_speed = length(shift) + body.reach * length(turn), length(late) + body.reach * length(late_spin)
        # At a turning point a body hardly moves either, but nothing has opposed its spring.
        opposed = _opposes(velocity, prediction, LINEAR, dt) or _opposes(spin, prediction, ANGULAR, dt)
        if opposed and travel < 0.1 * late_speed * dt:
            velocity, spin = scale(shift, 1 / dt), scale(turn, 1 / dt)
        else:
            velocity = _without_late_part(velocity, load(prediction.free[LINEAR]), late)
            spin = _without_late_part(spin, load(prediction.free[ANGULAR]), late_spin)
        store(columns.velocity[row], velocity)
        store(columns.angular_velocity[row], spin)
