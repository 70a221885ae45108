"""Picking up rigid and soft bodies with the mouse."""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

from ...components.physics.rigid_body import RigidBody, body_of
from ...components.transform import Transform
from ...engine.ecs.world import World
from ...engine.maths import affine, linalg, mat, portable
from ...engine.maths.vec import Vec3
from . import queries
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


FOLLOW_RATE = 14.0
"""How fast the held point closes on the pointer, in 1/s."""
MAX_ACCELERATION = 300.0
SPIN_DAMPING = 4.0


@dataclass
class HeldBody:
    """The resource that exists while `drag_bodies` holds something."""

    entity: int
    handle: Vec3
    """In the body's own space."""
    target: glm.vec3


def drag_bodies(world: World, dt: float) -> None:
    """Let the left mouse button pick up, swing and throw rigid and soft bodies. Add it to the fixed stage."""
    drag_soft_bodies(world)
    if world.input.pressed("mouse_left") and not world.has_resource(SoftDrag):
        _pick_up(world)
    if not world.has_resource(HeldBody) or not dt:
        return
    held = world.resource(HeldBody)
    if not world.input.held("mouse_left") or not world.has(held.entity, RigidBody):
        world.remove_resource(HeldBody)
        return
    ray, body = queries.pixel_ray(world, None), world.get(held.entity, RigidBody)
    facing = queries.pixel_ray(world, np.divide(world.input.window_size, 2)).direction
    held.target = ray.meets_plane(held.target, facing) or held.target

    point = glm.vec3(affine.apply(world.get(held.entity, Transform).world_affine(), held.handle))
    arm = point - body.center_of_mass
    error = (held.target - point) * min(FOLLOW_RATE, 0.5 / dt) - body.velocity - glm.cross(body.angular_velocity, arm)
    # An impulse p changes the velocity of the point by (1/m − [r]× I⁻¹ [r]×) p.
    skew = np.array(mat.skew((arm.x, arm.y, arm.z)))
    impulse = linalg.solve(
        np.eye(3) / body.mass
        - portable.matmul(portable.matmul(skew, linalg.pseudoinverse(np.array(body.inertia))), skew),
        np.array(error),
    )
    strongest = MAX_ACCELERATION * body.mass * dt
    body.apply_impulse(impulse * strongest / max(float(portable.length(impulse)), strongest), point)
    body.angular_velocity *= portable.exp(-SPIN_DAMPING * dt)


def _pick_up(world: World) -> None:
    hit = queries.cast(world, *queries.pixel_ray(world, None), 0, np.inf, queries.Filter())
    entity = body_of(world, hit.entity if hit else None)
    if hit and entity is not None and world.get(entity, RigidBody).dynamic:
        to_body = affine.inverse(world.get(entity, Transform).world_affine())
        handle = affine.apply(to_body, (hit.point.x, hit.point.y, hit.point.z))
        world.add_resource(HeldBody(entity, handle, hit.point))
