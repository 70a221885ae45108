"""The narrow phase for a box against a box or a plane, by the separating axis theorem."""

from typing import Annotated

from ...core.arrays import Array, Int32s
from ...maths import mat, vec
from ...maths.mat import Mat3
from ...maths.rotations import quat
from ...maths.vec import UP, ZERO, Vec3, absolute, along, cross, dot, length, load, neg, scale, store, sub
from ...native.jit import inline, kernel, subroutine
from .broad_phase import PairList
from .clipping import Faces, clip_faces
from .manifolds import BOXES, clear_manifold, clearance_of, method_for, update_manifold
from .shapes import FAR, PLANE, SHAPE
from .speculative import MAX_ADVANCES, advance, margin_of, may_touch, relative_motion

_PREFER_FACES = 1e-4
"""Two edges must be this much further apart than any face, or a resting box would flicker between them."""


@inline
def _extent(axes: Mat3, half: Vec3, direction: Vec3) -> float:
    return dot(absolute(mat.apply(axes, direction)), half)


@subroutine
def separate_boxes(axes_a: Mat3, half_a: Vec3, axes_b: Mat3, half_b: Vec3, offset: Vec3) -> tuple[float, Vec3]:
    """The widest gap along any face normal or any cross product of two edges, and its axis from a to b."""
    widest, normal = -FAR, UP
    for k in range(15):
        axis = axes_a[k] if k < 3 else axes_b[k - 3] if k < 6 else cross(axes_a[k // 3 - 2], axes_b[k % 3])
        size = length(axis)
        if size > 1e-3:
            axis = scale(axis, (1.0 if dot(offset, axis) >= 0 else -1.0) / size)
            gap = dot(offset, axis) - _extent(axes_a, half_a, axis) - _extent(axes_b, half_b, axis)
            if gap > widest + (_PREFER_FACES if k >= 6 else 1e-9):
                widest, normal = gap, axis
    return widest, normal


@subroutine
def box_face(axes: Mat3, half: Vec3, center: Vec3, direction: Vec3, corners: Array) -> Vec3:
    """Write the four corners of the face that looks most nearly along `direction`. Returns its normal."""
    local = mat.apply(axes, direction)
    most = vec.largest(absolute(local))
    k = 0 if abs(local[0]) == most else 1 if abs(local[1]) == most else 2
    normal = axes[k] if local[k] > 0 else neg(axes[k])
    u, v = scale(axes[(k + 1) % 3], half[(k + 1) % 3]), scale(axes[(k + 2) % 3], half[(k + 2) % 3])
    for corner in range(4):
        across = along(along(center, normal, half[k]), u, 1.0 if corner < 2 else -1.0)
        store(corners[corner], along(across, v, 1.0 if 0 < corner < 3 else -1.0))
    return normal


@inline
def axes_of(rotation: Array) -> Mat3:
    return mat.transpose(quat.to_matrix(quat.load(rotation)))


@kernel
def collide_boxes(stale: Int32s, pair_list: PairList, shapes: Annotated[Array, SHAPE], faces: Faces) -> None:
    for index in stale:
        pair = pair_list.pairs[index]
        a, b = shapes[pair.a], shapes[pair.b]
        if method_for(a, b) != BOXES:
            continue
        axes_a, axes_b, half_a, half_b = axes_of(a.rotation), axes_of(b.rotation), load(a.half), load(b.half)
        motion, margin = relative_motion(a, b), margin_of(a, b)
        time, later, gap, normal, offset = 0.0, 0.0, 0.0, neg(axes_b[1]), ZERO
        for _ in range(MAX_ADVANCES):
            time, offset = later, along(sub(load(b.position), load(a.position)), motion, later)
            if b.kind == PLANE:
                gap = dot(offset, normal) - _extent(axes_a, half_a, normal)
            else:
                gap, normal = separate_boxes(axes_a, half_a, axes_b, half_b, offset)
            later = advance(time, gap, normal, motion, margin)
            if later == time:
                break
        if not may_touch(time, gap, normal, motion, margin):
            clear_manifold(pair, a, b, clearance_of(gap, time, a, b))
            continue

        # A plane has no extent, so this leaves its own position as the first corner.
        normal_a = box_face(axes_a, half_a, ZERO, normal, faces.of_a)
        normal_b = box_face(axes_b, half_b, offset, neg(normal), faces.of_b)
        counts, limit = (4, 0 if b.kind == PLANE else 4), max(gap, 0.0) + margin + length(motion) * (1 - time)
        count = clip_faces(faces, counts, (normal_a, normal_b), (0.0, 0.0), normal, limit)
        if count:
            update_manifold(pair, pair_list.manifolds[index], a, b, faces.found, count, normal, scale(motion, time))
        else:
            clear_manifold(pair, a, b, 0.0)
