"""Rigid bodies as the kernels see them: read from their components, and written back to the scene graph.

Body 0 stands for everything static. A RigidBody's row r is body r + 1.
"""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Bools, Float64s, Float64s2D, Int64s, Record
from ...maths import affine, vec
from ...maths.hierarchy import Nodes, chain_affine, world_pose
from ...maths.rotations import quat
from ...maths.rotations.quat import Quat
from ...maths.vec import ZERO, Vec3, add, along, dot, load, scale, store
from ...native.jit import inline, kernel, subroutine
from ..body_record import BODY

MAX_SPEED = 1e8
"""In m/s or rad/s. A body that gets faster is frozen, before it can spoil its neighbours."""
FAULTS = (
    "",
    "its position or velocity is huge or not finite",
    "a huge force or torque acts on it",
    "its joints or contacts demand a huge speed",
)
BY_STATE, BY_FORCE, BY_SOLVER = 1, 2, 3

LINEAR, ANGULAR = 0, 1
"""The two entries of a body's `response`, and of whatever else has one for moving and one for turning."""


class RigidBodies(NamedTuple):
    """The columns of all rigid bodies."""

    entity: Int64s
    slot: Int64s
    mass: Float64s
    velocity: Float64s2D
    angular_velocity: Float64s2D
    kinematic: Bools
    can_sleep: Bools
    damping: Float64s
    angular_damping: Float64s
    gravity_scale: Float64s
    continuous: Bools
    force: Float64s2D
    torque: Float64s2D
    frozen: Bools
    sleeping: Bools
    still_for: Float64s
    last_shift: Float64s2D
    last_turn: Float64s2D


@kernel
def read_bodies(bodies: Annotated[Array, BODY], columns: RigidBodies, nodes: Nodes) -> tuple[int, int]:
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
def point_velocity(body: Record, arm: Vec3) -> Vec3:
    return add(load(body.velocity), vec.cross(load(body.spin), arm))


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
def write_poses(bodies: Annotated[Array, BODY], slots: Int64s, nodes: Nodes) -> None:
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
