"""Ray casts and sphere casts against shapes. One that starts inside a shape does not hit it."""

from typing import Annotated

from ...core.arrays import Array, Bools, Record
from ...maths import vec
from ...maths.hierarchy import Nodes
from ...maths.triangle import from_triangle, ray_triangle
from ...maths.vec import ONE, UP, Vec3, along, cross, dot, length, load, neg, scale, sub
from ...native.jit import inline, kernel, subroutine
from .distance import nearest_surface
from .shape_geometry import corners_of, node_box, to_local, to_world
from .shapes import FAR, MESH, SHAPE, Colliders, is_complete, place
from .solids import Solids, solid_of
from .triangle_mesh import skip_node

MISS = (FAR, UP)
_TOUCHING = 1e-9
_MAX_ADVANCES = 64


@inline
def _crosses_box(origin: Vec3, direction: Vec3, half: Vec3, limit: float) -> bool:
    """A ray is in a box while it is between all three pairs of faces."""
    enter, leave = 0.0, limit
    for k in range(3):
        if direction[k] == 0:
            leave = leave if abs(origin[k]) <= half[k] else -1.0
        else:
            middle, spread = -origin[k] / direction[k], half[k] / abs(direction[k])
            enter, leave = max(enter, middle - spread), min(leave, middle + spread)
    return enter <= leave


@subroutine
def _cast_at_triangle(a: Vec3, b: Vec3, c: Vec3, origin: Vec3, direction: Vec3, radius: float) -> tuple[float, Vec3]:
    if radius == 0:
        normal = vec.unit(cross(sub(b, a), sub(c, a)), UP)
        return ray_triangle(origin, direction, a, b, c)[0], neg(normal) if dot(normal, direction) > 0 else normal
    distance = 0.0
    for _ in range(_MAX_ADVANCES):
        away = from_triangle(along(origin, direction, distance), a, b, c)
        gap, normal = length(away) - radius, vec.unit(away, UP)
        if dot(direction, normal) >= 0 or (distance == 0 and gap < -_TOUCHING):
            break
        if gap < _TOUCHING:
            return distance, normal
        distance -= gap / dot(direction, normal)
    return MISS


@subroutine
def _cast_at_mesh(shape: Record, solids: Solids, origin: Vec3, direction: Vec3, radius: float) -> tuple[float, Vec3]:
    solid = solid_of(solids.index, shape.solid)
    origin, direction = to_local(shape, sub(origin, load(shape.position))), to_local(shape, direction)
    (nearest, normal), node = MISS, 1
    while node:
        middle, half = node_box(shape, solids, solid, node)
        near = half[0] >= 0 and _crosses_box(sub(origin, middle), direction, along(half, ONE, radius + 1e-9), nearest)
        if near and node < solid.leaves:
            node *= 2
            continue
        if near:
            a, b, c = corners_of(shape, solids, solid, node - solid.leaves)
            distance, facing = _cast_at_triangle(a, b, c, origin, direction, radius)
            if distance < nearest:
                nearest, normal = distance, facing
        node = skip_node(node)
    return nearest, to_world(shape, normal)


@subroutine
def cast_at(shape: Record, solids: Solids, origin: Vec3, direction: Vec3, radius: float) -> tuple[float, Vec3]:
    """How far a ball can go along a unit direction, and the normal where it stops.

    A convex shape lies wholly behind the plane at its nearest point, so the ball can go on to that
    plane. This is Newton's method on the distance, and ends in a few steps.
    """
    if shape.kind == MESH:
        return _cast_at_mesh(shape, solids, origin, direction, radius)
    distance = 0.0
    for _ in range(_MAX_ADVANCES):
        gap, normal = nearest_surface(shape, solids, along(origin, direction, distance), FAR)
        gap, closing = gap - radius, -dot(direction, normal)
        if closing <= 0 or (distance == 0 and gap < -_TOUCHING):
            break
        # Stopping just short keeps the point outside, where the normal is that of the way in.
        short = _TOUCHING * max(distance * 1e-3, 1.0)
        if gap < 2 * short:
            return distance + max(gap, 0.0) / max(closing, 1e-3), normal
        distance += (gap - short) / closing
    return MISS


@kernel
def cast_ball(
    colliders: Colliders,
    nodes: Nodes,
    solids: Solids,
    scratch: Annotated[Array, SHAPE],
    skip: Bools,
    ray: tuple[Vec3, Vec3, float, float],
) -> tuple[int, float, Vec3]:
    """The row of the first collider in the way, or -1, with the distance and the normal.

    `ray` is the origin, the direction, the ball's radius and the greatest distance.
    """
    (origin, direction, radius, limit), shape, found, normal = ray, scratch[0], -1, UP
    for row in range(len(colliders.slot)):
        complete = is_complete(colliders, row, solids.index)
        if skip[row] or nodes.row_of[colliders.slot[row]] < 0 or not complete:
            continue
        place(shape, colliders, row, nodes, solids.index)
        line = sub(load(shape.position), origin)
        if length(sub(line, scale(direction, dot(line, direction)))) <= shape.reach + radius:
            distance, outward = cast_at(shape, solids, origin, direction, radius)
            if distance <= limit and distance < FAR:
                found, limit, normal = row, distance, outward
    return found, limit, normal
