"""Gathers the lights and the environment of a world for a frame, and lists what casts shadows."""

import math
from dataclasses import replace

import numpy as np

from ...components.render.environment import Rendering, Sky
from ...components.render.lights import DirectionalLight, PointLight, SpotLight
from ...engine.core.arrays import Array
from ...engine.core.color import to_linear
from ...engine.ecs.component import stored
from ...engine.ecs.world import World
from ...engine.render import lighting
from ...engine.render.catalog import Catalog
from ...engine.render.draw_list import CROWD_SHADOW_DETAIL, build_draw_list, without_instancing
from ...engine.render.frame import Frame, PostProcess, RenderStats, RenderView, ViewEnvironment, ViewFog
from ...engine.render.lighting import MAX_LIGHTS, Light
from ...engine.render.sphere_lod import with_sphere_lod
from ..transform import world_matrices

_KINDS: tuple[type[DirectionalLight | PointLight], ...] = (DirectionalLight, PointLight, SpotLight)


def prepare_lights(world: World, dt: float) -> None:
    """List each camera's lights, and what casts a shadow in each."""
    frame = world.cache(Frame)
    frame.environment, frame.sun_maps, frame.lamp_maps = _view_environment(world.resource(Sky)), [], []
    # A lamp's shadow is the same from every camera that sees the same things.
    lamps: dict[tuple[int, int], Light] = {}
    for render_view in frame.render_views:
        render_view.lights = []
        calls = render_view.draw_list.calls + (render_view.unculled.calls if render_view.unculled else [])
        lit = render_view.mode == "shaded" and any(call.material_key.shading != "unlit" for call in calls)
        for entity, light in _lights(world, render_view).items() if lit else ():
            if not frame.traced:
                light = lamps.get((entity, render_view.layers)) or _with_shadows(world, light, render_view)
            render_view.lights.append(light)
            if light.position is not None:
                lamps[entity, render_view.layers] = light

    stats = world.cache(RenderStats)
    stats.count([*(render_view.draw_list for render_view in frame.render_views), *frame.sun_maps, *frame.lamp_maps])
    for main in frame.screen_views[:1]:
        stats.culled = len(main.scene.drawables) - int(np.count_nonzero(main.draw_list.slots >= 0))


def _view_environment(sky: Sky) -> ViewEnvironment:
    background, fog = stored(sky, "background"), sky.fog
    ambient = to_linear(stored(sky, "ambient_color")) * sky.ambient
    environment = ViewEnvironment(background, ambient, sky.environment, sky.environment_light)
    environment.post_process = PostProcess(sky.tone_mapping, sky.exposure, sky.bloom, sky.bloom_threshold)
    shown = sky.environment if sky.show_environment else None
    environment.sky_blur = sky.blur if shown else None
    if fog:
        color = shown.horizon if shown and not fog.color else to_linear(fog.color or background)
        environment.fog = ViewFog(fog.kind, fog.start, fog.density, color)
    return environment


def _with_shadows(world: World, light: Light, render_view: RenderView) -> Light:
    frame, sun = world.cache(Frame), light.position is None
    maps, room = (frame.sun_maps, lighting.MAX_SUN_MAPS) if sun else (frame.lamp_maps, lighting.MAX_LAMP_MAPS)
    light = replace(light, map_size=lighting.map_size(sun, frame.quality))
    views, first = lighting.shadow_views(light, render_view.scene, render_view.view), len(maps)
    if not views or first + len(views) > room:
        return light
    casters = [
        build_draw_list(render_view.scene, world.cache(Catalog), view, light.map_size, shadow=True) for view in views
    ]
    if frame.quality.mesh_detail < 1:
        casters = [with_sphere_lod(draw_list, light.map_size * CROWD_SHADOW_DETAIL) for draw_list in casters]
    maps += casters if world.resource(Rendering).instancing else map(without_instancing, casters)
    return replace(light, first_map=first, shadow_views=views)


def _lights(world: World, render_view: RenderView) -> dict[int, Light]:
    """By entity. If there are too many, the suns and the lamps nearest to the camera are kept."""
    if not any(world.count(kind) for kind in _KINDS):
        environment = world.resource(Sky).environment
        if environment and environment.sun:
            return {-1: Light(np.array([0.92, 0.85, 0.72]), -np.array(environment.sun), shadows=True)}
        return {
            -1: Light(np.array([0.92, 0.87, 0.78]), _unit(np.array([0.35, -0.8, -0.5])), shadows=True),
            -2: Light(np.array([0.12, 0.14, 0.19]), _unit(np.array([-0.8, -0.25, 0.3]))),
        }
    matrices, candidates = world_matrices(world), []
    for number, kind in enumerate(_KINDS):
        if world.count(kind):
            table = world.table(kind)
            rows = np.flatnonzero(table.intensity > 0)
            offsets = matrices[table.slot[rows], :, 3] - render_view.view.position
            distances = np.linalg.norm(offsets, axis=1) * bool(number)
            candidates += [(distances[k], number, rows[k]) for k in distances.argsort(kind="stable")[:MAX_LIGHTS]]
    kept = [(_KINDS[number], row) for _, number, row in sorted(candidates)[:MAX_LIGHTS]]
    # An entity may hold one light of each kind.
    return {3 * int(world.table(k).entity[row]) + _KINDS.index(k): _light(world, k, row) for k, row in kept}


def _light(world: World, kind: type[DirectionalLight | PointLight], row: int) -> Light:
    table = world.table(kind)
    pose = world_matrices(world)[table.slot[row]].astype(float)
    light = Light(to_linear(table.color[row]) * table.intensity[row], _unit(-pose[:, 2]), shadows=table.shadows[row])
    if kind is DirectionalLight:
        light.shadow_distance = table.shadow_distance[row]
    else:
        light.position, light.attenuation, light.range = pose[:, 3], tuple(table.attenuation[row]), table.range[row]
    if kind is SpotLight:
        light.cone = math.radians(table.inner_degrees[row]), math.radians(table.outer_degrees[row])
    return light


def _unit(vector: Array) -> Array:
    size = np.linalg.norm(vector)
    return vector / size if size else np.array([0.0, -1.0, 0.0])
