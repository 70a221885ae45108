"""Finds the skinned and morphed entities, and gives each a pose and a mesh record with the bounds of that pose."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ..animation.skinning.bounds import Extents
from ..animation.skinning.palettes import DUAL_TEXELS, MATRIX_TEXELS, Skeletons
from ..animation.skinning.poses import DUAL_QUATERNION, LINEAR, MORPHING, POSE
from ..core.arrays import Array, Bools, Float32s2D, Float32s3D, Float64s2D, Float64s3D, Int8s, Int32s, Int64s, Record
from ..maths import affine, mat, vec
from ..maths.vec import Vec3, absolute, dot, wide
from ..native.jit import inline, kernel
from .catalog import MESH


class DeformerRows(NamedTuple):
    parent: Int64s
    morph: Int64s
    skin: Int64s
    """For each slot: its parent's slot, and its rows, or -1."""
    skin_skeleton: Int64s
    skin_method: Int8s
    skeleton_entity: Int64s
    """In rising order."""
    first_joint: Int64s


class Deformers(NamedTuple):
    """For each entity that is deformed. The rows are -1 for none."""

    slot: Int64s
    skeleton: Int64s
    method: Int64s
    morph: Int64s


class PosedMeshes(NamedTuple):
    """The last three have a row for each deformed entity."""

    deformers: Deformers
    extents: Extents
    meshes: Annotated[Array, MESH]
    records: Annotated[Array, POSE]
    moves: Float64s3D
    """A box around what its morph targets add to any vertex."""


@inline
def _skeleton_row(rows: DeformerRows, skin: int, joints: int) -> int:
    """A Skin counts only while its skeleton lives and has every joint that the mesh uses."""
    wanted, low, high = rows.skin_skeleton[skin], 0, len(rows.skeleton_entity)
    while low < high:
        middle = (low + high) >> 1
        if rows.skeleton_entity[middle] == wanted:
            return middle if joints <= rows.first_joint[middle + 1] - rows.first_joint[middle] else -1
        if rows.skeleton_entity[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return -1


@kernel
def find_deformers(
    rows: DeformerRows,
    meshes: Annotated[Array, MESH],
    mesh_of: Int64s,
    found: Deformers,
    sources: Int64s,
    row_of: Int32s,
    duals_wanted: Bools,
) -> tuple[int, int, int]:
    """Each gets a new number in `mesh_of`, past the end of `meshes`, and `sources` leads back to the old one.

    Returns how many there are, how many morph targets they have, and how many are skinned.
    """
    count, targets, skinned = 0, 0, 0
    for slot in range(len(mesh_of)):
        row_of[slot] = -1
        if mesh_of[slot] < 0:
            continue
        mesh, skeleton, morph = meshes[mesh_of[slot]], -1, -1
        if mesh.joints > 0 and rows.skin[slot] >= 0:
            skeleton = _skeleton_row(rows, rows.skin[slot], mesh.joints)
        if mesh.targets > 0:
            morph = rows.morph[slot if rows.morph[slot] >= 0 or rows.parent[slot] < 0 else rows.parent[slot]]
        if skeleton < 0 and morph < 0:
            continue
        if skeleton >= 0:
            found.method[count] = LINEAR + rows.skin_method[rows.skin[slot]]
            duals_wanted[skeleton] |= found.method[count] == DUAL_QUATERNION
            skinned += 1
        if morph >= 0:
            targets += mesh.targets
        found.slot[count], found.skeleton[count], found.morph[count] = slot, skeleton, morph
        sources[len(meshes) + count] = mesh_of[slot]
        mesh_of[slot], row_of[slot] = len(meshes) + count, count
        count += 1
    return count, targets, skinned


@kernel
def morph_meshes(posed: PosedMeshes, weights: Float64s2D, texels: Float32s2D, texel: int) -> int:
    """List the targets that have any weight, from `texel` on. Returns the next free texel."""
    for row in range(len(posed.records)):
        morph, mesh, pose = posed.deformers.morph[row], posed.meshes[row], posed.records[row]
        if morph < 0:
            continue
        middle, half, pose.first_target = vec.ZERO, vec.ZERO, texel
        for target in range(mesh.targets):
            weight = weights[morph, target]
            if weight != 0:
                box = posed.extents.target_boxes[posed.extents.target_spans[mesh.geometry, 0] + target]
                middle, half = vec.along(middle, wide(box[0]), weight), vec.along(half, wide(box[1]), abs(weight))
                texels[texel, 0], texels[texel, 1] = target, weight
                texel += 1
        middle, half = vec.times(middle, wide(mesh.size)), vec.times(half, wide(mesh.size))
        vec.store(posed.moves[row, 0], middle)
        vec.store(posed.moves[row, 1], half)
        _set_box(mesh, vec.add(wide(mesh.center), middle), vec.add(wide(mesh.half), half))
        pose.target_count = texel - pose.first_target
        pose.deformation = mesh.deformation = MORPHING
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
    posed: PosedMeshes,
    skeletons: Skeletons,
    roots: Int64s,
    parents: Int64s,
    world: Float32s3D,
    palette: Float32s3D,
    drawn: Float32s3D,
) -> None:
    """A blend of matrices keeps a vertex between the places where each joint alone would put it.

    So the joints' boxes, each moved by its joint, bound the mesh. Dual quaternions swing a vertex
    along an arc about a joint instead, which stays within a ball around that joint.
    The mesh is `drawn` with the matrix of the skeleton's root.
    """
    deformers, extents, moves = posed.deformers, posed.extents, posed.moves
    for row in range(len(posed.records)):
        number, mesh, pose = deformers.skeleton[row], posed.meshes[row], posed.records[row]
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

        affine.store(drawn[deformers.slot[row]], affine.load(world[roots[number]]))
        vec.store(pose.size, size)
        vec.store(mesh.size, vec.ONE)
        pose.deformation = mesh.deformation = pose.deformation | method
        dual = len(palette) * MATRIX_TEXELS + first * DUAL_TEXELS
        pose.palette = dual if method == DUAL_QUATERNION else first * MATRIX_TEXELS
