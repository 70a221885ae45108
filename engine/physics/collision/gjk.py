"""The distance between two convex sets of points (Gilbert, Johnson and Keerthi), or their overlap (EPA).

Both work on the set of differences b − a. Its point nearest to the origin gives the distance. If
it holds the origin, its nearest face gives the shortest way out.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float64s2D, Int64s2D, record
from ...maths import vec
from ...maths.triangle import nearest_on_triangle
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, length, load, neg, scale, store, sub
from ...native.jit import inline, subroutine

_ON_A, _WEIGHT = 3, 6
"""A vertex is a difference, then the point of a that it came from, then its barycentric weight."""
_MAX_VERTICES = 64
_TOUCHING = 1e-7
_FACE = record(corners="3i8", normal="3f8", distance="f8")


class Polytope(NamedTuple):
    vertices: Float64s2D
    faces: Annotated[Array, _FACE]
    horizon: Int64s2D


def empty_polytope() -> Polytope:
    capacity = 6 * _MAX_VERTICES
    return Polytope(np.zeros((_MAX_VERTICES, 7)), np.zeros(capacity, _FACE), np.zeros((3 * capacity, 2), np.int64))


@subroutine
def support_point(points: Array, direction: Vec3) -> Vec3:
    best = 0
    for k in range(1, len(points)):
        best = k if dot(load(points[k]), direction) > dot(load(points[best]), direction) else best
    return load(points[best])


@inline
def _support(a: Array, b: Array, shift: Vec3, direction: Vec3, vertex: Array) -> Vec3:
    on_a = support_point(a, neg(direction))
    difference = sub(add(support_point(b, direction), shift), on_a)
    store(vertex, difference)
    store(vertex[_ON_A:], on_a)
    return difference


@subroutine
def _blend(vertices: Array, i: int, j: int, k: int) -> tuple[Vec3, Vec3, Vec3]:
    """The weights of a triangle's point nearest to the origin, that point, and its source on a."""
    u, v, w = nearest_on_triangle(load(vertices[i]), load(vertices[j]), load(vertices[k]))
    point = along(along(scale(load(vertices[i]), u), load(vertices[j]), v), load(vertices[k]), w)
    on_a = along(scale(load(vertices[i, _ON_A:]), u), load(vertices[j, _ON_A:]), v)
    return (u, v, w), point, along(on_a, load(vertices[k, _ON_A:]), w)


@inline
def _holds_origin(vertices: Array) -> bool:
    a, b, c, d = load(vertices[0]), load(vertices[1]), load(vertices[2]), load(vertices[3])
    volumes = dot(a, cross(b, c)), dot(b, cross(a, d)), dot(c, cross(d, a)), dot(d, cross(c, b))
    least = min(min(volumes[0], volumes[1]), min(volumes[2], volumes[3]))
    most = max(max(volumes[0], volumes[1]), max(volumes[2], volumes[3]))
    size = length(a) + length(b) + length(c) + length(d)
    tiny = 1e-13 * (size * size * size)
    return least > tiny or most < -tiny


@subroutine
def _shrink(vertices: Array, count: int) -> tuple[int, Vec3, Vec3]:
    """Keep only the vertices that the simplex's nearest point is made of."""
    last, chosen = count - 1, (0, max(count - 2, 0))
    weights, point, on_a = _blend(vertices, chosen[0], chosen[1], last)
    for k in range(2 if count == 4 else 0):
        other = _blend(vertices, k, k + 1, last)
        if dot(other[1], other[1]) < dot(point, point):
            (weights, point, on_a), chosen = other, (k, k + 1)
    for k in range(count):
        vertices[k, _WEIGHT] = weights[0] * (k == chosen[0]) + weights[1] * (k == chosen[1]) + weights[2] * (k == last)
    kept = 0
    for k in range(count):
        if vertices[k, _WEIGHT] > 0:
            for column in range(_WEIGHT):
                vertices[kept, column] = vertices[k, column]
            kept += 1
    return kept, point, on_a


