"""Colliders as the kernels see them: scaled, and placed in the world."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Bools, Float64s, Float64s2D, Int8s, Int64s, Record, record
from ...maths import vec
from ...maths.hierarchy import Nodes, world_pose
from ...maths.rotations import quat
from ...maths.vec import ZERO, absolute, length, load, scale, store, sub
from ...native.jit import inline, kernel
from ..body_record import BODY
from .solids import SOLID, solid_of

SHAPE_NAMES = ("sphere", "capsule", "box", "convex", "mesh", "plane")
SPHERE, CAPSULE, BOX, CONVEX, MESH, PLANE = range(6)

FAR = 1e30
STATIC = 0
"""The body that all colliders without a RigidBody belong to."""
TELEPORT_DISTANCE = 10.0
"""Adding this to a shape's odometer makes the narrow phase look at all its pairs again."""

SHAPE = record(
    expected="f8",  # what the odometer will read after this step
    odometer="f8",  # how far any point of the surface may have travelled, in all
    position="3f8",
    radius="f8",  # how far the surface lies beyond the core, which is a point, a segment or a polyhedron
    body="i4",
    kind="i1",
    present="?",  # false without a Transform
    active="?",  # it moved, or its body is awake
    pushed="?",  # it moved, but not by the solver
    disturbed="?",  # something happened that its body should wake for
    renewed="?",  # its pairs are out of date
    dynamic="?",
    trigger="?",
    margin="f4",  # a contact is kept when it is this near to touching
    motion="3f4",  # where the body is expected to go in this step
    swing="f4",  # and how far its turning may move the surface
    lever="3f4",  # from the body's centre of mass
    friction="f4",
    rotation="4f8",
    half="3f8",  # of a box around the core, along the shape's own axes
    stretch="3f8",  # of a hull or a mesh
    reach="f8",  # the radius of a bounding sphere
    thickness="f8",  # and of the largest ball inside
    solid="i8",
    entity="i8",
    owner="i8",  # the body's entity
    layer="u4",
    mask="u4",
    restitution="f4",
)


class Colliders(NamedTuple):
    """The columns of all colliders."""

    entity: Int64s
    slot: Int64s
    shape: Int8s
    radius: Float64s
    height: Float64s
    size: Float64s2D
    solid_key: Int64s
    friction: Float64s
    restitution: Float64s
    trigger: Bools
    layer: Int64s
    mask: Int64s


class ShapeSummary(NamedTuple):
    changes: int
    has_restitution: bool
    meshes: bool
    unknown_solids: bool
    """If so, nothing was changed: add them to the library and try again."""


@inline
def is_complete(colliders: Colliders, row: int, index: Array) -> bool:
    """Whether a collider has the solid that its shape needs. Clips and raw columns can change a shape unchecked."""
    kind, key = colliders.shape[row], colliders.solid_key[row]
    if key == 0:
        return bool(SPHERE <= kind <= BOX or kind == PLANE)
    return bool(kind == (MESH if solid_of(index, key).leaves else CONVEX))


@inline
def place(shape: Record, colliders: Colliders, row: int, nodes: Nodes, index: Array) -> tuple[float, bool]:
    """Write one collider's pose and dimensions. Returns how far it moved, and whether it was resized."""
    position, rotation, signed = world_pose(nodes, colliders.slot[row])
    kind, half, radius, stretch = colliders.shape[row], ZERO, 0.0, absolute(signed)
    key, core = 0, 0.0
    if kind == SPHERE:
        radius = colliders.radius[row] * vec.largest(stretch)
    elif kind == CAPSULE:
        radius = colliders.radius[row] * max(stretch[0], stretch[2])
        half = (0.0, max(0.5 * colliders.height[row] * stretch[1] - radius, 0.0), 0.0)
    elif kind == BOX:
        half = scale(vec.times(load(colliders.size[row]), stretch), 0.5)
        core = vec.smallest(half)
    elif kind != PLANE:
        key = colliders.solid_key[row]
        solid = solid_of(index, key)
        half, core = vec.times(load(solid.half), stretch), solid.thickness * vec.smallest(stretch)
    same_size = vec.same(half, load(shape.half)) & vec.same(signed, load(shape.stretch))
    resized = (kind != shape.kind) | (radius != shape.radius) | (key != shape.solid) | (not same_size)
    if resized:
        shape.kind, shape.radius, shape.solid, shape.thickness = kind, radius, key, radius + core
        shape.reach = FAR if kind == PLANE else radius + length(half)
        shape.margin = min(max(0.1 * shape.thickness, 0.004), 0.02)
        store(shape.half, half)
        store(shape.stretch, signed)

    distance, before = 0.0, quat.load(shape.rotation)
    if not vec.same(position, load(shape.position)) or rotation != before:
        x, y, z, _ = quat.multiply(rotation, quat.inverse(before))
        distance = length(sub(position, load(shape.position))) + 1e-12
        distance += 0.0 if kind == SPHERE else 3 * (shape.reach - radius) * length((x, y, z))
        store(shape.position, position)
        quat.store(shape.rotation, rotation)
    return distance, resized


@kernel
def place_shapes(
    shapes: Annotated[Array, SHAPE],
    colliders: Colliders,
    nodes: Nodes,
    body_row_of: Int64s,
    bodies: Annotated[Array, BODY],
    index: Annotated[Array, SOLID],
) -> tuple[int, bool, bool, bool]:
    """Bring the shapes up to date with their colliders. Returns the fields of a ShapeSummary."""
    for key in colliders.solid_key:
        if key and solid_of(index, key).key != key:
            return 0, False, False, True
    changes, has_restitution, meshes = 0, False, False
    for row in range(len(shapes)):
        shape, slot, kind = shapes[row], colliders.slot[row], colliders.shape[row]
        owner = slot
        while owner >= 0 and body_row_of[owner] < 0:
            owner = nodes.parent[owner]
        shape.body = STATIC if owner < 0 else body_row_of[owner] + 1
        body = bodies[shape.body]
        present = nodes.row_of[slot] >= 0 and is_complete(colliders, row, index)
        renewed = (
            (shape.entity != colliders.entity[row])
            | (shape.kind != kind)
            | (shape.owner != body.entity)
            | (shape.dynamic != body.dynamic)
            | (shape.present != present)
            | (shape.trigger != colliders.trigger[row])
            | (shape.layer != colliders.layer[row])
            | (shape.mask != colliders.mask[row])
        )
        distance, resized = place(shape, colliders, row, nodes, index) if present else (0.0, False)
        friction, moved = np.float32(colliders.friction[row]), distance != 0
        altered = renewed | resized | (friction != shape.friction)
        if altered:
            shape.entity, shape.owner, shape.dynamic = colliders.entity[row], body.entity, body.dynamic
            shape.trigger, shape.layer, shape.mask = colliders.trigger[row], colliders.layer[row], colliders.mask[row]
            shape.present, shape.friction = present, friction
        shape.restitution = colliders.restitution[row]
        shape.renewed = renewed | ((kind == MESH) & (moved | resized))
        shape.pushed = altered | (body.awake & (not body.dynamic)) | (moved & (not (body.dynamic & body.awake)))
        shape.active = altered | moved | body.awake
        shape.disturbed |= shape.pushed
        shape.odometer += distance if distance < TELEPORT_DISTANCE and not shape.pushed else TELEPORT_DISTANCE
        # A collider on a child entity may have moved within its body.
        body.reshaped |= altered | (moved & (owner != slot))
        changes += shape.active | shape.disturbed
        has_restitution, meshes = has_restitution | (shape.restitution > 0), meshes | (kind == MESH)
    return changes, has_restitution, meshes, False
