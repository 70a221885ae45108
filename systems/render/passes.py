"""The render stage. The first systems make plain draw lists, and the rest hand them to a renderer."""

from dataclasses import replace

from ...components.physics.rigid_body import RigidBody
from ...components.render.environment import Rendering
from ...components.transform import nodes_of
from ...engine.ecs.component import slot_of, world_of
from ...engine.ecs.world import World
from ...engine.physics.dynamics.bodies import RigidBodies, rewind_poses
from ...engine.render.catalog import Catalog
from ...engine.render.draw_list import build_draw_list, without_instancing
from ...engine.render.frame import Frame, RenderView
from ...engine.render.instance_groups import with_groups
from ...engine.render.sphere_lod import with_sphere_lod
from ..transform import compose_matrices
from .cameras import drawing_cameras, pixel_box, view_through
from .debug_draw import Debug
from .render_scene import gather_render_scene, within_layers

_FINEST = 1e12
"""The height of a picture in which every mesh needs all its detail."""


def interpolate_bodies(world: World, dt: float) -> None:
    """Draw bodies between their last two steps, so that they move smoothly at any frame rate."""
    lag = world.cache(Frame).lag
    if lag > 0 and world.count(RigidBody):
        nodes = nodes_of(world)
        nodes = nodes._replace(position=nodes.position.copy(), rotation=nodes.rotation.copy())
        rewind_poses(world.table(RigidBody).bundle(RigidBodies), nodes, lag)
        compose_matrices(world, nodes)


def cull_and_sort(world: World, dt: float) -> None:
    """List what each camera sees, in as few draw calls as the order of transparent things allows."""
    frame, switches = world.cache(Frame), world.resource(Rendering)
    everything, frame.render_views = gather_render_scene(world, frame.lag), []
    for transform, camera in drawing_cameras(world, frame.size, everything):
        corner, size = ((0, 0), camera.target.size) if camera.target else pixel_box(camera, frame.size)
        # A camera that rides on a body is interpolated with it.
        pose = everything.matrices[slot_of(transform)] if frame.lag and world_of(transform) else None
        view = replace(view_through(transform, camera, size, pose), pixels=size[1])
        scene = within_layers(world, everything, camera.layers)
        detail = size[1] * frame.quality.mesh_detail
        draw_list = build_draw_list(scene, world.cache(Catalog), view, detail, sort=switches.sort_transparent)
        if frame.quality.resolution < 1 and not camera.target:
            draw_list = with_sphere_lod(draw_list, size[1] * frame.quality.resolution)
        groups = [group for source in frame.sources if source.layers & camera.layers for group in source.groups(view)]
        draw_list = with_groups(draw_list, groups, switches.sort_transparent)
        if not switches.instancing:
            draw_list = without_instancing(draw_list)
        mode = camera.mode if camera.target else world.cache(Debug).mode or camera.mode
        frame.render_views.append(RenderView(view, corner, size, scene, draw_list, camera.layers, mode, camera.target))
        if frame.traced:
            frame.render_views[-1].unculled = build_draw_list(scene, world.cache(Catalog), view, _FINEST, cull=False)


def draw_shadows(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_shadows(frame)


def draw_textures(world: World, dt: float) -> None:
    """Cameras with a target draw first, so that the others see their pictures of the same moment."""
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_textures(frame)


def draw_opaque(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_opaque(frame)


def draw_transparent(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.draw_transparent(frame)


def finish_picture(world: World, dt: float) -> None:
    if (frame := world.cache(Frame)).renderer:
        frame.renderer.finish(frame)
