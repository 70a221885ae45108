"""Poses skinned and morphed meshes for drawing, framing and picking. It changes no component."""

import numpy as np

from ..components.morph import Morph
from ..components.skeleton import Binding, Skeleton
from ..components.skin import Skin
from ..engine.arrays import Array
from ..engine.ecs.slots import Slots
from ..engine.ecs.world import World
from ..engine.render.catalog import Catalog
from ..engine.render.drawables import Scenery
from ..engine.render.posed_meshes import Deformers, morph_meshes, skin_meshes
from ..engine.skinning.extents import ExtentCache
from ..engine.skinning.palettes import DUAL_TEXELS, MATRIX_TEXELS, Skeletons, fill_duals, fill_matrices
from ..engine.skinning.poses import DUAL_QUATERNION, LINEAR, POSE, Poses


class SkeletonCache:
    """The joints of a world's skeletons as flat arrays. They change only when a skeleton comes or goes."""

    def __init__(self) -> None:
        self._slots: Slots | None = None
        self._bindings: list[int] = []
        self._joints: dict[int, tuple[Binding, Array]] = {}

    def current(self, world: World) -> Skeletons:
        bindings = world.table(Skeleton).binding.tolist()
        # A restored world has new slots, where the same entities may lie elsewhere.
        if world.slots is not self._slots:
            self._slots, self._bindings, self._joints = world.slots, [0], {}
        if (identities := list(map(id, bindings))) != self._bindings:
            self._joints = {id(each): self._joints.get(id(each)) or _located(each, world.slots) for each in bindings}
            self._bindings, self._flat = identities, _flattened([self._joints[key] for key in identities])
        return self._flat


def _located(binding: Binding, slots: Slots) -> tuple[Binding, Array]:
    return binding, np.array([binding.entities, [slots.of.get(joint, -1) for joint in binding.entities]], np.int64)


def _flattened(located: list[tuple[Binding, Array]]) -> Skeletons:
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


def pose_meshes(world: World, scenery: Scenery, mesh_of: Array) -> tuple[Scenery, Array]:
    """Deformed entities get mesh records of their own, and skinned ones the matrix of their skeleton's root.

    Returns the scenery with those and the poses, and the mesh that each slot is now drawn with.
    """
    if not world.count(Skin) and not world.count(Morph):
        return scenery, mesh_of
    skeletons, catalog = world.cache(SkeletonCache).current(world), world.cache(Catalog)
    deformers = _deformers(world, skeletons, scenery.meshes, mesh_of)
    if not (count := len(deformers.slot)):
        return scenery, mesh_of
    meshes = scenery.meshes.take(mesh_of[deformers.slot])
    extents = world.cache(ExtentCache).of(catalog.geometries.values, catalog.deformables_version)

    duals_wanted = np.zeros(len(skeletons.rig), bool)
    duals_wanted[deformers.skeleton[deformers.method == DUAL_QUATERNION]] = True
    joints, any_duals = len(skeletons.slot), bool(duals_wanted.any())
    duals_start, targets_start = joints * MATRIX_TEXELS, joints * (MATRIX_TEXELS + DUAL_TEXELS * any_duals)
    texels = np.empty((targets_start + meshes["targets"].sum(), 4), np.float32)
    poses = Poses(texels, np.zeros(count, POSE), np.full(len(mesh_of), -1, np.int32))
    poses.row_of[deformers.slot] = np.arange(count)

    moves, matrices = np.empty((count, 2, 3)), scenery.matrices
    end = morph_meshes(deformers, world.table(Morph).weights, extents, meshes, poses, targets_start, moves)
    if (skinned := deformers.skeleton >= 0).any():
        roots, palette = world.table(Skeleton).slot, texels[:duals_start].reshape(joints, MATRIX_TEXELS, 4)
        fill_matrices(skeletons, roots, world.slots.entity, matrices, palette)
        if any_duals:
            fill_duals(skeletons, duals_wanted, palette, texels[duals_start:targets_start].reshape(joints, -1, 4))
        parents = world.slots.parents()
        skin_meshes(deformers, skeletons, roots, parents, matrices, palette, extents, moves, meshes, poses.records)
        matrices = matrices[: len(mesh_of)].copy()
        matrices[deformers.slot[skinned]] = scenery.matrices[roots[deformers.skeleton[skinned]]]

    mesh_of = mesh_of.copy()
    mesh_of[deformers.slot] = len(scenery.meshes) + np.arange(count)
    # As bytes, since numpy joins records field by field.
    meshes = np.concatenate([scenery.meshes.view(np.uint8), meshes.view(np.uint8)]).view(meshes.dtype)
    return scenery._replace(matrices=matrices, meshes=meshes, poses=poses._replace(texels=texels[:end])), mesh_of


def _deformers(world: World, skeletons: Skeletons, meshes: Array, mesh_of: Array) -> Deformers:
    """A Skin counts only while its skeleton lives and has every joint that the mesh uses."""
    skins, morphs, holders = world.table(Skin), world.table(Morph), world.table(Skeleton).entity
    slots = np.flatnonzero(mesh_of >= 0)
    joints, targets = meshes["joints"][mesh_of[slots]], meshes["targets"][mesh_of[slots]]
    skeleton, method, morph = np.full(len(slots), -1), np.zeros(len(slots), np.int64), np.full(len(slots), -1)
    if len(skins) and len(holders):
        rows = skins.row_of[slots]
        found = holders.searchsorted(wanted := skins.skeleton[rows]).clip(max=len(holders) - 1)
        fits = (rows >= 0) & (holders[found] == wanted) & (joints > 0) & (joints <= np.diff(skeletons.first)[found])
        skeleton[fits], method[fits] = found[fits], LINEAR + skins.method[rows[fits]]
    if len(morphs):
        own, parents = morphs.row_of[slots], world.slots.parent[slots]
        morph = np.where(targets == 0, -1, np.where((own < 0) & (parents >= 0), morphs.row_of[parents], own))
    chosen = (skeleton >= 0) | (morph >= 0)
    return Deformers(slots[chosen], skeleton[chosen], method[chosen], morph[chosen])
