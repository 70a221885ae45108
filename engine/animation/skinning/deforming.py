"""Morphs and skins vertices on the CPU, step for step as shaders/skinning.glsl does."""

import numpy as np

from ...core.arrays import Array, Record
from ...geometry.deformers import MORPHED
from ...geometry.geometry import Geometry
from ...geometry.normals import unit_rows
from ...maths import portable
from .palettes import DUAL_TEXELS, MATRIX_TEXELS
from .poses import DUAL_QUATERNION, METHOD_MASK, RIGID


def deformed(rest: Geometry, texels: Array, pose: Record | None, matrix: Array, turned: bool) -> Geometry:
    """A geometry in a pose, then moved by a 3×4 matrix. `turned` winds its triangles the other way."""
    vectors = {"positions": rest.positions.astype(float), "normals": rest.normals.astype(float)}
    if rest.tangents is not None:
        vectors["tangents"] = rest.tangents[:, :3].astype(float)
    maps = matrix[None].astype(float)
    if pose is not None:
        for target, weight, *_ in texels[pose["first_target"] :][: pose["target_count"]].tolist():
            for name in vectors.keys() & MORPHED:
                if (offsets := getattr(rest.morph_targets[int(target)], name)) is not None:
                    vectors[name] += weight * offsets.astype(float)
        if method := pose["deformation"] & METHOD_MASK:
            maps = _after(maps, _blended(rest, texels[pose["palette"] :], method) * (*pose["size"], 1))

    linear = maps[..., :3]
    cofactors = np.cross(linear[:, (1, 2, 0)], linear[:, (2, 0, 1)])
    cofactors[(linear[:, 0] * cofactors[:, 0]).sum(axis=1) < 0] *= -1
    normals = None if rest.faceted else unit_rows(_applied(cofactors, vectors["normals"]), rest.normals)
    tangents = None
    if rest.tangents is not None:
        directions = unit_rows(_applied(linear, vectors["tangents"]), rest.tangents[:, :3])
        tangents = np.column_stack([directions, rest.tangents[:, 3] * (-1 if turned else 1)])
    positions = _applied(linear, vectors["positions"]) + maps[..., 3]
    indices = rest.indices[:, ::-1] if turned else rest.indices
    geometry = Geometry(
        positions, indices, normals, rest.uvs, rest.colors, uvs2=rest.uvs2, tangents=tangents, mode=rest.mode
    )
    geometry.two_sided = rest.two_sided
    return geometry


def _blended(rest: Geometry, texels: Array, method: int) -> Array:
    """(n, 3, 4): the map that moves each vertex."""
    assert rest.joints is not None
    assert rest.weights is not None
    width = DUAL_TEXELS if method == DUAL_QUATERNION else MATRIX_TEXELS
    palette = texels[: rest.joint_count * width].reshape(-1, width, 4).astype(float)
    heaviest = palette[rest.joints[:, 0]]
    if method == RIGID:
        return heaviest
    blend = np.zeros_like(heaviest)
    for joints, weights in zip(rest.joints.T, rest.weights.T, strict=True):
        share = palette[joints] * weights[:, None, None]
        if method == DUAL_QUATERNION:
            # q and −q are one rotation. Taking the nearer blends by the short way.
            share[(share[:, 3] * heaviest[:, 3]).sum(axis=1) < 0, 3:] *= -1
        blend += share
    return _after(_rigid_motions(blend[:, 3], blend[:, 4]), blend[:, :3]) if method == DUAL_QUATERNION else blend


def _rigid_motions(real: Array, dual: Array) -> Array:
    """The rotation is v ↦ r v r* / |r|², and the translation is 2 d r* / |r|²."""
    axis, w, twice = real[:, :3], real[:, 3:], 2 / (real**2).sum(axis=1, keepdims=True)
    columns = [unit + twice * np.cross(axis, np.cross(axis, unit) + w * unit) for unit in np.eye(3)]
    shift = twice * (w * dual[:, :3] - dual[:, 3:] * axis + np.cross(axis, dual[:, :3]))
    return np.stack([*columns, shift], axis=2)


def _after(outer: Array, inner: Array) -> Array:
    product: Array = portable.matmul(outer[..., :3], inner)
    product[..., 3] += outer[..., 3]
    return product


def _applied(matrices: Array, vectors: Array) -> Array:
    return np.asarray(portable.dot(matrices, vectors[..., None, :]))
