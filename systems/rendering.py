"""The render stage. The first systems make plain draw lists, and the rest hand them to a renderer."""

import numpy as np

from ..components.environment import Sky
from ..components.lights import DirectionalLight, PointLight
from ..components.rigid_body import RigidBody
from ..components.transform import WorldMatrices, nodes_of
from ..engine.arrays import Array
from ..engine.color import to_linear
from ..engine.ecs.component import Component
from ..engine.ecs.world import World
from ..engine.physics.bodies import RigidBodies
from ..engine.physics.poses import rewind_poses
from ..engine.render.catalog import Catalog
from ..engine.render.draw_list import build_draw_list
from ..engine.render.frame import Frame, RenderStats
from ..engine.render.lighting import MAX_LIGHTS, MAX_SHADOW_MAPS, SHADOW_SIZE, Light, shadow_views
from .cameras import active_camera, view_of
from .scenery import gather_scenery


def interpolate_bodies(world: World, dt: float) -> None:
    """Draw bodies between their last two steps, so that they move smoothly at any frame rate."""
    lag = world.cache(Frame).lag
    if lag > 0 and world.count(RigidBody):
        nodes = nodes_of(world)
        nodes = nodes._replace(position=nodes.position.copy(), rotation=nodes.rotation.copy())
        rewind_poses(world.table(RigidBody).bundle(RigidBodies), nodes, lag)
        world.cache(WorldMatrices).compose(nodes)


def cull_and_sort(world: World, dt: float) -> None:
    """List what the camera sees, in as few draw calls as the order of transparent things allows."""
    frame, camera = world.cache(Frame), active_camera(world)
    frame.scenery = scenery = gather_scenery(world, frame.lag)
    # A camera that rides on a body is interpolated with it.
    pose = scenery.matrices[camera[0]._slot] if camera and frame.lag else None
    frame.view = view_of(world, frame.size, scenery, pose)
    frame.draw_list = build_draw_list(scenery, world.cache(Catalog), frame.view, frame.size[1])


def prepare_lights(world: World, dt: float) -> None:
    """List the lights, and what casts a shadow in each."""
    frame, sky, catalog = world.cache(Frame), world.resource(Sky), world.cache(Catalog)
    frame.background = sky._load("background")
    frame.ambient = to_linear(sky._load("ambient_color")) * sky.ambient
    frame.lights, frame.shadow_lists = _lights(world, frame), []
    lit = any(call.style.shading != "unlit" for call in frame.draw_list.calls)
    for light in frame.lights if lit else ():
        views = shadow_views(light, frame.scenery, frame.view)
        if len(frame.shadow_lists) + len(views) <= MAX_SHADOW_MAPS:
            light.shadow_views = views
            # Shadows are filtered, so casters need less detail than the map could show.
            frame.shadow_lists += [build_draw_list(frame.scenery, catalog, v, SHADOW_SIZE / 4, True) for v in views]
    stats = world.cache(RenderStats)
    stats.count([frame.draw_list, *frame.shadow_lists])
    stats.culled = len(frame.scenery.drawables) - len(frame.draw_list.slots)


def draw_shadows(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_shadows(frame)


def draw_opaque(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_opaque(frame)


def draw_transparent(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_transparent(frame)


def finish_picture(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.finish(frame)


def _lights(world: World, frame: Frame) -> list[Light]:
    if not world.count(DirectionalLight) and not world.count(PointLight):
        return [
            Light(np.array([0.92, 0.87, 0.78]), _unit(np.array([0.35, -0.8, -0.5])), shadows=True),
            Light(np.array([0.12, 0.14, 0.19]), _unit(np.array([-0.8, -0.25, 0.3]))),
        ]
    suns, bulbs = world.table(DirectionalLight), world.table(PointLight)
    lights = [
        Light(color, direction, shadows=suns.shadows[row], shadow_distance=suns.shadow_distance[row])
        for row, color, direction, _ in _shining(world, frame, DirectionalLight)
    ]
    lights += [
        Light(color, direction, position, tuple(bulbs.attenuation[row]), bulbs.range[row], bulbs.shadows[row])
        for row, color, direction, position in _shining(world, frame, PointLight)
    ]
    return lights[:MAX_LIGHTS]


def _shining(world: World, frame: Frame, kind: type[Component]) -> list[tuple[int, Array, Array, Array]]:
    """The row, colour, direction and position of the lights of one kind that are on, nearest first."""
    table = world.table(kind)
    rows = np.flatnonzero(table.intensity > 0)
    poses = frame.scenery.matrices[table.slot[rows]].astype(float)
    order = np.arange(len(rows))
    if len(rows) > MAX_LIGHTS // 2:
        order = np.linalg.norm(poses[:, :, 3] - frame.view.position, axis=1).argsort()[:MAX_LIGHTS]
    colors = to_linear(table.color[rows]) * table.intensity[rows, None]
    return [(rows[k], colors[k], _unit(-poses[k, :, 2]), poses[k, :, 3]) for k in order]


def _unit(vector: Array) -> Array:
    size = np.linalg.norm(vector)
    return vector / size if size else np.array([0.0, -1.0, 0.0])
