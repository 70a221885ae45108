"""Colliders as the kernels see them: scaled, and placed in the world."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, Record, record
from ..hierarchy import Nodes, world_pose
from ..jit import inline, kernel, subroutine
from ..maths import mat, quat, vec
from ..maths.vec import (
    ONE,
    ZERO,
    Vec3,
    absolute,
    add,
    along,
    highest,
    length,
    load,
    lowest,
    scale,
    store,
    sub,
)

SHAPE_NAMES = ("sphere", "box", "plane")
SPHERE, BOX, PLANE = range(3)

FAR = 1e30
STATIC = 0
"""The body that all colliders without a RigidBody belong to."""

# The narrow phase reads little more than the first 64 bytes, which are one cache line.
SHAPE = record(
    position="3f8",
    radius="f8",  # how far the surface lies beyond the core, which for a sphere is a point
    motion="3f4",  # where the body is expected to go in this step
    swing="f4",  # and how far its turning may move the surface
    margin="f4",  # a contact is kept when it is this near to touching
    body="i4",
    kind="i1",
    present="?",  # false without a Transform
    moved="?",  # since the last step
    active="?",  # it moved, or its body is awake
    pushed="?",  # it moved, but not by the solver
    disturbed="?",  # something happened that its body should wake for
    renewed="?",  # its pairs are out of date
    dynamic="?",
    friction="f4",
    restitution="f4",
    rotation="4f8",
    half="3f8",  # of the core, along each of the shape's own axes
    reach="f8",  # the radius of a bounding sphere
    entity="i8",
    owner="i8",  # the body's entity
)


class Colliders(NamedTuple):
    """The columns of all colliders."""

    entity: Array
    slot: Array
    shape: Array
    radius: Array
    size: Array
    friction: Array
    restitution: Array


@inline
def place(shape: Record, colliders: Colliders, row: int, nodes: Nodes) -> tuple[bool, bool]:
    """Write one collider's pose and dimensions. Returns whether it moved, and whether it was resized."""
    position, rotation, stretch = world_pose(nodes, colliders.slot[row])
    kind, half, radius = colliders.shape[row], ZERO, 0.0
    if kind == SPHERE:
        radius = colliders.radius[row] * vec.largest(absolute(stretch))
    elif kind == BOX:
        half = scale(absolute(vec.times(load(colliders.size[row]), stretch)), 0.5)
    resized = (kind != shape.kind) | (radius != shape.radius) | (not vec.same(half, load(shape.half)))
    moved = not vec.same(position, load(shape.position)) or rotation != quat.load(shape.rotation)
    shape.kind, shape.radius = kind, radius
    shape.reach = FAR if kind == PLANE else radius + length(half)
    store(shape.position, position)
    store(shape.half, half)
    quat.store(shape.rotation, rotation)
    return moved, resized


@kernel
def place_shapes(shapes: Array, colliders: Colliders, nodes: Nodes, body_row_of: Array, bodies: Array) -> int:
    """Bring the shapes up to date with their colliders. Returns how many have changed in any way."""
    changes = 0
    for row in range(len(shapes)):
        shape, slot = shapes[row], colliders.slot[row]
        owner = slot
        while owner >= 0 and body_row_of[owner] < 0:
            owner = nodes.parent[owner]
        shape.body = STATIC if owner < 0 else body_row_of[owner] + 1
        body = bodies[shape.body]
        present = nodes.row_of[slot] >= 0
        moved, resized = place(shape, colliders, row, nodes) if present else (False, False)

        shape.renewed = (
            (shape.entity != colliders.entity[row])
            | (shape.owner != body.entity)
            | (shape.dynamic != body.dynamic)
            | (shape.present != present)
        )
        friction, restitution = np.float32(colliders.friction[row]), np.float32(colliders.restitution[row])
        altered = shape.renewed | resized | (friction != shape.friction)
        shape.entity, shape.owner, shape.dynamic = colliders.entity[row], body.entity, body.dynamic
        shape.present, shape.friction, shape.restitution = present, friction, restitution
        shape.moved = moved | altered
        shape.pushed = altered | (moved & (not (body.dynamic & body.awake))) | (body.awake & (not body.dynamic))
        shape.active = shape.moved | body.awake
        shape.disturbed |= shape.pushed
        # A collider on a child entity may have moved within its body.
        body.reshaped |= altered | (moved & (owner != slot))
        changes += shape.active | shape.disturbed
    return changes


@subroutine
def bounds(shape: Record) -> tuple[Vec3, Vec3]:
    """The lowest and highest corners of a box around the shape, with sides along the world's axes."""
    center = load(shape.position)
    if shape.kind == SPHERE:
        return along(center, ONE, -shape.radius), along(center, ONE, shape.radius)
    r = quat.to_matrix(quat.load(shape.rotation))
    if shape.kind == PLANE:
        # All of space, unless the normal lies along an axis.
        low, high, normal = scale(ONE, -FAR), scale(ONE, FAR), mat.transpose(r)[1]
        for k in range(3):
            if length(sub(absolute(normal), vec.axis(k, 1.0))) < 1e-12:
                face, others = vec.axis(k, center[k]), sub(ONE, vec.axis(k, 1.0))
                if normal[k] > 0:
                    high = along(face, others, FAR)
                else:
                    low = along(face, others, -FAR)
        return low, high
    extent = mat.apply((absolute(r[0]), absolute(r[1]), absolute(r[2])), load(shape.half))
    extent = along(extent, ONE, shape.radius)
    return sub(center, extent), add(center, extent)


@inline
def swept_bounds(shape: Record) -> tuple[Vec3, Vec3]:
    """A box around everywhere that the shape may touch in this step."""
    low, high = bounds(shape)
    motion, spare = vec.wide(shape.motion), shape.swing + shape.margin * 0.5
    return along(add(low, lowest(motion, ZERO)), ONE, -spare), along(add(high, highest(motion, ZERO)), ONE, spare)


@inline
def thickness(shape: Record) -> float:
    """The radius of the largest ball inside the shape."""
    return float(shape.radius + vec.smallest(load(shape.half)))
