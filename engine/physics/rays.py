"""Rays against shapes. A ray that starts inside a shape does not hit it."""

import math

from ..arrays import Array, Record
from ..hierarchy import Nodes
from ..jit import inline, kernel, subroutine
from ..maths import quat, vec
from ..maths.vec import UP, Vec3, along, dot, load, scale, sub
from .shapes import BOX, FAR, PLANE, Colliders, place

MISS = (FAR, UP)


@inline
def ray_sphere(origin: Vec3, direction: Vec3, radius: float) -> tuple[float, Vec3]:
    """Distance and normal. Working from the ray's nearest point keeps far hits precise."""
    middle = -dot(origin, direction)
    nearest = along(origin, direction, middle)
    square = radius * radius - dot(nearest, nearest)
    if square <= 0 or middle < math.sqrt(square):
        return MISS
    distance = middle - math.sqrt(square)
    return distance, scale(along(origin, direction, distance), 1 / radius)


@inline
def ray_box(origin: Vec3, direction: Vec3, half: Vec3) -> tuple[float, Vec3]:
    """The ray is in the box while it is between all three pairs of faces."""
    enter, leave, normal = -FAR, FAR, UP
    for k in range(3):
        if direction[k] == 0:
            if abs(origin[k]) > half[k]:
                return MISS
            continue
        facing = -1.0 if direction[k] > 0 else 1.0
        near = (facing * half[k] - origin[k]) / direction[k]
        leave = min(leave, (-facing * half[k] - origin[k]) / direction[k])
        if near > enter:
            enter, normal = near, vec.axis(k, facing)
    return (enter, normal) if 0 <= enter <= leave else MISS


@subroutine
def ray_shape(shape: Record, origin: Vec3, direction: Vec3) -> tuple[float, Vec3]:
    rotation = quat.load(shape.rotation)
    origin = quat.rotate(quat.inverse(rotation), sub(origin, load(shape.position)))
    direction = quat.rotate(quat.inverse(rotation), direction)
    if shape.kind == PLANE:
        distance, normal = (-origin[1] / direction[1], UP) if origin[1] >= 0 > direction[1] else MISS
    elif shape.kind == BOX:
        distance, normal = ray_box(origin, direction, load(shape.half))
    else:
        distance, normal = ray_sphere(origin, direction, shape.radius)
    return distance, quat.rotate(rotation, normal)


@kernel
def cast_ray(
    colliders: Colliders,
    nodes: Nodes,
    scratch: Array,
    skip: Array,
    origin: Vec3,
    direction: Vec3,
    limit: float,
) -> tuple[int, float, Vec3]:
    """The row of the first collider along a ray, or -1, with the distance and the normal."""
    shape, found, normal = scratch[0], -1, UP
    for row in range(len(colliders.slot)):
        if skip[row] or nodes.row_of[colliders.slot[row]] < 0:
            continue
        place(shape, colliders, row, nodes)
        line = sub(load(shape.position), origin)
        aside = along(line, direction, -dot(line, direction))
        if dot(aside, aside) <= shape.reach * shape.reach:
            distance, outward = ray_shape(shape, origin, direction)
            if distance <= limit and distance < FAR:
                found, limit, normal = row, distance, outward
    return found, limit, normal
