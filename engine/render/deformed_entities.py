"""Finds the entities that are skinned or morphed, and what drives each."""

from typing import NamedTuple

from ..animation.skinning.poses import DUAL_QUATERNION, LINEAR
from ..core.arrays import Array
from ..native.jit import inline, kernel


class DeformerRows(NamedTuple):
    parent: Array
    morph: Array
    skin: Array
    """For each slot: its parent's slot, and its rows, or -1."""
    skin_skeleton: Array
    skin_method: Array
    skeleton_entity: Array
    """In rising order."""
    first_joint: Array


class Deformers(NamedTuple):
    """For each entity that is deformed. The rows are -1 for none."""

    slot: Array
    skeleton: Array
    method: Array
    morph: Array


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
    meshes: Array,
    mesh_of: Array,
    found: Deformers,
    sources: Array,
    row_of: Array,
    duals_wanted: Array,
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
