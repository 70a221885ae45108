"""Offers each emitter's particles to the cameras, as one group of instances."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...components.particles.emitter import ParticleEmitter, pool_of, pose_of, settings_of
from ...components.render.material import Material, Tint
from ...engine.core.arrays import Record
from ...engine.ecs.component import stored
from ...engine.ecs.world import World
from ...engine.geometry import primitives
from ...engine.maths import mat, portable, vec
from ...engine.particles.instances import LINEAR, Appearance, CameraView, place_instances
from ...engine.particles.sprite import soft_sprite
from ...engine.render.frame import Frame, GroupSource
from ...engine.render.instance_groups import InstanceGroup
from ...engine.render.material_key import MaterialKey
from ...engine.render.view import View
from ..render.render_scene import material_key_of


def list_particles(world: World, dt: float) -> None:
    if world.count(ParticleEmitter):
        world.cache(Frame).sources.append(GroupSource(partial(_groups, world)))


def _groups(world: World, view: View) -> list[InstanceGroup]:
    table = world.table(ParticleEmitter)
    rotation, planes = (np.array(array, np.float64, order="C") for array in (view.rotation, view.planes))
    camera = CameraView(vec.wide(view.position.tolist()), rotation, planes, bool(view.orthographic))
    emitters = [world.get(entity, ParticleEmitter) for entity in table.entity.tolist()]
    pairs = zip(emitters, settings_of(table, slice(None)), strict=True)
    return [_group(world, emitter, settings, camera) for emitter, settings in pairs if emitter.alive]


def _group(world: World, emitter: ParticleEmitter, settings: Record, camera: CameraView) -> InstanceGroup:
    entity, mesh, pool = emitter.entity, emitter.mesh, pool_of(emitter)
    material = world.get(entity, Material) if world.has(entity, Material) else None
    tint = np.ones(4)
    for source in (material, world.get(entity, Tint) if world.has(entity, Tint) else None):
        tint *= 1 if source is None else (*stored(source, "color"), source.opacity)
    geometry, proportions = (primitives.quad(), vec.ONE) if mesh is None else (mesh.geometry, stored(mesh, "size"))
    color, opacity, size = (stored(emitter, name).values for name in ("color", "opacity", "size"))
    appearance = Appearance(
        color,
        opacity,
        size,
        (tint[0], tint[1], tint[2], tint[3]),
        vec.unit(mat.apply(pose_of(emitter)[0], stored(emitter, "axis")), vec.UP),
        vec.wide(proportions),
        float(portable.length(np.abs(geometry.bounds).max(axis=0) * proportions)),
        mesh is not None,
    )
    key = _material_key(material, emitter.sheet, solid=mesh is not None)
    if geometry.two_sided:
        key = replace(key, double_sided=True)
    settings["sheet"] = key.sheet
    instances = np.empty((pool.count, 4, 4), np.float32)
    shown = place_instances(pool.data, pool.count, pool.clock, settings, appearance, camera, LINEAR, instances)

    faded = opacity.min() * tint[3] < 1 or (key.texture is not None and key.texture.translucent)
    transparent = key.blend in ("alpha", "additive") or (key.blend == "auto" and bool(faded))
    return InstanceGroup(geometry, key, instances[:shown], transparent)


def _material_key(material: Material | None, sheet: tuple[int, int], solid: bool) -> MaterialKey:
    key = material_key_of(material or Material(shading="pbr" if solid else "unlit"))
    if not solid and key.texture is None and key.shader is None:
        return replace(key, sheet=(1, 1), double_sided=True, texture=soft_sprite())
    return replace(key, sheet=sheet, double_sided=key.double_sided or not solid)
