"""Gathers a world's meshes, materials and tints into a render scene, for culling, framing and picking."""

import dataclasses
import functools

import numpy as np

from ...components.geometry.mesh import Mesh
from ...components.render.camera import Layers
from ...components.render.material import Billboard, Material, Tint
from ...components.transform import Transform
from ...engine.animation.skinning.deforming import deformed
from ...engine.core import checks
from ...engine.core.color import to_linear
from ...engine.ecs.component import given_fields, stored
from ...engine.ecs.fields import Color
from ...engine.ecs.world import World
from ...engine.render.catalog import Catalog
from ...engine.render.material_key import MaterialKey
from ...engine.render.render_scene import DRAWABLE, ComponentRows, RenderScene, list_drawables
from ..animation.skinning import pose_meshes
from ..physics.soft_meshes import forget_soft_meshes, shape_soft_things
from ..transform import propagate_transforms, world_matrices


def gather_render_scene(world: World, lag: float = 0.0) -> RenderScene:
    """Everything that could be drawn, placed as of the latest propagation. `lag` is the Frame's."""
    forget_soft_meshes(world)
    catalog, tints, used = _current_catalog(world), world.table(Tint, packed=False), world.slots.used
    matrices = world_matrices(world)
    mesh_of = shape_soft_things(world, world.pool(Mesh).index_of[:used], matrices, lag)
    scene = RenderScene(
        np.empty(np.count_nonzero(mesh_of >= 0), DRAWABLE),
        matrices,
        catalog.meshes,
        catalog.materials,
        tints.color,
        tints.opacity,
    )
    scene, mesh_of = pose_meshes(world, scene, mesh_of)
    billboards = world.table(Billboard, packed=False)
    rows = ComponentRows(
        world.table(Transform, packed=False).row_of,
        mesh_of,
        world.pool(Material).index_of,
        tints.row_of,
        billboards.row_of,
    )
    return scene._replace(drawables=scene.drawables[: list_drawables(scene, rows, billboards.axial)])


def within_layers(world: World, scene: RenderScene, layers: int) -> RenderScene:
    if not world.count(Layers):
        return scene if layers & 1 else scene._replace(drawables=scene.drawables[:0])
    table = world.table(Layers, packed=False)
    parents = world.slots.parents()
    # Each slot points at itself or its parent. Doubling the stride reaches the nearest holder at any depth.
    holder = np.where((table.row_of[: len(parents)] >= 0) | (parents < 0), np.arange(len(parents)), parents)
    while not np.array_equal(holder, further := holder[holder]):
        holder = further
    rows = table.row_of[holder[scene.drawables["slot"]]]
    return scene._replace(drawables=scene.drawables[np.where(rows < 0, 1, table.bits[rows]) & layers != 0])


def current_render_scene(world: World) -> RenderScene:
    """Like `gather_render_scene`, for use outside the render stage."""
    propagate_transforms(world, 0)
    return gather_render_scene(world)


def _current_catalog(world: World) -> Catalog:
    """Only meshes and materials that are new or edited cost any Python."""
    catalog, meshes, materials = world.cache(Catalog), world.pool(Mesh), world.pool(Material)
    if not catalog.material_keys.values:
        _set_material(catalog, 0, Material())
    for index in sorted(meshes.changed):
        if (mesh := meshes.items[index]) is None:
            catalog.geometries.release(index)
        else:
            catalog.set_mesh(index, mesh.geometry, stored(mesh, "size"))
    for index in sorted(materials.changed):
        if (material := materials.items[index]) is None:
            catalog.material_keys.release(index + 1)
        else:
            _set_material(catalog, index + 1, material)
    meshes.changed.clear()
    materials.changed.clear()
    return catalog


def _set_material(catalog: Catalog, index: int, material: Material) -> None:
    color = (*stored(material, "color"), material.opacity)
    catalog.set_material(index, material_key_of(material), color, material.casts_shadow)


def material_key_of(material: Material) -> MaterialKey:
    return _material_key_of(material) if given_fields(material) else _default_material_key()


@functools.cache
def _default_material_key() -> MaterialKey:
    """Every bare Mesh is given a Material of its own."""
    return _material_key_of(Material())


def _material_key_of(material: Material) -> MaterialKey:
    if material.shader is not None:
        material.shader.check(material.uniforms)
    names = [field.name for field in dataclasses.fields(MaterialKey) if field.name in given_fields(material)]
    values = {name: getattr(material, name) for name in names if not isinstance(Material.fields[name], Color)}
    values |= {name: _linear(stored(material, name)) for name in ("specular", "outline_color")}
    values["emissive"] = tuple(part * material.emissive_strength for part in _linear(stored(material, "emissive")))
    # Equal materials must give equal keys, whether a default was spelt out or not.
    values |= {"shading": material.shading, "uniforms": material.uniforms or None, "sheet": (material.views, 1)}
    return MaterialKey(**values)


@functools.lru_cache(maxsize=256)
def _linear(color: tuple[float, float, float]) -> tuple[float, ...]:
    return tuple(to_linear(color).tolist())


def posed_mesh(world: World, entity: int) -> Mesh:
    """An entity's Mesh after its Morph, and its Skin or Transform: a plain mesh, in the world's space."""
    if not (world.has(entity, Mesh) and world.has(entity, Transform)):
        raise checks.refuse("entity", "one with a Mesh and a Transform", entity)
    mesh, scene, slot = world.get(entity, Mesh), current_render_scene(world), world.slots.of[entity]
    size, turned = stored(mesh, "size"), False
    if (pose := scene.poses.of(slot)) is not None:
        # The records of deformed entities come last.
        own = scene.meshes[scene.poses.row_of[slot] - len(scene.poses.records)]
        size, turned = own["size"], bool(own["turned"])
    matrix = scene.matrices[slot] * np.array((*size, 1), float)
    mirrored = bool(np.linalg.det(matrix[:, :3]) < 0)
    return Mesh.of(deformed(mesh.geometry, scene.poses.texels, pose, matrix, turned != mirrored))
