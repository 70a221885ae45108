"""Gives each skinned or morphed entity a pose, and a mesh record of its own with the bounds of that pose."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Record
from ..jit import inline, kernel
from ..maths import affine, mat, vec
from ..maths.vec import Vec3, absolute, dot, wide
from ..skinning.extents import Extents
from ..skinning.palettes import DUAL_TEXELS, MATRIX_TEXELS, Skeletons
from ..skinning.poses import DUAL_QUATERNION, METHOD_MASK, MORPHING, Poses


class Deformers(NamedTuple):
    """For each entity that is deformed. The rows are -1 for none."""

    slot: Array
    skeleton: Array
    method: Array
    morph: Array


@kernel
def morph_meshes(
    deformers: Deformers, weights: Array, extents: Extents, meshes: Array, poses: Poses, texel: int, moves: Array
) -> int:
    """List the targets in use from `texel` on, and box their summed offsets in `moves`. Returns the next texel."""
    for row, pose in enumerate(poses.records):
        middle, half, pose.first_target = vec.ZERO, vec.ZERO, texel
        if deformers.morph[row] >= 0:
            first = extents.target_spans[meshes[row].geometry, 0]
            for target in range(meshes[row].targets):
                weight = weights[deformers.morph[row], target]
                if weight != 0:
                    middle = vec.along(middle, wide(extents.target_boxes[first + target, 0]), weight)
                    half = vec.along(half, wide(extents.target_boxes[first + target, 1]), abs(weight))
                    poses.texels[texel, 0], poses.texels[texel, 1] = target, weight
                    texel += 1
            pose.deformation = MORPHING
        pose.target_count, size = texel - pose.first_target, wide(meshes[row].size)
        vec.store(moves[row, 0], vec.times(middle, size))
        vec.store(moves[row, 1], vec.times(half, size))
        middle = vec.add(wide(meshes[row].center), wide(moves[row, 0]))
        _set_box(meshes[row], middle, vec.add(wide(meshes[row].half), wide(moves[row, 1])))
        meshes[row].deformation = pose.deformation
    return texel


@inline
def _set_box(mesh: Record, middle: Vec3, half: Vec3) -> None:
    vec.store(mesh.center, middle)
    vec.store(mesh.half, half)
    mesh.radius = vec.length(half)


@inline
def _is_mirrored(matrix: Array) -> bool:
    return mat.determinant(affine.load(matrix)[0]) < 0


@kernel
def skin_meshes(
    deformers: Deformers,
    skeletons: Skeletons,
    roots: Array,
    parents: Array,
    world: Array,
    palette: Array,
    extents: Extents,
    moves: Array,
    meshes: Array,
    records: Array,
) -> None:
    """A blend of matrices keeps a vertex between the places where each joint alone would put it.

    So the joints' boxes, each moved by its joint, bound the mesh. Dual quaternions swing a vertex
    along an arc about a joint instead, which stays within a ball around that joint.
    """
    for row, pose in enumerate(records):
        number, mesh = deformers.skeleton[row], meshes[row]
        if number < 0:
            continue
        first, size, method = skeletons.first[number], wide(mesh.size), deformers.method[row]
        boxes = extents.joint_spans[mesh.geometry, 0]
        low, high = (np.inf, np.inf, np.inf), (-np.inf, -np.inf, -np.inf)
        for joint in range(mesh.joints):
            box = extents.joint_boxes[boxes + joint]
            if box[1, 0] < 0:
                continue
            middle = vec.add(vec.times(wide(box[0]), size), wide(moves[row, 0]))
            half = vec.add(vec.times(wide(box[1]), size), wide(moves[row, 1]))
            moved = affine.load(palette[first + joint])
            x, y, z = moved[0]
            if method == DUAL_QUATERNION:
                pivot = wide(skeletons.pivots[skeletons.rig[number] + joint])
                reach = vec.length(vec.add(absolute(vec.sub(middle, pivot)), half))
                middle, half = (
                    pivot,
                    vec.scale((math.sqrt(dot(x, x)), math.sqrt(dot(y, y)), math.sqrt(dot(z, z))), reach),
                )
            else:
                half = mat.apply((absolute(x), absolute(y), absolute(z)), half)
            middle = affine.apply(moved, middle)
            low, high = vec.lowest(low, vec.sub(middle, half)), vec.highest(high, vec.add(middle, half))
        _set_box(mesh, vec.scale(vec.add(low, high), 0.5), vec.scale(vec.sub(high, low), 0.5))

        # As in glTF, a mirror between the root and the mesh's entity turns its triangles over.
        above = deformers.slot[row]
        while above >= 0 and above != roots[number]:
            above = parents[above]
        mesh.turned = above >= 0 and _is_mirrored(world[deformers.slot[row]]) != _is_mirrored(world[above])

        vec.store(pose.size, size)
        vec.store(mesh.size, vec.ONE)
        pose.deformation = mesh.deformation = pose.deformation & ~METHOD_MASK | method
        dual = len(palette) * MATRIX_TEXELS + first * DUAL_TEXELS
        pose.palette = dual if method == DUAL_QUATERNION else first * MATRIX_TEXELS
