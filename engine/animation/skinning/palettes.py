"""Skin matrices: how each joint has moved since the mesh was bound to it, as seen from the skeleton's root."""

import math
from typing import NamedTuple

from ...core.arrays import Bools, Float32s3D, Float64s2D, Float64s3D, Int64s
from ...maths import affine, elementary, mat, vec
from ...maths.mat import Mat3
from ...maths.rotations import quat
from ...maths.vec import dot, wide
from ...native.jit import inline, kernel

MATRIX_TEXELS, DUAL_TEXELS = 3, 5
_POLAR_STEPS = 12


class Skeletons(NamedTuple):
    """The joints of all skeletons in a row. Skeleton s has those from `first[s]` to `first[s + 1]`."""

    first: Int64s
    entity: Int64s
    slot: Int64s
    rig: Int64s
    """For each skeleton, where its rig starts in the arrays that follow."""
    parents: Int64s
    inverse_binds: Float64s3D
    pivots: Float64s2D


@kernel
def fill_matrices(
    skeletons: Skeletons, roots: Int64s, entity_in: Int64s, world: Float32s3D, palette: Float32s3D
) -> None:
    """Each is root⁻¹ × joint × inverse bind. What hung on a despawned joint moves with the joint above it."""
    for number in range(len(roots)):
        to_root, first = affine.inverse(affine.load(world[roots[number]])), skeletons.first[number]
        for joint in range(first, skeletons.first[number + 1]):
            slot, in_rig = skeletons.slot[joint], skeletons.rig[number] + joint - first
            if slot >= 0 and entity_in[slot] == skeletons.entity[joint]:
                pose = affine.multiply(to_root, affine.load(world[slot]))
                moved = affine.multiply(pose, affine.load(skeletons.inverse_binds[in_rig]))
            elif skeletons.parents[in_rig] >= 0:
                moved = affine.load(palette[first + skeletons.parents[in_rig]])
            else:
                moved = affine.IDENTITY
            affine.store(palette[joint], moved)


@inline
def _squared_norm(m: Mat3) -> float:
    return dot(m[0], m[0]) + dot(m[1], m[1]) + dot(m[2], m[2])


@inline
def _nearest_rotation(m: Mat3) -> Mat3:
    """Newton's iteration for the polar factor: the mean of a matrix and its inverse transpose, at equal norms."""
    m = mat.scale(m, -1.0 if mat.determinant(m) < 0 else 1.0)
    for _ in range(_POLAR_STEPS):
        own = _squared_norm(m)
        # Only a scaled rotation has this much volume for its norm. Most joints stop here at once.
        volume = mat.determinant(m)
        if 27 * volume * volume > own * own * own * (1 - 1e-9):
            return mat.scale(m, math.sqrt(3 / own))
        cofactors = mat.cofactors(m)
        other = _squared_norm(cofactors)
        if not other > 0:
            return mat.IDENTITY
        m = mat.plus(mat.scale(m, math.sqrt(0.75 / own)), mat.scale(cofactors, math.sqrt(0.75 / other)))
    return m


@kernel
def fill_duals(skeletons: Skeletons, wanted: Bools, palette: Float32s3D, duals: Float32s3D) -> None:
    """Split each matrix into a stretch, and then a rigid motion as a dual quaternion (Kavan et al. 2008).

    A joint stretches about its own pivot, so that the rigid motions of neighbours still meet there.
    The pivots are scaled as the first joint is, so that a scale on the whole skeleton bends nothing.
    """
    for number in range(len(wanted)):
        if not wanted[number]:
            continue
        first = skeletons.first[number]
        volume = mat.determinant(affine.load(palette[first])[0])
        overall = math.copysign(elementary.power(abs(volume), 1 / 3), volume)
        for joint in range(first, skeletons.first[number + 1]):
            moved, pivot = affine.load(palette[joint]), wide(skeletons.pivots[skeletons.rig[number] + joint - first])
            real = quat.from_matrix(_nearest_rotation(moved[0]))
            rotation, anchor = quat.to_matrix(real), vec.scale(pivot, overall)
            stretch = mat.multiply(mat.transpose(rotation), moved[0])
            x, y, z = vec.scale(vec.sub(affine.apply(moved, pivot), mat.apply(rotation, anchor)), 0.5)
            affine.store(duals[joint], (stretch, vec.sub(anchor, mat.apply(stretch, pivot))))
            quat.store(duals[joint, 3], real)
            quat.store(duals[joint, 4], quat.multiply((x, y, z, 0.0), real))
