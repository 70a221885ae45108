"""Rigid bodies as the kernels see them, and how they are read from their components.

Body 0 stands for everything static. A RigidBody's row r is body r + 1.
"""

import math
from typing import NamedTuple

from ..arrays import Array, Record, record
from ..hierarchy import Nodes, world_pose
from ..jit import inline, kernel, subroutine
from ..maths import mat, quat, vec
from ..maths.mat import Mat3
from ..maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub
from .shapes import JUMP, PLANE, SPHERE

MAX_SPEED = 1e8
"""In m/s or rad/s. A body that gets faster is frozen, before it can spoil its neighbours."""
FAULTS = (
    "",
    "its position or velocity is huge or not finite",
    "a huge force or torque acts on it",
    "its joints or contacts demand a huge speed",
)
BY_STATE, BY_FORCE, BY_SOLVER = 1, 2, 3

BODY = record(
    entity="i8",
    dynamic="?",  # forces and contacts move it
    awake="?",
    reshaped="?",  # its mass distribution is out of date
    isotropic="?",  # its inertia is the same about every axis
    struck="?",  # it bounced in this step
    deflected="?",  # it went further than its own thickness, on a path that was not foreseen
    continuous="?",
    fault="i1",  # why it has just been frozen
    position="3f8",
    rotation="4f8",
    center="3f8",  # of mass, in the world
    velocity="3f8",
    spin="3f8",
    acceleration="3f8",
    spin_acceleration="3f8",
    response="2f8",  # the share of a force, and of a torque, that damping leaves over a step
    late_velocity="3f8",  # the part of the velocity that is gained only by the end of the step
    late_spin="3f8",
    shift="3f8",  # how far its centre went in this step
    clock="f8",  # the time of its latest bounce within the step
    inverse_mass="f8",
    inverse_inertia="(3,3)f8",  # in the world's axes
    local_center="3f8",
    unit_inertia="(3,3)f8",  # in its own axes, per kilogram
    inverse_unit_inertia="(3,3)f8",
    volume="f8",
    thickness="f8",  # of its thinnest collider
    reach="f8",  # from the centre of mass to the farthest point
)


class RigidBodies(NamedTuple):
    """The columns of all rigid bodies."""

    entity: Array
    slot: Array
    mass: Array
    velocity: Array
    angular_velocity: Array
    kinematic: Array
    can_sleep: Array
    damping: Array
    angular_damping: Array
    gravity_scale: Array
    continuous: Array
    force: Array
    torque: Array
    frozen: Array
    sleeping: Array
    still_for: Array
    last_shift: Array
    last_turn: Array


@kernel
def read_bodies(bodies: Array, columns: RigidBodies, nodes: Nodes) -> tuple[int, int]:
    """Read poses and velocities, and wake the bodies that users have changed.

    Returns how many are awake, and how many had to be frozen.
    """
    awake, frozen = 0, 0
    for row in range(len(columns.slot)):
        body, slot = bodies[row + 1], columns.slot[row]
        velocity, spin = load(columns.velocity[row]), load(columns.angular_velocity[row])
        force, torque = load(columns.force[row]), load(columns.torque[row])
        speed, load_on_it = dot(velocity, velocity) + dot(spin, spin), dot(force, force) + dot(torque, torque)
        free, moved = nodes.row_of[slot] >= 0 and not columns.frozen[row], False
        if free:
            position, rotation, _ = world_pose(nodes, slot)
            moved = not vec.same(position, load(body.position))
            store(body.position, position)
            quat.store(body.rotation, rotation)
            if not (speed < MAX_SPEED**2 and dot(position, position) + rotation[3] < 1e50):
                columns.frozen[row], body.fault, free, frozen = True, BY_STATE, False, frozen + 1
        dynamic = free and not columns.kinematic[row]
        inverse_mass = 1.0 / columns.mass[row] if dynamic else 0.0
        altered = body.entity != columns.entity[row] or body.inverse_mass != inverse_mass
        if columns.sleeping[row] and (speed + load_on_it != 0 or moved or altered or not columns.can_sleep[row]):
            columns.sleeping[row], columns.still_for[row] = False, 0.0
        if body.awake or altered:
            store(columns.last_shift[row], ZERO)
            store(columns.last_turn[row], ZERO)
            store(body.shift, ZERO)
        body.entity, body.dynamic, body.inverse_mass = columns.entity[row], dynamic, inverse_mass
        body.awake = not columns.sleeping[row] if dynamic else free and speed != 0
        store(body.velocity, velocity if free else ZERO)
        store(body.spin, spin if free else ZERO)
        awake += body.awake or load_on_it != 0
    return awake, frozen


