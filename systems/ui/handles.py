"""Dragging handles with the mouse."""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

from ...components.render.camera import Camera
from ...components.transform import Transform
from ...components.ui.handles import Handle
from ...engine.core.color import to_linear
from ...engine.ecs.component import world_of
from ...engine.ecs.world import World
from ...engine.render.debug_draw import DebugPrimitives
from ..physics.queries import Ray
from ..render.cameras import PlacedCamera, pixel_at, ray_at, watching_camera

REACH = 8
"""How many pixels outside its dot a handle can be grabbed."""


@dataclass
class HeldHandle:
    """The resource that exists during a drag. Cameras then keep still."""

    entity: int
    camera: int | None
    """The drag goes on in its view, even if the pointer leaves that."""
    offset: glm.vec2
    """From the pointer to the dot's centre, so that the dot does not jump when grabbed."""


def drag_handles(world: World, dt: float) -> None:
    if world.count(Handle) and world.input.pressed("mouse_left") and not world.has_resource(HeldHandle):
        _grab_nearest(world)
    if not world.has_resource(HeldHandle):
        return
    held = world.resource(HeldHandle)
    if world.has(held.entity, Handle):
        _follow_pointer(world, held)
        world.get(held.entity, Handle).held = world.input.held("mouse_left")
    if not (world.has(held.entity, Handle) and world.input.held("mouse_left")):
        world.remove_resource(HeldHandle)


def _grab_nearest(world: World) -> None:
    # In a slow frame the pointer may already have moved on from where the button went down.
    pointer, found = world.input.mouse - world.input.mouse_motion, []
    placed = watching_camera(world, tuple(pointer))
    for entity, (transform, handle) in world.query(Transform, Handle):
        if (pixel := pixel_at(world, transform.world_position, placed)) is not None:
            gap = glm.vec2(*pixel) - pointer
            found += [(glm.length(gap), entity, gap)] if glm.length(gap) <= handle.size / 2 + REACH else []
    if found:
        _, entity, gap = min(found, key=lambda near: near[:2])
        world.add_resource(HeldHandle(entity, placed[1].entity if world_of(placed[1]) else None, gap))


def _follow_pointer(world: World, held: HeldHandle) -> None:
    transform, handle = world.get(held.entity, Transform), world.get(held.entity, Handle)
    placed: PlacedCamera | None = None
    if held.camera is not None and world.has(held.camera, Camera):
        placed = world.get(held.camera, Transform), world.get(held.camera, Camera)
    origin, direction, view, _ = ray_at(world, tuple(world.input.mouse + held.offset), placed)
    normal = handle.normal if glm.length(handle.normal) else view.forward
    point = Ray(glm.vec3(*origin), glm.vec3(*direction)).meets_plane(transform.world_position, normal)
    # A ray that grazes the plane would fling the handle out of sight.
    if point is not None and glm.distance(point, glm.vec3(*origin)) < view.far:
        transform.world_position = glm.clamp(point, glm.vec3(handle.low), glm.vec3(handle.high))


def handle_gizmos(world: World) -> list[DebugPrimitives]:
    """Each dot lies on a larger one, which is its rim."""
    rims, dots = [], []
    for _, (transform, handle) in world.query(Transform, Handle):
        if handle.size:
            place = np.array([[transform.world_position]])
            rims.append(DebugPrimitives(place, np.full(3, 1.0 if handle.held else 0.005), handle.size + 4, True))
            dots.append(DebugPrimitives(place, to_linear(np.array(handle.color)), handle.size, True))
    return rims + dots
