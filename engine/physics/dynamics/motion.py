"""Integrates velocities and positions through the substeps of one step, in float32 and relative to its start."""

from typing import Annotated

from ...core.arrays import Array, Int8s, record
from ...maths.rotations import quat
from ...maths.vec import ZERO, add, along, dot, length, load, scale, store, sub, wide
from ...native.jit import kernel
from ..body_record import BODY
from .bodies import BY_SOLVER, MAX_SPEED, RigidBodies

STILL_SPEED = 0.04
"""A body is still when no point of it moves faster than this many times its size each second."""

# The solver moves these in groups of eight floats.
MOTION = record(
    velocity="3f4",
    spin="3f4",
    inverse_mass="f4",
    pressed="f4",  # above 0 once a contact or a joint has acted on it
    shift="3f4",  # since the start of the step
    turn="3f4",
    after_turn="2f4",
    inverse_inertia="8f4",  # xx, yy, zz, xy, xz, yz
    base_velocity="3f4",  # what the velocity would be without this substep's forces and contacts
    base_spin="3f4",
    after_base="2f4",
)
FIXED, ASLEEP, AWAKE = range(3)


@kernel
def begin_motion(motions: Annotated[Array, MOTION], roles: Int8s, bodies: Annotated[Array, BODY], h: float) -> None:
    """Set up the first substep, with its share of the acceleration."""
    for index, body in enumerate(bodies):
        motion = motions[index]
        velocity, spin = ZERO, ZERO
        if body.awake:
            velocity = sub(load(body.velocity), load(body.late_velocity))
            spin = sub(load(body.spin), load(body.late_spin))
        store(motion.base_velocity, velocity)
        store(motion.base_spin, spin)
        store(motion.velocity, along(velocity, load(body.acceleration), h * body.awake))
        store(motion.spin, along(spin, load(body.spin_acceleration), h * body.awake))
        store(motion.shift, ZERO)
        store(motion.turn, ZERO)
        motion.inverse_mass, motion.pressed, roles[index] = body.inverse_mass, 0.0, body.dynamic * (1 + body.awake)
        inertia = body.inverse_inertia
        store(motion.inverse_inertia, (inertia[0, 0], inertia[1, 1], inertia[2, 2]))
        store(motion.inverse_inertia[3:], (inertia[0, 1], inertia[0, 2], inertia[1, 2]))


@kernel
def repeat_substep(motions: Annotated[Array, MOTION]) -> None:
    """Apply gravity and warm-start every contact, without visiting any.

    The contacts' directions stay fixed within a step. Applying the same forces and impulses again
    therefore changes each velocity by just as much as the substep before did.
    """
    for motion in motions:
        velocity, spin = load(motion.velocity), load(motion.spin)
        store(motion.velocity, add(velocity, sub(velocity, load(motion.base_velocity))))
        store(motion.spin, add(spin, sub(spin, load(motion.base_spin))))
        store(motion.base_velocity, velocity)
        store(motion.base_spin, spin)


@kernel
def integrate_positions(motions: Annotated[Array, MOTION], h: float) -> None:
    for motion in motions:
        store(motion.shift, along(load(motion.shift), load(motion.velocity), h))
        store(motion.turn, along(load(motion.turn), load(motion.spin), h))


@kernel
def end_motion(
    motions: Annotated[Array, MOTION], bodies: Annotated[Array, BODY], columns: RigidBodies, dt: float
) -> tuple[int, int]:
    """Move each awake body by the outcome of the step. One that nothing touched flies an exact parabola.

    Returns how many were deflected at speed, and how many had to be frozen.
    """
    deflected, frozen = 0, 0
    for row in range(len(columns.slot)):
        body, motion = bodies[row + 1], motions[row + 1]
        if not body.awake:
            continue
        late_velocity, late_spin = load(body.late_velocity), load(body.late_spin)
        touched = body.dynamic and motion.pressed != 0
        if touched:
            shift, turn = wide(motion.shift), wide(motion.turn)
            velocity, spin = add(wide(motion.velocity), late_velocity), add(wide(motion.spin), late_spin)
        else:
            velocity = along(load(body.velocity), load(body.acceleration), dt)
            spin = along(load(body.spin), load(body.spin_acceleration), dt)
            shift = scale(along(sub(velocity, late_velocity), load(body.acceleration), -0.5 * dt), dt)
            turn = scale(along(sub(spin, late_spin), load(body.spin_acceleration), -0.5 * dt), dt)
        if not dot(velocity, velocity) + dot(spin, spin) + dot(shift, shift) + dot(turn, turn) < MAX_SPEED**2:
            columns.frozen[row], body.fault, body.awake, frozen = True, BY_SOLVER, False, frozen + 1
            continue

        turned = quat.from_turn(turn)
        if body.dynamic and not body.isotropic:
            # Euler's equations gave the spin in the body's own axes, which have turned since.
            spin = quat.rotate(turned, spin)
        rotation = quat.normalized(quat.multiply(turned, quat.load(body.rotation)))
        position = sub(add(load(body.center), shift), quat.rotate(rotation, load(body.local_center)))
        store(columns.last_shift[row], sub(position, load(body.position)))
        store(columns.last_turn[row], turn)
        store(columns.velocity[row], velocity)
        store(columns.angular_velocity[row], spin)
        store(body.position, position)
        store(body.shift, shift)
        quat.store(body.rotation, rotation)

        body.deflected = (touched or body.struck) and dot(shift, shift) > body.thickness**2 and columns.continuous[row]
        deflected += body.deflected
        still = False
        if columns.can_sleep[row]:
            # A body that drifts through empty space is not at rest, however slowly it goes.
            speed = max(length(velocity) + body.reach * length(spin), length(shift) / dt)
            still = speed <= (STILL_SPEED * min(body.reach, 0.5) if touched else 0.0)
        columns.still_for[row] = columns.still_for[row] + dt if still else 0.0
    return deflected, frozen
