"""Builds the joint constraints of a step from the Joint components, and stores their impulses afterwards."""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Bools, Float64s, Float64s2D, Float64s3D, Int32s, Int64s, Int64s2D, Record
from ...maths import mat, vec
from ...maths.hierarchy import Nodes, world_pose
from ...maths.rotations import quat
from ...maths.vec import ZERO, Vec3, add, load, store, sub
from ...native.jit import inline, kernel
from ..body_record import BODY
from ..collision.broad_phase import PAIR
from ..collision.manifolds import clear_manifold
from ..collision.shapes import SHAPE, STATIC
from .bodies import RigidBodies
from .joint_solver import BALL, FIXED, JOINT_CONSTRAINT, LOWER, MOTOR, ROW_COUNTS, UPPER

WORLD = 0
"""No entity has this id. As a joint's end, it stands for the world."""
_MOVER, _BASE = 0, 1


class Joints(NamedTuple):
    """The columns of all joints. In `ends`, `slots` and `frames`, the mover comes first and then the base."""

    kind: Int64s
    ends: Int64s2D
    slots: Int64s2D
    frames: Float64s3D
    low: Float64s
    high: Float64s
    motor_speed: Float64s
    motor_force: Float64s
    collide: Bools
    position: Float64s
    impulse: Float64s2D
    seen: Float64s2D


class SlotOwners(NamedTuple):
    """How to get from a slot to its entity and its body."""

    entity: Int64s
    body_row_of: Int64s


@inline
def _read_end(end: Record, joints: Joints, row: int, side: int, nodes: Nodes, owners: SlotOwners) -> int:
    """Write an end's frame in the world. Returns the entity whose colliders it belongs to, or -1 if it is gone."""
    entity, slot, frame = joints.ends[row, side], joints.slots[row, side], joints.frames[row, side]
    position, rotation, end.body = ZERO, quat.IDENTITY, STATIC
    if entity != WORLD:
        if slot < 0 or owners.entity[slot] != entity or nodes.row_of[slot] < 0:
            return -1
        position, rotation, _ = world_pose(nodes, slot)
        while slot >= 0 and owners.body_row_of[slot] < 0:
            slot = nodes.parent[slot]
        if slot >= 0:
            end.body, entity = owners.body_row_of[slot] + 1, owners.entity[slot]
    store(end.arm, add(position, quat.rotate(rotation, load(frame))))
    quat.store(end.rotation, quat.multiply(rotation, quat.load(frame[3:])))
    return int(entity)


@inline
def _fingerprint(end: Record, columns: RigidBodies) -> float:
    """A number that changes when an end that the solver does not move is moved."""
    if end.body != STATIC and not columns.kinematic[end.body - 1]:
        return 0.0
    return vec.dot(load(end.arm), (1.0, 1.618, 2.718)) + vec.dot(load(end.rotation), (3.142, 1.414, 2.236))


@inline
def pair_key(a: int, b: int) -> int:
    return min(a, b) << 32 ^ max(a, b)


