"""Rigid bodies as the kernels see them, and the way from and back to their components.

Body 0 stands for everything static. A RigidBody's row r is body r + 1.
"""

import math
from typing import NamedTuple

from ..arrays import Array, Record, record
from ..hierarchy import Nodes, chain_affine, world_pose
from ..jit import inline, kernel, subroutine
from ..maths import affine, mat, quat, vec
from ..maths.quat import Quat
from ..maths.vec import ZERO, Vec3, add, along, length, load, scale, store, sub
from .shapes import PLANE, SPHERE, thickness

BODY = record(
    entity="i8",
    dynamic="?",  # forces and contacts move it
    awake="?",
    reshaped="?",  # its mass distribution is out of date
    isotropic="?",  # its inertia is the same about every axis
    touched="?",  # a contact or a joint acted on it in this step
    island="i4",
    position="3f8",
    rotation="4f8",
    center="3f8",  # of mass, in the world
    velocity="3f8",
    spin="3f8",
    acceleration="3f8",
    spin_acceleration="3f8",
    late_velocity="3f8",  # the part of the velocity that is gained only by the end of the step
    late_spin="3f8",
    clock="f8",  # the time of its latest bounce within the step
    inverse_mass="f8",
    inverse_inertia="(3,3)f8",  # in the world's axes
    local_center="3f8",
    unit_inertia="(3,3)f8",  # in its own axes, per kilogram
    volume="f8",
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
    sleeping: Array
    still_for: Array
    last_shift: Array
    last_turn: Array


@kernel
def read_bodies(bodies: Array, columns: RigidBodies, nodes: Nodes) -> int:
    """Read poses and velocities, and wake the bodies that users have changed. Returns how many are awake."""
    awake = 0
    for row in range(len(columns.slot)):
        body, slot = bodies[row + 1], columns.slot[row]
        present = nodes.row_of[slot] >= 0
        velocity, spin = load(columns.velocity[row]), load(columns.angular_velocity[row])
        moving = not (vec.same(velocity, ZERO) and vec.same(spin, ZERO))
        dynamic = present and not columns.kinematic[row]
        inverse_mass = 1.0 / columns.mass[row] if dynamic else 0.0
        if present:
            position, rotation, _ = world_pose(nodes, slot)
            moving |= dynamic and not vec.same(position, load(body.position))
            store(body.position, position)
            quat.store(body.rotation, rotation)
        altered = body.entity != columns.entity[row] or body.inverse_mass != inverse_mass
        if columns.sleeping[row] and (moving or altered or not columns.can_sleep[row]):
            columns.sleeping[row], columns.still_for[row] = False, 0.0
        body.entity, body.dynamic, body.inverse_mass = columns.entity[row], dynamic, inverse_mass
        body.awake = not columns.sleeping[row] if dynamic else present and moving
        store(body.velocity, velocity)
        store(body.spin, spin)
        store(columns.last_shift[row], ZERO)
        store(columns.last_turn[row], ZERO)
        awake += body.awake
    return awake


@inline
def _damped(acceleration: Vec3, velocity: Vec3, damping: float, dt: float) -> Vec3:
    """The mean of v' = a − c v over a step, from its exact solution."""
    if damping == 0:
        return acceleration
    return scale(along(acceleration, velocity, -damping), -math.expm1(-damping * dt) / (damping * dt))


@kernel
def accelerate_bodies(bodies: Array, columns: RigidBodies, gravity: Vec3, dt: float) -> None:
    """Find each body's centre and inertia in the world, and its acceleration if nothing touches it."""
    for row in range(len(columns.slot)):
        body = bodies[row + 1]
        rotation = quat.to_matrix(quat.load(body.rotation))
        store(body.center, add(load(body.position), mat.apply(rotation, load(body.local_center))))
        if body.isotropic:
            inverse_inertia = mat.scale(mat.IDENTITY, body.inverse_mass / body.unit_inertia[0, 0])
        else:
            inverse_inertia = mat.turned(mat.inverse(mat.load(body.unit_inertia)), rotation)
            inverse_inertia = mat.scale(inverse_inertia, body.inverse_mass)
        mat.store(body.inverse_inertia, inverse_inertia)

        linear, angular = ZERO, ZERO
        if body.dynamic:
            linear = scale(gravity, columns.gravity_scale[row])
            linear = _damped(linear, load(body.velocity), columns.damping[row], dt)
            angular = _damped(angular, load(body.spin), columns.angular_damping[row], dt)
        store(body.acceleration, linear)
        store(body.spin_acceleration, angular)
        store(body.late_velocity, ZERO)
        store(body.late_spin, ZERO)
        body.clock, body.touched = 0.0, False


@kernel
def predict_motion(shapes: Array, bodies: Array, dt: float) -> None:
    """Tell each shape how far it may go in this step, so that contacts are found before they close."""
    for shape in shapes:
        body = bodies[shape.body]
        motion, swing = ZERO, 0.0
        if body.awake:
            motion = scale(along(load(body.velocity), load(body.acceleration), 0.75 * dt), dt)
            # A ball that turns about its own centre goes nowhere.
            lever = length(sub(load(shape.position), load(body.center)))
            lever += 0.0 if shape.kind in (SPHERE, PLANE) else shape.reach - shape.radius
            swing = lever * min(length(load(body.spin)) * dt, 2.0)
        store(shape.motion, motion)
        shape.swing = swing
        shape.margin = min(max(0.1 * thickness(shape), 0.004), 0.02)


@subroutine
def _into_parent(nodes: Nodes, slot: int, position: Vec3, rotation: Quat) -> tuple[Vec3, Quat]:
    row, parent = nodes.row_of[slot], nodes.parent[slot]
    own = quat.normalized(quat.load(nodes.rotation[row]))
    above = quat.multiply(world_pose(nodes, slot)[1], quat.inverse(own))
    position = affine.apply(affine.inverse(chain_affine(nodes, parent)), position)
    return position, quat.multiply(quat.inverse(above), rotation)


@inline
def _depth(nodes: Nodes, slot: int) -> int:
    depth = 0
    while nodes.parent[slot] >= 0:
        depth, slot = depth + 1, nodes.parent[slot]
    return depth


@kernel
def write_poses(bodies: Array, slots: Array, nodes: Nodes) -> None:
    """Copy the poses of awake bodies to their transforms, parents before children."""
    level, deepest = 0, 0
    while level <= deepest:
        for row in range(len(slots)):
            body, slot = bodies[row + 1], slots[row]
            if not body.awake:
                continue
            depth = _depth(nodes, slot)
            deepest = max(deepest, depth)
            if depth == level:
                position, rotation = load(body.position), quat.load(body.rotation)
                if depth:
                    position, rotation = _into_parent(nodes, slot, position, rotation)
                store(nodes.position[nodes.row_of[slot]], position)
                quat.store(nodes.rotation[nodes.row_of[slot]], rotation)
        level += 1


@kernel
def rewind_poses(columns: RigidBodies, nodes: Nodes, fraction: float) -> None:
    """Take back a fraction of each body's latest step. `nodes` is a copy, made for drawing."""
    for row in range(len(columns.slot)):
        slot = columns.slot[row]
        shift, turn = load(columns.last_shift[row]), load(columns.last_turn[row])
        if nodes.row_of[slot] < 0 or nodes.parent[slot] >= 0:
            continue
        position, rotation = nodes.position[nodes.row_of[slot]], nodes.rotation[nodes.row_of[slot]]
        store(position, along(load(position), shift, -fraction))
        quat.store(rotation, quat.multiply(quat.from_turn(scale(turn, -fraction)), quat.load(rotation)))


@inline
def point_velocity(body: Record, arm: Vec3) -> Vec3:
    return add(load(body.velocity), vec.cross(load(body.spin), arm))
