"""The narrow phase for every other pairing: capsules, hulls, and the triangles of meshes.

Each shape is a convex set of points, its core, rounded by a radius. GJK finds the normal between
the cores, and the faces that meet there give the points.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float64s2D, Int32s, Record
from ...maths import mat, vec
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, length, load, neg, scale, store, sub
from ...native.jit import inline, kernel, subroutine
from .box_contacts import axes_of, box_face
from .broad_phase import PairList
from .clipping import MAX_CORNERS, Faces, clip_faces
from .convex_hull import MAX_VERTICES
from .gjk import Polytope, empty_polytope, separate, support_point
from .manifolds import FOUND_GAP, OTHERS, clear_manifold, clearance_of, method_for, update_manifold
from .shape_geometry import face_normal, to_local, to_world, vertex_of
from .shapes import BOX, CAPSULE, CONVEX, FAR, MESH, PLANE, SHAPE, SPHERE
from .solids import Solids, solid_of
from .speculative import MAX_ADVANCES, advance, margin_of, may_touch, relative_motion

_LEVEL = 1e-4
"""Directions whose sine is below this count as the same."""


class Cores(NamedTuple):
    of_a: Float64s2D
    of_b: Float64s2D
    polytope: Polytope


def empty_cores() -> Cores:
    return Cores(np.zeros((MAX_VERTICES, 3)), np.zeros((MAX_VERTICES, 3)), empty_polytope())


@subroutine
def _core(shape: Record, solids: Solids, part: int, points: Array) -> int:
    """Write a shape's core, relative to its position, and count it. A triangle adds the corners beyond its edges."""
    solid, axes, half = solid_of(solids.index, shape.solid), axes_of(shape.rotation), load(shape.half)
    count = (1, 2, 8, solid.vertices, 3, 1)[shape.kind]
    for k in range(6 if shape.kind == MESH else count):
        point = vec.times(half, (1.0 - (k & 2), 1.0 - 2 * (k & 1), 1.0 - (k & 4) / 2))
        if shape.kind == CONVEX:
            point = vertex_of(shape, solids, solid, k)
        elif shape.kind == MESH:
            corners = solids.triangles[solid.first_triangle + part]
            point = vertex_of(shape, solids, solid, corners[k] if corners[k] >= 0 else corners[k - 3])
        store(points[k], mat.apply_transposed(axes, point))
    return int(count)