@kernel
def read_joints(
    constraints: Annotated[Array, JOINT_CONSTRAINT],
    edges: Int64s2D,
    keys: Int64s,
    joints: Joints,
    columns: RigidBodies,
    nodes: Nodes,
    owners: SlotOwners,
) -> tuple[int, int]:
    """List the joints whose ends both exist, and wake the bodies of any that has changed.

    Returns how many constraints there are, and how many keys of bodies that must not collide.
    """
    count, key_count = 0, 0
    for row in range(len(joints.kind)):
        constraint = constraints[count]
        mover = _read_end(constraint.mover, joints, row, _MOVER, nodes, owners)
        base = _read_end(constraint.base, joints, row, _BASE, nodes, owners)
        constraint.row, constraint.kind, constraint.position = row, joints.kind[row], joints.position[row]
        constraint.motor_speed, constraint.motor_force = joints.motor_speed[row], joints.motor_force[row]
        constraint.low, constraint.high, constraint.rows = (
            joints.low[row],
            max(joints.high[row], joints.low[row]),
            ROW_COUNTS[constraint.kind],
        )
        if constraint.kind in (BALL, FIXED):
            constraint.low, constraint.high = 0.0, 0.0
        constraint.has_free_row = constraint.low < constraint.high

        whole = mover >= 0 and base >= 0
        anchors = (
            _fingerprint(constraint.mover, columns) + 1.732 * _fingerprint(constraint.base, columns) if whole else 0.0
        )
        now = (
            1.0 + whole + 2 * joints.collide[row],
            anchors,
            constraint.low,
            constraint.high,
            constraint.motor_speed,
            constraint.motor_force,
        )
        changed = whole and constraint.motor_speed * constraint.motor_force != 0
        for k in range(len(now)):
            changed, joints.seen[row, k] = changed or joints.seen[row, k] != now[k], now[k]
        for body in (constraint.mover.body, constraint.base.body):
            if changed and body != STATIC:
                columns.sleeping[body - 1], columns.still_for[body - 1] = False, 0.0
        if whole and constraint.mover.body != constraint.base.body:
            edges[count, 0], edges[count, 1], count = constraint.mover.body, constraint.base.body, count + 1
            keys[key_count] = pair_key(mover, base)
            key_count += not joints.collide[row]
    return count, key_count


@kernel
def filter_jointed_pairs(
    pairs: Annotated[Array, PAIR], shapes: Annotated[Array, SHAPE], keys: Int64s, stale: Int32s
) -> int:
    """Clear the pairs whose bodies a joint connects, and take them off `stale`. Returns how many remain."""
    for pair in pairs:
        a, b = shapes[pair.a], shapes[pair.b]
        key, low, high = pair_key(a.owner or a.entity, b.owner or b.entity), 0, len(keys) - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
        if keys[low] == key and not pair.sensor:
            clear_manifold(pair, a, b, 0.0)
            pair.fresh_until = -1.0
        elif pair.fresh_until < 0:
            pair.fresh_until = 0.0
    kept = 0
    for index in stale:
        stale[kept] = index
        kept += pairs[index].fresh_until >= 0
    return kept


@inline
def _prepare_end(end: Record, body: Record) -> Vec3:
    """Turn an end's place in the world into an arm. Returns the centre that it is measured from."""
    center = load(body.center) if end.body != STATIC else load(end.arm)
    store(end.arm, sub(load(end.arm), center))
    end.inverse_mass = body.inverse_mass
    mat.store(end.inverse_inertia, mat.load(body.inverse_inertia))
    return center


@kernel
def begin_joints(
    constraints: Annotated[Array, JOINT_CONSTRAINT], joints: Joints, bodies: Annotated[Array, BODY], ratio: float
) -> int:
    """Keep the constraints that have an awake body, ready for the solver. Returns how many those are."""
    count = 0
    for index in range(len(constraints)):
        base, mover = bodies[constraints[index].base.body], bodies[constraints[index].mover.body]
        if (base.awake and base.dynamic) or (mover.awake and mover.dynamic):
            constraints[count] = constraints[index]
            constraint, count = constraints[count], count + 1
            store(constraint.apart, sub(_prepare_end(constraint.mover, mover), _prepare_end(constraint.base, base)))
            impulse = constraint.impulse
            for k in range(len(impulse)):
                impulse[k] = joints.impulse[constraint.row, k] * ratio * (constraint.has_free_row or k < MOTOR)
            if constraint.has_free_row:
                impulse[constraint.rows - 1] = impulse[MOTOR] + impulse[LOWER] - impulse[UPPER]
    return count


@kernel
def end_joints(constraints: Annotated[Array, JOINT_CONSTRAINT], joints: Joints) -> None:
    for constraint in constraints:
        sound = abs(constraint.position) < 1e30
        for k in range(len(constraint.impulse)):
            sound &= abs(constraint.impulse[k]) < 1e30
        for k in range(len(constraint.impulse)):
            joints.impulse[constraint.row, k] = constraint.impulse[k] if sound else 0.0
        if sound and constraint.kind not in (BALL, FIXED):
            joints.position[constraint.row] = constraint.position