@inline
def _response(damping: float, dt: float) -> float:
    """By the exact solution of v' = a − c v, its mean over a step is this share of its value at the start."""
    return 1.0 if damping == 0 else -math.expm1(-damping * dt) / (damping * dt)


@subroutine
def _gyroscopic(inertia: Mat3, spin: Vec3, dt: float) -> Vec3:
    """The change of spin over a step, in the body's own axes, by Euler's equations I ω' = −ω × Iω.

    The implicit midpoint rule keeps the energy and the size of the angular momentum exactly.
    """
    change = ZERO
    for _ in range(8):
        middle = along(spin, change, 0.5)
        momentum = mat.apply(inertia, middle)
        residual = along(mat.apply(inertia, change), vec.cross(middle, momentum), dt)
        slope = mat.plus(mat.multiply(mat.skew(middle), inertia), mat.skew(vec.neg(momentum)))
        step = mat.apply(mat.inverse(mat.plus(inertia, mat.scale(slope, 0.5 * dt))), residual)
        change = sub(change, step)
        if dot(step, step) <= 1e-12 * dot(spin, spin):
            return change
    return ZERO


@kernel
def accelerate_bodies(bodies: Array, columns: RigidBodies, gravity: Vec3, dt: float) -> int:
    """Find each body's centre and inertia in the world, and its acceleration if nothing touches it.

    This uses up the forces. Returns how many bodies had to be frozen.
    """
    frozen = 0
    for row in range(len(columns.slot)):
        body = bodies[row + 1]
        spin, center, angular = load(body.spin), load(body.position), ZERO
        inverse_inertia = mat.scale(mat.IDENTITY, body.inverse_mass * body.inverse_unit_inertia[0, 0])
        if not body.isotropic or not vec.same(load(body.local_center), ZERO):
            rotation = quat.to_matrix(quat.load(body.rotation))
            center = add(center, mat.apply(rotation, load(body.local_center)))
            inverse_inertia = mat.scale(mat.turned(mat.load(body.inverse_unit_inertia), rotation), body.inverse_mass)
            if body.dynamic and not body.isotropic and dot(spin, spin) > 1e-8:
                change = _gyroscopic(mat.load(body.unit_inertia), mat.apply_transposed(rotation, spin), dt)
                angular = scale(mat.apply(rotation, change), 1 / dt)
                if length(spin) * dt > 1:
                    # Spread over a step in which contacts also act, so large a change could add energy.
                    spin, angular = along(spin, angular, dt), ZERO
                    store(body.spin, spin)
        store(body.center, center)
        mat.store(body.inverse_inertia, inverse_inertia)

        linear, damping, angular_damping = ZERO, columns.damping[row], columns.angular_damping[row]
        body.response[0], body.response[1] = _response(damping, dt), _response(angular_damping, dt)
        if body.dynamic:
            linear = along(scale(gravity, columns.gravity_scale[row]), load(columns.force[row]), body.inverse_mass)
            linear = scale(along(linear, load(body.velocity), -damping), body.response[0])
            angular = add(angular, mat.apply(inverse_inertia, load(columns.torque[row])))
            angular = scale(along(angular, spin, -angular_damping), body.response[1])
            if not (dot(linear, linear) + dot(angular, angular)) * dt * dt < MAX_SPEED**2:
                columns.frozen[row], body.fault, frozen = True, BY_FORCE, frozen + 1
        store(body.acceleration, linear)
        store(body.spin_acceleration, angular)
        store(body.late_velocity, ZERO)
        store(body.late_spin, ZERO)
        body.clock, body.struck, body.deflected, body.continuous = 0.0, False, False, columns.continuous[row]
    for row in range(0 if frozen else len(columns.slot)):
        store(columns.force[row], ZERO)
        store(columns.torque[row], ZERO)
    return frozen


@kernel
def predict_motion(shapes: Array, bodies: Array, dt: float) -> None:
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
        change = vec.absolute(sub(lever, vec.wide(shape.lever)))
        shape.odometer += min(JUMP, change[0] + change[1] + change[2])
        store(shape.motion, motion)
        store(shape.lever, lever)
        shape.swing, shape.expected = swing, shape.odometer + distance


@inline
def point_velocity(body: Record, arm: Vec3) -> Vec3:
    return add(load(body.velocity), vec.cross(load(body.spin), arm))
