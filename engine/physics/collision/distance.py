"""The distance from any shape to a point. Simple shapes have a closed form."""

from ...core.arrays import Record
from ...maths import vec
from ...maths.triangle import from_triangle
from ...maths.vec import UP, ZERO, Vec3, absolute, cross, dot, highest, length, load, lowest, neg, scale, sub
from ...native.jit import inline, subroutine
from .shape_geometry import corners_of, face_normal, node_box, to_local, to_world, vertex_of
from .shapes import CONVEX, FAR, MESH, PLANE
from .solids import Solids, solid_of
from .triangle_mesh import skip_node


@inline
def distance_to_box(point: Vec3, half: Vec3) -> tuple[float, Vec3]:
    """The signed distance from a box's surface to a point in its frame, and the way out."""
    outside = sub(point, highest(lowest(point, half), neg(half)))
    distance = length(outside)
    if distance > 0:
        return distance, scale(outside, 1 / distance)
    depth = sub(half, absolute(point))
    least = vec.smallest(depth)
    k = 0 if depth[0] == least else 1 if depth[1] == least else 2
    return -least, vec.axis(k, 1.0 if point[k] >= 0 else -1.0)


@subroutine
def distance_to_primitive(shape: Record, offset: Vec3) -> tuple[float, Vec3]:
    """For a point at `offset` from a plane or a box. A capsule or a sphere is a box without width, rounded."""
    point = to_local(shape, offset)
    distance, outward = (point[1], UP) if shape.kind == PLANE else distance_to_box(point, load(shape.half))
    return distance - shape.radius, to_world(shape, outward)


@subroutine
def nearest_surface(shape: Record, solids: Solids, point: Vec3, limit: float) -> tuple[float, Vec3]:
    """The signed distance to a point in the world, and the direction in which it grows.

    A mesh has no inside, so its distance is never negative. Beyond `limit` it is FAR.
    """
    if shape.kind != MESH:
        return distance_to_convex(shape, solids, point)
    distance, outward = _from_mesh(shape, solids, to_local(shape, sub(point, load(shape.position))), limit)
    return distance, to_world(shape, outward)


@subroutine
def distance_to_convex(shape: Record, solids: Solids, point: Vec3) -> tuple[float, Vec3]:
    """The same for any shape but a mesh."""
    offset = sub(point, load(shape.position))
    if shape.kind != CONVEX:
        return distance_to_primitive(shape, offset)
    distance, outward = _from_hull(shape, solids, to_local(shape, offset))
    return distance, to_world(shape, outward)


@subroutine
def _from_hull(shape: Record, solids: Solids, point: Vec3) -> tuple[float, Vec3]:
    """Inside, the nearest plane decides. Outside, the nearest of the faces that can be seen."""
    solid = solid_of(solids.index, shape.solid)
    highest_plane, outward, nearest, line = -FAR, UP, FAR, ZERO
    for face in solids.faces[solid.first_face : solid.first_face + solid.faces]:
        corners = solids.corners[solid.first_corner + face.first :]
        normal, first = face_normal(shape, face), vertex_of(shape, solids, solid, corners[0])
        height = dot(sub(point, first), normal)
        if height > highest_plane:
            highest_plane, outward = height, normal
        for k in range(2, face.count if 0 < height < nearest else 0):
            b, c = vertex_of(shape, solids, solid, corners[k - 1]), vertex_of(shape, solids, solid, corners[k])
            away = from_triangle(point, first, b, c)
            if length(away) < nearest:
                nearest, line = length(away), away
    if highest_plane <= 0 or nearest < highest_plane + 1e-9:
        return highest_plane, outward
    return nearest, scale(line, 1 / nearest)


@subroutine
def _from_mesh(shape: Record, solids: Solids, point: Vec3, limit: float) -> tuple[float, Vec3]:
    solid = solid_of(solids.index, shape.solid)
    nearest, outward, node = FAR, UP, 1
    while node:
        middle, half = node_box(shape, solids, solid, node)
        near = half[0] >= 0 and length(highest(sub(absolute(sub(point, middle)), half), ZERO)) <= limit
        if near and node < solid.leaves:
            node *= 2
            continue
        if near:
            a, b, c = corners_of(shape, solids, solid, node - solid.leaves)
            away = from_triangle(point, a, b, c)
            if length(away) <= limit:
                nearest = limit = length(away)
                outward = vec.unit(away if nearest > 1e-12 else cross(sub(b, a), sub(c, a)), UP)
        node = skip_node(node)
    return nearest, outward
