"""How bodies move through the substeps of one step. Everything here is float32 and relative."""

from ..arrays import Array, record
from ..jit import kernel
from ..maths import quat
from ..maths.vec import ZERO, add, along, length, load, scale, store, sub, wide
from .bodies import RigidBodies

STILL_SPEED = 0.02
"""A body is still when no point of it moves faster than this many times its size each second."""

MOTION = record(
    velocity="3f4",
    spin="3f4",
    shift="3f4",  # since the start of the step
    turn="3f4",
    inverse_mass="f4",
    touched="i4",
    colors="u8",  # the solver groups that it is in, as bits
    inverse_inertia="6f4",  # xx, yy, zz, xy, xz, yz
    base_velocity="3f4",  # what the velocity would be without this substep's forces and contacts
    base_spin="3f4",
    spare="4f4",
)


@kernel
def begin_motion(motions: Array, bodies: Array, h: float) -> None:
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
        motion.inverse_mass, motion.touched, motion.colors = body.inverse_mass, 0, 0
        inertia = body.inverse_inertia
        store(motion.inverse_inertia, (inertia[0, 0], inertia[1, 1], inertia[2, 2]))
        store(motion.inverse_inertia[3:], (inertia[0, 1], inertia[0, 2], inertia[1, 2]))


@kernel
def repeat_substep(motions: Array) -> None:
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
def integrate_positions(motions: Array, h: float) -> None:
    for motion in motions:
        store(motion.shift, along(load(motion.shift), load(motion.velocity), h))
        store(motion.turn, along(load(motion.turn), load(motion.spin), h))


@kernel
def end_motion(motions: Array, bodies: Array, columns: RigidBodies, dt: float) -> None:
    """Move each awake body by the outcome of the step. One that nothing touched flies an exact parabola."""
    for row in range(len(columns.slot)):
        body, motion = bodies[row + 1], motions[row + 1]
        if not body.awake:
            continue
        late_velocity, late_spin = load(body.late_velocity), load(body.late_spin)
        if motion.touched:
            shift, turn = wide(motion.shift), wide(motion.turn)
            velocity, spin = add(wide(motion.velocity), late_velocity), add(wide(motion.spin), late_spin)
        else:
            velocity = along(load(body.velocity), load(body.acceleration), dt)
            spin = along(load(body.spin), load(body.spin_acceleration), dt)
            shift = scale(along(sub(velocity, late_velocity), load(body.acceleration), -0.5 * dt), dt)
            turn = scale(along(sub(spin, late_spin), load(body.spin_acceleration), -0.5 * dt), dt)

        rotation = quat.normalized(quat.multiply(quat.from_turn(turn), quat.load(body.rotation)))
        position = sub(add(load(body.center), shift), quat.rotate(rotation, load(body.local_center)))
        store(columns.last_shift[row], sub(position, load(body.position)))
        store(columns.last_turn[row], turn)
        store(columns.velocity[row], velocity)
        store(columns.angular_velocity[row], spin)
        store(body.position, position)
        quat.store(body.rotation, rotation)

        # A body that drifts through empty space is not at rest, however slowly it goes.
        speed = max(length(velocity) + body.reach * length(spin), length(shift) / dt)
        limit = STILL_SPEED * min(body.reach, 0.5) if motion.touched else 0.0
        columns.still_for[row] = columns.still_for[row] + dt if speed <= limit and columns.can_sleep[row] else 0.0