@subroutine
def separate(a: Array, b: Array, shift: Vec3, work: Polytope) -> tuple[float, Vec3, Vec3]:
    """The signed distance from the hull of `a` to that of `b` + `shift`, its direction, and a's nearest point."""
    vertices = work.vertices
    point = _support(a, b, shift, sub(load(a[0]), add(load(b[0]), shift)), vertices[0])
    count, on_a = 1, load(vertices[0, _ON_A:])
    for _ in range(_MAX_VERTICES):
        square = dot(point, point)
        if square < _TOUCHING**2:
            return _expand(a, b, shift, work, count)
        if square - dot(point, _support(a, b, shift, neg(point), vertices[count])) < 1e-9 * square:
            break
        if count == 3 and _holds_origin(vertices):
            return _expand(a, b, shift, work, count + 1)
        count, nearer, nearer_on_a = _shrink(vertices, count + 1)
        if dot(nearer, nearer) >= square:
            break
        point, on_a = nearer, nearer_on_a
    return length(point), vec.unit(point, UP), on_a


@inline
def _add_face(work: Polytope, count: int, i: int, j: int, k: int, inside: Vec3) -> int:
    corner = load(work.vertices[i])
    normal = vec.unit(cross(sub(load(work.vertices[j]), corner), sub(load(work.vertices[k]), corner)), ZERO)
    face, flat = work.faces[count], dot(normal, normal) == 0
    normal = neg(normal) if dot(normal, sub(corner, inside)) < 0 else normal
    face.corners[0], face.corners[1], face.corners[2] = i, j, k
    store(face.normal, normal)
    face.distance = 1e30 if flat else dot(normal, corner)
    return count + 1


@subroutine
def _inflate(a: Array, b: Array, shift: Vec3, vertices: Array, count: int) -> Vec3:
    """Grow a simplex into a tetrahedron. If the differences are flat, returns their normal instead of zero."""
    while count < 4:
        first = load(vertices[0])
        edge = vec.unit(sub(load(vertices[1]), first), UP) if count > 1 else UP
        across = vec.perpendicular(edge)
        if count == 3:
            across = vec.unit(cross(edge, sub(load(vertices[2]), first)), across)
        for attempt in range(2 * (4 - count)):
            direction = scale((across, cross(edge, across), edge)[attempt // 2], 1.0 - 2 * (attempt % 2))
            if dot(sub(_support(a, b, shift, direction, vertices[count]), first), direction) > _TOUCHING:
                break
        else:
            return across
        count += 1
    return ZERO


@subroutine
def _expand(a: Array, b: Array, shift: Vec3, work: Polytope, count: int) -> tuple[float, Vec3, Vec3]:
    """Push the nearest face outwards until it is on the surface."""
    vertices, faces, horizon = work
    depth, normal, on_a = 0.0, UP, ZERO
    flat = _inflate(a, b, shift, vertices, count)
    if dot(flat, flat) > 0:
        return 0.0, flat, _blend(vertices, 0, min(count - 1, 1), min(count - 1, 2))[2]
    inside = scale(add(add(load(vertices[0]), load(vertices[1])), add(load(vertices[2]), load(vertices[3]))), 0.25)
    used = 0
    for k in range(4):
        used = _add_face(work, used, k, (k + 1) % 4, (k + 2) % 4, inside)

    for newest in range(4, _MAX_VERTICES):
        nearest = faces[0]
        for face in faces[:used]:
            nearest = face if face.distance < nearest.distance else nearest
        normal, corners = load(nearest.normal), nearest.corners
        point = _support(a, b, shift, normal, vertices[newest])
        depth, on_a = dot(point, normal), _blend(vertices, corners[0], corners[1], corners[2])[2]
        if depth - nearest.distance < _TOUCHING or used > len(faces) // 3:
            break
        # Remove the faces that the new point sees. The edges that only one of them had are the horizon.
        edges = 0
        for index in range(used - 1, -1, -1):
            face = faces[index]
            if dot(point, load(face.normal)) > face.distance + 1e-12:
                for k in range(3):
                    edges = _toggle(horizon, edges, face.corners[k], face.corners[(k + 1) % 3])
                used -= 1
                faces[index] = faces[used]
        for edge in horizon[: min(edges, len(faces) - used)]:
            used = _add_face(work, used, edge[0], edge[1], newest, inside)
    return -depth, neg(normal), on_a


@inline
def _toggle(edges: Array, count: int, i: int, j: int) -> int:
    i, j = min(i, j), max(i, j)
    for k in range(count):
        if edges[k, 0] == i and edges[k, 1] == j:
            edges[k, 0], edges[k, 1] = edges[count - 1, 0], edges[count - 1, 1]
            return count - 1
    edges[count, 0], edges[count, 1] = i, j
    return count + 1
