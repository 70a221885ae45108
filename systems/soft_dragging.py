"""Dragging cloth, ropes and jelly with the mouse."""

from dataclasses import dataclass

from pyglm import glm

from ..engine.ecs.world import World
from .queries import pick, pixel_ray
from .soft_bodies import soft_bodies

GRAB_SPACINGS = 1.8


@dataclass
class SoftDrag:
    """A resource while a drag lasts. The pointer moves in the plane through `point` that faces `normal`."""

    entity: int
    point: glm.vec3
    normal: glm.vec3


def drag_soft_bodies(world: World) -> None:
    if world.has_resource(SoftDrag):
        drag = world.resource(SoftDrag)
        holding = world.input.held("mouse_left") and not world.input.pressed("mouse_left")
        for body in soft_bodies(world):
            if body.entity == drag.entity and not holding:
                body.release()
            elif body.entity == drag.entity and (point := pixel_ray(world, None).meets_plane(drag.point, drag.normal)):
                body.drag_to(point)
        if not holding:
            world.remove_resource(SoftDrag)
    wanted = world.input.pressed("mouse_left") and any(soft_bodies(world))
    if wanted and (hit := pick(world, None)):
        for body in soft_bodies(world):
            if body.entity == hit.entity:
                body.grab(hit.point, GRAB_SPACINGS * body.current().lattice.spacing)
                world.add_resource(SoftDrag(hit.entity, hit.point, pixel_ray(world, None).direction))