@subroutine
def _face(shape: Record, solids: Solids, core: Array, shift: Vec3, direction: Vec3, corners: Array) -> tuple[int, Vec3]:
    """Write the face, edge or point of a core that leads along `direction`. Returns its count and normal."""
    if shape.kind == BOX:
        return 4, box_face(axes_of(shape.rotation), load(shape.half), shift, direction, corners)
    if shape.kind != CONVEX:
        for k in range(len(core)):
            store(corners[k], add(load(core[k]), shift))
        normal = direction
        if shape.kind == MESH:
            normal = _facing(core, direction)
        elif shape.kind == CAPSULE:
            axis = to_world(shape, UP)
            normal = vec.unit(along(direction, axis, -dot(direction, axis)), ZERO)
        return 0 if shape.kind == PLANE else len(core), normal

    solid, local, leader = (
        solid_of(solids.index, shape.solid),
        to_local(shape, direction),
        support_point(core, direction),
    )
    chosen, best = solids.faces[solid.first_face], -FAR
    for face in solids.faces[solid.first_face : solid.first_face + solid.faces]:
        normal = face_normal(shape, face)
        first = load(core[solids.corners[solid.first_corner + face.first]])
        # Only a face that has the leading vertex can touch.
        score = dot(normal, local) - 2 * (dot(sub(first, leader), to_world(shape, normal)) > 1e-3 * shape.thickness)
        if score > best:
            chosen, best = face, score
    count = min(chosen.count, MAX_CORNERS)
    for k in range(count):
        corner = solids.corners[solid.first_corner + chosen.first + k * chosen.count // count]
        store(corners[k], add(load(core[corner]), shift))
    return count, to_world(shape, face_normal(shape, chosen))


@inline
def _facing(triangle: Array, direction: Vec3) -> Vec3:
    first = load(triangle[0])
    normal = vec.unit(cross(sub(load(triangle[1]), first), sub(load(triangle[2]), first)), UP)
    return normal if dot(normal, direction) >= 0 else neg(normal)


@subroutine
def _is_inner_edge(points: Array, front: Vec3, outward: Vec3) -> bool:
    """Whether a contact is on an edge or a corner that the neighbouring triangles cover.

    Taken alone, a triangle has sharp edges, on which a body that slides over a mesh would trip.
    """
    if length(sub(outward, front)) < _LEVEL:
        return False
    leader, flat = support_point(points[:3], outward), True
    for k in range(3):
        start, end, beyond = load(points[k]), load(points[(k + 1) % 3]), sub(load(points[k + 3]), leader)
        slack = _LEVEL * length(sub(end, start))
        leads_at_start, leads_at_end = dot(sub(leader, start), outward) < slack, dot(sub(leader, end), outward) < slack
        leads_opposite = dot(sub(leader, load(points[(k + 2) % 3])), outward) < slack
        if (leads_at_start and leads_at_end) or ((leads_at_start or leads_at_end) and not leads_opposite):
            is_border = vec.same(load(points[k + 3]), start)
            if not is_border and dot(beyond, outward) > _LEVEL * length(beyond):
                return True
            flat &= not is_border and abs(dot(beyond, front)) < 10 * _LEVEL * length(beyond)
    return flat


@inline
def _middle(core: Array) -> Vec3:
    total = ZERO
    for point in core:
        total = along(total, load(point), 1 / len(core))
    return total


@kernel
def collide_convex(
    stale: Int32s, pair_list: PairList, shapes: Annotated[Array, SHAPE], solids: Solids, faces: Faces, cores: Cores
) -> None:
    for index in stale:
        pair = pair_list.pairs[index]
        a, b = shapes[pair.a], shapes[pair.b]
        if method_for(a, b) != OTHERS:
            continue
        core_a = cores.of_a[: _core(a, solids, pair.part, cores.of_a)]
        core_b = cores.of_b[: _core(b, solids, pair.part, cores.of_b)]
        motion, margin, start = relative_motion(a, b), margin_of(a, b), sub(load(b.position), load(a.position))
        time, later, gap, normal, shift, on_a = 0.0, 0.0, 0.0, neg(to_world(b, UP)), start, ZERO
        for _ in range(MAX_ADVANCES):
            time, shift = later, along(start, motion, later)
            if b.kind == PLANE:
                on_a = support_point(core_a, normal)
                gap = dot(sub(shift, on_a), normal)
            else:
                gap, normal, on_a = separate(core_a, core_b, shift, cores.polytope)
            gap -= a.radius + b.radius
            later = advance(time, gap, normal, motion, margin)
            if later == time:
                break
        if not may_touch(time, gap, normal, motion, margin):
            clear_manifold(pair, a, b, clearance_of(gap, time, a, b))
            continue

        covered = False
        if b.kind == MESH and not pair.sensor:
            front = _facing(core_b, sub(_middle(core_a), add(load(core_b[0]), shift)))
            covered = _is_inner_edge(cores.of_b, front, neg(normal))
            normal = neg(front) if covered else normal
        count_a, normal_a = _face(a, solids, core_a, ZERO, normal, faces.of_a)
        count_b, normal_b = _face(b, solids, core_b, shift, neg(normal), faces.of_b)
        crossed = b.kind == CAPSULE and length(cross(to_world(a, UP), to_world(b, UP))) > 0.05
        count, limit = 0, max(gap, 0.0) + margin + length(motion) * (1 - time)
        if covered or not (a.kind == SPHERE or crossed):
            count = clip_faces(faces, (count_a, count_b), (normal_a, normal_b), (a.radius, b.radius), normal, limit)

        # Clipping may lose the nearest point, as it does beside a rounded edge. That point alone is then right.
        nearest = FAR
        for point in faces.found[:count]:
            nearest = min(nearest, point[FOUND_GAP])
        if not covered and abs(nearest - gap) > 0.1 * a.margin:
            store(faces.found[0], along(on_a, normal, a.radius))
            faces.found[0, FOUND_GAP], count = gap, 1
        if count:
            update_manifold(pair, pair_list.manifolds[index], a, b, faces.found, count, normal, scale(motion, time))
        else:
            clear_manifold(pair, a, b, 0.0)
