"""Poses skinned and morphed meshes for drawing, framing and picking. It changes no component."""

from typing import NamedTuple

import numpy as np

from ...components.animation.morph import Morph
from ...components.animation.skeleton import RigBinding, Skeleton
from ...components.animation.skin import Skin
from ...engine.animation.skinning.bounds import ExtentCache
from ...engine.animation.skinning.palettes import DUAL_TEXELS, MATRIX_TEXELS, Skeletons, fill_duals, fill_matrices
from ...engine.animation.skinning.poses import POSE, Poses
from ...engine.core.arrays import Array
from ...engine.ecs.slots import Slots
from ...engine.ecs.world import World
from ...engine.render.catalog import Catalog
from ...engine.render.posed_meshes import (
    DeformerRows,
    Deformers,
    PosedMeshes,
    find_deformers,
    morph_meshes,
    skin_meshes,
)
from ...engine.render.render_scene import RenderScene


class SkeletonCache:
    """The joints of a world's skeletons as flat arrays. They change only when a skeleton comes or goes."""

    def __init__(self) -> None:
        self._slots: Slots | None = None
        self._bindings: list[int] = []
        self._joints: dict[int, tuple[RigBinding, Array]] = {}

    def current(self, world: World) -> Skeletons:
        bindings = world.table(Skeleton).binding.tolist()
        # A restored world has new slots, where the same entities may lie elsewhere.
        if world.slots is not self._slots:
            self._slots, self._bindings, self._joints = world.slots, [0], {}
        if (identities := list(map(id, bindings))) != self._bindings:
            self._joints = {id(each): self._joints.get(id(each)) or _located(each, world.slots) for each in bindings}
            self._bindings, self._flat = identities, _flattened([self._joints[key] for key in identities])
        return self._flat


def _located(binding: RigBinding, slots: Slots) -> tuple[RigBinding, Array]:
    return binding, np.array([binding.entities, [slots.of.get(joint, -1) for joint in binding.entities]], np.int64)


def _flattened(located: list[tuple[RigBinding, Array]]) -> Skeletons:
    rigs = list(dict.fromkeys(binding.rig for binding, _ in located))
    starts = dict(zip(rigs, np.cumsum([0, *(len(rig.names) for rig in rigs)]).tolist(), strict=False))
    entities, slots = np.concatenate([np.zeros((2, 0), np.int64), *(joints for _, joints in located)], axis=1)
    return Skeletons(
        np.cumsum([0, *(joints.shape[1] for _, joints in located)], dtype=np.int64),
        entities,
        slots,
        np.array([starts[binding.rig] for binding, _ in located], np.int64),
        np.concatenate([np.zeros(0, np.int64), *(rig.parents for rig in rigs)]),
        np.concatenate([np.zeros((0, 4, 4)), *(rig.inverse_binds for rig in rigs)]),
        np.concatenate([np.zeros((0, 3)), *(rig.bind_positions for rig in rigs)]),
    )


class _SkinColumns(NamedTuple):
    skeleton: Array
    method: Array


def pose_meshes(world: World, scene: RenderScene, mesh_of: Array) -> tuple[RenderScene, Array]:
    """Deformed entities get mesh records of their own, and skinned ones the matrix of their skeleton's root.

    Returns the render scene with those and the poses, and the mesh that each slot is now drawn with.
    """
    if not world.count(Skin) and not world.count(Morph):
        return scene, mesh_of
    skins, morphs, holders = world.table(Skin), world.table(Morph), world.table(Skeleton)
    skeletons, catalog = world.cache(SkeletonCache).current(world), world.cache(Catalog)
    parents, known, most = world.slots.parents(), len(scene.meshes), np.count_nonzero(mesh_of >= 0)
    rows = DeformerRows(
        parents, morphs.row_of, skins.row_of, *skins.bundle(_SkinColumns), holders.entity, skeletons.first
    )
    deformers, sources = Deformers(*np.empty((4, most), np.int64)), np.arange(known + most, dtype=np.int64)
    mesh_of, row_of, duals_wanted = mesh_of.copy(), np.empty(len(mesh_of), np.int32), np.zeros(len(holders), bool)
    count, targets, skinned = find_deformers(rows, scene.meshes, mesh_of, deformers, sources, row_of, duals_wanted)
    if not count:
        return scene, mesh_of

    joints, any_duals = len(skeletons.slot), bool(duals_wanted.any())
    duals_start, targets_start = joints * MATRIX_TEXELS, joints * (MATRIX_TEXELS + DUAL_TEXELS * any_duals)
    texels, records = np.zeros((targets_start + targets, 4), np.float32), np.zeros(count, POSE)
    meshes, matrices = scene.meshes.take(sources[: known + count]), scene.matrices
    extents = world.cache(ExtentCache).of(catalog.geometries.values, catalog.deformables_version)
    posed, end = PosedMeshes(deformers, extents, meshes[known:], records, np.zeros((count, 2, 3))), targets_start
    if targets:
        end = morph_meshes(posed, morphs.weights, texels, targets_start)
    if skinned:
        palette, matrices = texels[:duals_start].reshape(joints, MATRIX_TEXELS, 4), matrices[: len(mesh_of)].copy()
        fill_matrices(skeletons, holders.slot, world.slots.entity, scene.matrices, palette)
        if any_duals:
            fill_duals(skeletons, duals_wanted, palette, texels[duals_start:targets_start].reshape(joints, -1, 4))
        skin_meshes(posed, skeletons, holders.slot, parents, scene.matrices, palette, matrices)
    return scene._replace(matrices=matrices, meshes=meshes, poses=Poses(texels[:end], records, row_of)), mesh_of
