"""Gathers the meshes, materials and tints of a world for culling, framing and picking."""

import dataclasses
import functools

import numpy as np

from ...components.geometry.mesh import Mesh
from ...components.render.camera import Layers
from ...components.render.material import Billboard, Material, Tint
from ...components.transform import Transform, WorldMatrices
from ...engine.animation.skinning.deforming import deformed
from ...engine.core import checks
from ...engine.core.color import to_linear
from ...engine.ecs.fields import Color
from ...engine.ecs.world import World
from ...engine.render.catalog import Catalog
from ...engine.render.material_key import Style
from ...engine.render.render_scene import DRAWABLE, Holdings, Scenery, list_drawables
from ..animation.skinning import pose_meshes
from ..physics.soft_meshes import forget_soft_meshes, shape_soft_things
from ..transform import propagate_transforms


def gather_scenery(world: World, lag: float = 0.0) -> Scenery:
    """Everything that could be drawn, placed as of the latest propagation. `lag` is the Frame's."""
    forget_soft_meshes(world)
    catalog, tints, used = _current_catalog(world), world.table(Tint, packed=False), world.slots.used
    matrices = world.cache(WorldMatrices)
    if len(matrices.by_slot) < used:
        propagate_transforms(world, 0)
    mesh_of = shape_soft_things(world, world.pool(Mesh).index_of[:used], matrices.by_slot, lag)
    scenery = Scenery(
        np.empty(np.count_nonzero(mesh_of >= 0), DRAWABLE),
        matrices.by_slot,
        catalog.meshes,
        catalog.materials,
        tints.color,
        tints.opacity,
    )
    scenery, mesh_of = pose_meshes(world, scenery, mesh_of)
    billboards = world.table(Billboard, packed=False)
    holdings = Holdings(
        world.table(Transform, packed=False).row_of,
        mesh_of,
        world.pool(Material).index_of,
        tints.row_of,
        billboards.row_of,
    )
    return scenery._replace(drawables=scenery.drawables[: list_drawables(scenery, holdings, billboards.axial)])


def within_layers(world: World, scenery: Scenery, layers: int) -> Scenery:
    if not world.count(Layers):
        return scenery if layers & 1 else scenery._replace(drawables=scenery.drawables[:0])
    table = world.table(Layers, packed=False)
    parents = world.slots.parents()
    # Each slot points at itself or its parent. Doubling the stride reaches the nearest holder at any depth.
    holder = np.where((table.row_of[: len(parents)] >= 0) | (parents < 0), np.arange(len(parents)), parents)
    while not np.array_equal(holder, further := holder[holder]):
        holder = further
    rows = table.row_of[holder[scenery.drawables["slot"]]]
    return scenery._replace(drawables=scenery.drawables[np.where(rows < 0, 1, table.bits[rows]) & layers != 0])


def current_scenery(world: World) -> Scenery:
    """Like `gather_scenery`, for use outside the render stage."""
    propagate_transforms(world, 0)
    return gather_scenery(world)


def _current_catalog(world: World) -> Catalog:
    """Only meshes and materials that are new or edited cost any Python."""
    catalog, meshes, materials = world.cache(Catalog), world.pool(Mesh), world.pool(Material)
    if not catalog.styles.values:
        _set_material(catalog, 0, Material())
    for index in sorted(meshes.changed):
        if (mesh := meshes.items[index]) is None:
            catalog.geometries.release(index)
        else:
            catalog.set_mesh(index, mesh.geometry, mesh._load("size"))
    for index in sorted(materials.changed):
        if (material := materials.items[index]) is None:
            catalog.styles.release(index + 1)
        else:
            _set_material(catalog, index + 1, material)
    meshes.changed.clear()
    materials.changed.clear()
    return catalog


def _set_material(catalog: Catalog, index: int, material: Material) -> None:
    color = (*material._load("color"), material.opacity)
    catalog.set_material(index, style_of(material), color, material.casts_shadow)


def style_of(material: Material) -> Style:
    return _style_of(material) if material._values else _plain_style()


@functools.cache
def _plain_style() -> Style:
    """Every bare Mesh is given a Material of its own."""
    return _style_of(Material())


def _style_of(material: Material) -> Style:
    if material.shader is not None:
        material.shader.check(material.uniforms)
    names = [field.name for field in dataclasses.fields(Style) if field.name in material._values]
    values = {name: getattr(material, name) for name in names if not isinstance(Material.fields[name], Color)}
    values |= {name: _linear(material._load(name)) for name in ("specular", "outline_color")}
    values["emissive"] = tuple(part * material.emissive_strength for part in _linear(material._load("emissive")))
    # Equal materials must give equal styles, whether a default was spelt out or not.
    values |= {"shading": material.shading, "uniforms": material.uniforms or None, "sheet": (material.views, 1)}
    return Style(**values)


@functools.lru_cache(maxsize=256)
def _linear(color: tuple[float, float, float]) -> tuple[float, ...]:
    return tuple(to_linear(color).tolist())


def posed_mesh(world: World, entity: int) -> Mesh:
    """An entity's Mesh after its Morph, and its Skin or Transform: a plain mesh, in the world's space."""
    if not (world.has(entity, Mesh) and world.has(entity, Transform)):
        raise checks.refuse("entity", "one with a Mesh and a Transform", entity)
    mesh, scenery, slot = world.get(entity, Mesh), current_scenery(world), world.slots.of[entity]
    size, turned = mesh._load("size"), False
    if (pose := scenery.poses.of(slot)) is not None:
        # The records of deformed entities come last.
        own = scenery.meshes[scenery.poses.row_of[slot] - len(scenery.poses.records)]
        size, turned = own["size"], bool(own["turned"])
    matrix = scenery.matrices[slot] * np.array((*size, 1), float)
    mirrored = bool(np.linalg.det(matrix[:, :3]) < 0)
    return Mesh.of(deformed(mesh.geometry, scenery.poses.texels, pose, matrix, turned != mirrored))
