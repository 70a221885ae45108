"""The scene graph: local transforms composed into world matrices."""

from typing import NamedTuple

from ..core.arrays import Bools, Float32s3D, Float64s2D, Int64s
from ..native.jit import inline, kernel, subroutine
from . import affine, vec
from .affine import Affine
from .rotations import quat
from .rotations.quat import Quat
from .vec import Vec3


class Nodes(NamedTuple):
    """Local transforms by row, and for each slot its row and its parent's slot, or -1."""

    position: Float64s2D
    rotation: Float64s2D
    scale: Float64s2D
    row_of: Int64s
    parent: Int64s


@inline
def local_affine(nodes: Nodes, slot: int) -> Affine:
    row = nodes.row_of[slot]
    if row < 0:
        return affine.IDENTITY
    return affine.compose(vec.load(nodes.position[row]), quat.load(nodes.rotation[row]), vec.load(nodes.scale[row]))


@kernel
def compose_hierarchy(nodes: Nodes, done: Bools, stack: Int64s, matrices: Float32s3D) -> None:
    """Fill in every slot's world matrix. Each is computed once, so this is O(n) at any depth.

    No order has to be kept up as entities come, go and change parents: a node whose parent is
    not done yet waits on a stack.
    """
    for slot in range(len(nodes.parent)):
        done[slot] = False
    for first in range(len(nodes.parent)):
        depth, slot = 0, first
        while slot >= 0 and not done[slot]:
            stack[depth] = slot
            depth, slot = depth + 1, nodes.parent[slot]
        for place in range(depth - 1, -1, -1):
            slot = stack[place]
            pose, parent = local_affine(nodes, slot), nodes.parent[slot]
            if parent >= 0:
                pose = affine.multiply(affine.load(matrices[parent]), pose)
            affine.store(matrices[slot], pose)
            done[slot] = True


@subroutine
def chain_affine(nodes: Nodes, slot: int) -> Affine:
    """One node's world transform, from its ancestors alone. Slot -1 is the world itself."""
    pose = affine.IDENTITY
    while slot >= 0:
        pose = affine.multiply(local_affine(nodes, slot), pose)
        slot = nodes.parent[slot]
    return pose


@kernel
def world_affine(nodes: Nodes, slot: int) -> Affine:
    return chain_affine(nodes, slot)


@subroutine
def _chain_pose(nodes: Nodes, slot: int) -> tuple[Vec3, Quat, Vec3]:
    """Rotations compose apart from scales, so that a mirror or a stretch above cannot turn a node."""
    row = nodes.row_of[slot]
    rotation, ancestor = quat.load(nodes.rotation[row]), nodes.parent[slot]
    while ancestor >= 0:
        if nodes.row_of[ancestor] >= 0:
            rotation = quat.multiply(quat.load(nodes.rotation[nodes.row_of[ancestor]]), rotation)
        ancestor = nodes.parent[ancestor]
    rotation = quat.normalized(rotation)
    m, position = chain_affine(nodes, slot)
    r = quat.to_matrix(rotation)
    # The diagonal of Rᵀ M is the scale along the node's own axes.
    size = vec.add(vec.add(vec.times(r[0], m[0]), vec.times(r[1], m[1])), vec.times(r[2], m[2]))
    return position, rotation, size


@inline
def world_pose(nodes: Nodes, slot: int) -> tuple[Vec3, Quat, Vec3]:
    """A node's position, rotation and scale in the world, without any shear."""
    if nodes.parent[slot] >= 0:
        return _chain_pose(nodes, slot)
    row = nodes.row_of[slot]
    rotation = quat.normalized(quat.load(nodes.rotation[row]))
    return vec.load(nodes.position[row]), rotation, vec.load(nodes.scale[row])
