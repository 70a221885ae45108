"""The render scene: everything that could be drawn, with its bounds."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ..animation.skinning.poses import NO_POSES, Poses
from ..core.arrays import Array, Bools, Float32s3D, Float64s, Float64s2D, Int64s, Record, record
from ..maths import affine, mat, vec
from ..maths.mat import Mat3
from ..maths.vec import Vec3, absolute, dot, store, wide
from ..native.jit import inline, kernel
from .billboards import FIXED, SPHERICAL
from .catalog import ALWAYS, MATERIAL, MESH

DRAWABLE = record(
    center="3f4",  # of a bounding sphere, in the world
    radius="f4",
    slot="i4",
    mesh="i4",
    material="i4",
    tint="i4",  # a row, or -1
    billboard="i1",
    transparent="?",
    mirrored="?",
    casts_shadow="?",
)


class ComponentRows(NamedTuple):
    """For each slot, its row or index of each component, or -1."""

    transform: Int64s
    mesh: Int64s
    material: Int64s
    tint: Int64s
    billboard: Int64s


class RenderScene(NamedTuple):
    """What the numbers in a drawable refer to."""

    drawables: Annotated[Array, DRAWABLE]
    matrices: Float32s3D
    meshes: Annotated[Array, MESH]
    materials: Annotated[Array, MATERIAL]
    tint_colors: Float64s2D
    tint_opacities: Float64s
    poses: Poses = NO_POSES


@kernel
def list_drawables(scene: RenderScene, rows: ComponentRows, axial: Bools) -> int:
    """Fill in a drawable for each entity that has a mesh and can be seen. Returns how many there are."""
    count = 0
    for slot in range(len(rows.mesh)):
        if rows.mesh[slot] < 0 or rows.transform[slot] < 0:
            continue
        item = scene.drawables[count]
        item.slot, item.mesh, item.tint = slot, rows.mesh[slot], rows.tint[slot]
        item.material = rows.material[slot] + 1
        mesh, material = scene.meshes[item.mesh], scene.materials[item.material]
        opacity = material.color[3] * (1.0 if item.tint < 0 else scene.tint_opacities[item.tint])
        item.transparent = material.blends + (opacity < 1 or mesh.translucent) >= ALWAYS
        item.casts_shadow = material.casts_shadow and mesh.solid and not item.transparent
        item.billboard = FIXED if rows.billboard[slot] < 0 else SPHERICAL + axial[rows.billboard[slot]]

        pose = affine.load(scene.matrices[slot])
        x, y, z = mat.transpose(pose[0])
        # No direction is stretched more than this (Gershgorin), and without shear the bound is exact.
        shear = abs(dot(x, y)) + abs(dot(y, z)) + abs(dot(z, x))
        stretch = math.sqrt(vec.largest((dot(x, x), dot(y, y), dot(z, z))) + shear)
        center, radius = wide(mesh.center), mesh.radius * 1.0
        if item.billboard:
            center, radius = vec.ZERO, radius + vec.length(center)
        item.radius = radius * stretch + material.reach
        item.mirrored = (mat.determinant(pose[0]) < 0 and not item.billboard) != mesh.turned
        store(item.center, affine.apply(pose, center))
        count += (opacity > 0 or not item.transparent) and item.radius < 1e30
    return count


@inline
def _extent(item: Record, scene: RenderScene, axes: Mat3) -> Vec3:
    x, y, z = mat.multiply(axes, affine.load(scene.matrices[item.slot])[0])
    of_box = mat.apply((absolute(x), absolute(y), absolute(z)), wide(scene.meshes[item.mesh].half))
    of_box = vec.along(of_box, vec.ONE, np.inf if item.billboard else scene.materials[item.material].reach * 1.0)
    return vec.lowest(of_box, vec.scale(vec.ONE, item.radius))


@kernel
def _bounds_along(scene: RenderScene, chosen: Bools, axes: Mat3) -> tuple[Vec3, Vec3]:
    low, high = (np.inf, np.inf, np.inf), (-np.inf, -np.inf, -np.inf)
    for index, item in enumerate(scene.drawables):
        if chosen[index]:
            center, extent = mat.apply(axes, wide(item.center)), _extent(item, scene, axes)
            low, high = vec.lowest(low, vec.sub(center, extent)), vec.highest(high, vec.add(center, extent))
    return low, high


def bounds_of(scene: RenderScene, chosen: Array, rotation: Array | None = None) -> Array | None:
    """The lowest and highest corners around the chosen drawables, along the columns of `rotation`."""
    if not chosen.any():
        return None
    x, y, z = mat.IDENTITY if rotation is None else map(tuple, rotation.T.tolist())
    return np.array(_bounds_along(scene, np.ascontiguousarray(chosen), (x, y, z)))
