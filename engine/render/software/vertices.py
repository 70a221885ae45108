"""The vertices of a primitive, and their attributes at a point inside it."""

import math

from ...core.arrays import Array, Record
from ...maths import mat
from ...maths.affine import Affine
from ...maths.vec import UP, ZERO, Vec3, along, dot, scale, unit, wide
from ...native.jit import inline, subroutine
from .layout import COLOR_MAP, PackedScene
from .sampling import sample

Corners = tuple[Record, Record, Record]


@inline
def corners_of(scene: PackedScene, part: Record, primitive: int) -> Corners:
    ends, first = scene.indices[part.first_primitive + primitive], part.first_vertex
    return scene.vertices[first + ends[0]], scene.vertices[first + ends[1]], scene.vertices[first + ends[2]]


@inline
def weighted(a: Vec3, b: Vec3, c: Vec3, weights: Vec3) -> Vec3:
    return along(along(scale(a, weights[0]), b, weights[1]), c, weights[2])


@inline
def mix(a: Vec3, b: Vec3, share: float) -> Vec3:
    return along(scale(a, 1 - share), b, share)


@inline
def world_normal(pose: Affine, normal: Vec3) -> Vec3:
    """Normals need the inverse transpose. The cofactors are that times the determinant."""
    turned = unit(mat.apply(mat.cofactors(pose[0]), normal), UP)
    return scale(turned, -1.0 if mat.determinant(pose[0]) < 0 else 1.0)


@inline
def _frame_of(material: Record, instance: Array) -> float:
    """With a sprite sheet, an instance's opacity also holds twice its frame."""
    return math.floor(instance[3, 3] / 2 + 0.25) * 1.0 if material.sheet[0] * material.sheet[1] > 1 else 0.0


@inline
def opacity_at(material: Record, instance: Array, corners: Corners, weights: Vec3) -> float:
    a, b, c = corners
    own = dot(wide((a.color[3], b.color[3], c.color[3])), weights)
    return float(own * (instance[3, 3] - 2 * _frame_of(material, instance)))


@inline
def uv_at(material: Record, instance: Array, corners: Corners, weights: Vec3) -> Vec3:
    """(u, v, 1), or for weights that add up to 0, its change. Frames count from the top left, row by row."""
    u, v, one = weighted(wide(corners[0].uv), wide(corners[1].uv), wide(corners[2].uv), weights)
    frame, columns, rows = _frame_of(material, instance), material.sheet[0], material.sheet[1]
    row = math.floor((frame + 0.5) / columns)
    return (u + one * (frame - row * columns)) / columns, (v + one * (rows - 1 - row)) / rows, one


@inline
def second_uv_at(corners: Corners, weights: Vec3) -> Vec3:
    return weighted(wide(corners[0].uv2), wide(corners[1].uv2), wide(corners[2].uv2), weights)


@subroutine
def is_hole(scene: PackedScene, instance: int, primitive: int, u: float, v: float) -> bool:
    """Whether a cut-out has a hole here, going by the finest level of its texture."""
    part, weights = scene.parts[scene.part_of[instance]], (1 - u - v, u, v)
    material, corners = scene.materials[part.material], corners_of(scene, part, primitive)
    opacity = opacity_at(material, scene.instances[instance], corners, weights)
    if material.maps[COLOR_MAP] >= 0:
        sampler, uv = scene.samplers[material.maps[COLOR_MAP]], second_uv_at(corners, weights)
        if not sampler.second_uv:
            uv = uv_at(material, scene.instances[instance], corners, weights)
        opacity *= sample(scene.texels, sampler, (uv, ZERO, ZERO))[1]
    return bool(opacity < material.cutoff)
