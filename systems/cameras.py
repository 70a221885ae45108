"""Choosing, framing and steering cameras."""

import math

import numpy as np
from pyglm import glm

from ..components.camera import Camera, FlyCamera, OrbitCamera
from ..components.rigid_body import RigidBody
from ..components.transform import Transform
from ..engine.arrays import Array
from ..engine.ecs.world import World
from ..engine.input import Input
from ..engine.render.drawables import Scenery, bounds_of
from ..engine.render.view import View
from .scenery import current_scenery

RADIANS_PER_PIXEL = 0.006
ZOOM_PER_NOTCH = 0.88
_STEEPEST = math.radians(89)
_FRAMING_DIRECTION = np.array([0.48, 0.42, 0.77]) / np.linalg.norm([0.48, 0.42, 0.77])


def active_camera(world: World) -> tuple[Transform, Camera] | None:
    cameras = [parts for _, parts in world.query(Transform, Camera) if parts[1].active]
    return cameras[-1] if cameras else None


def view_of(world: World, size: tuple[int, int], scenery: Scenery | None = None, pose: Array | None = None) -> View:
    """The active camera's view or, without one, a view that frames the scene."""
    aspect = size[0] / size[1]
    transform, camera = active_camera(world) or framing_camera(world, aspect, scenery)[:2]
    camera.check_range()
    placed = transform.world_affine() if pose is None else (tuple(pose[:, :3].tolist()), tuple(pose[:, 3].tolist()))
    return View.of_camera(placed, aspect, camera.fov_degrees, camera.near, camera.far, camera.height)


def framing_camera(
    world: World, aspect: float, scenery: Scenery | None = None
) -> tuple[Transform, Camera, OrbitCamera]:
    """The components of an orbit camera that has the whole scene in view."""
    low, high = _framed_bounds(world, scenery or current_scenery(world))
    center, radius = (low + high) / 2, float(np.linalg.norm(high - low)) / 2 or 1.0
    view = View.of_camera(Transform.looking_at(_FRAMING_DIRECTION, (0, 0, 0)).world_affine(), aspect, 45, 1, 2)
    corners = (np.stack(np.meshgrid(*zip(low, high, strict=True)), -1).reshape(-1, 3) - center) @ view.rotation
    # Far enough back for every corner of the bounds to fit, with a little room.
    distance = max((corners[:, 2:] + 1.05 * np.abs(corners[:, :2]) / view.half_size).max(), 1.2 * radius)
    transform = Transform.looking_at(center + _FRAMING_DIRECTION * distance, center)
    return transform, Camera(near=distance / 200, far=distance * 100), OrbitCamera(center)


def _framed_bounds(world: World, scenery: Scenery) -> Array:
    items = scenery.drawables
    bounds = bounds_of(scenery, np.ones(len(items), np.bool_))
    if bounds is None:
        return np.array([(-1.0, -1.0, -1.0), (1.0, 1.0, 1.0)])
    # Bodies that start far above a floor are best watched where they land.
    fixed = bounds_of(scenery, world.table(RigidBody, packed=False).row_of[items["slot"]] < 0)
    if fixed is not None:
        bounds[1, 1] = min(bounds[1, 1], fixed[1, 1] + (fixed[1] - fixed[0]).max() / 2)
    return bounds


def aim_orbit_camera(world: World, entity: int, orbit: OrbitCamera) -> None:
    """Face the target from the start, so that a picture taken before any step is right."""
    transform = world.get(entity, Transform)
    if transform.world_position == orbit.target:
        transform.world_position = orbit.target + glm.vec3(_FRAMING_DIRECTION) * 10
    transform.look_at(orbit.target)


def steer_cameras(world: World, dt: float) -> None:
    """Move the active camera by its controller."""
    for _, (transform, camera, orbit) in world.query(Transform, Camera, OrbitCamera):
        if camera.active:
            _orbit(world.input, transform, camera, orbit, dt)
    for _, (transform, camera, fly) in world.query(Transform, Camera, FlyCamera):
        if camera.active:
            _fly(world.input, transform, fly, dt)


def _drag(keys: Input, left_too: bool) -> glm.vec2:
    dragging = keys.held("mouse_right") or (left_too and keys.held("mouse_left"))
    return keys.mouse_motion if dragging else glm.vec2()


def _turned(direction: glm.vec3, yaw: float, pitch: float) -> glm.vec3:
    """A unit vector, swung about the vertical and tilted upwards, but never over a pole."""
    yaw += math.atan2(direction.x, direction.z)
    pitch = min(max(math.asin(min(max(direction.y, -1), 1)) + pitch, -_STEEPEST), _STEEPEST)
    return glm.vec3(math.sin(yaw) * math.cos(pitch), math.sin(pitch), math.cos(yaw) * math.cos(pitch))


def _orbit(keys: Input, transform: Transform, camera: Camera, orbit: OrbitCamera, dt: float) -> None:
    offset, drag = transform.world_position - orbit.target, _drag(keys, orbit.left_drag)
    distance, zoom = glm.length(offset), ZOOM_PER_NOTCH ** min(max(keys.wheel, -20), 20)
    pan = keys.mouse_motion if keys.held("mouse_middle") else glm.vec2()
    if keys.held("shift"):
        drag, pan = glm.vec2(), pan + drag
    if distance > 0 and (glm.length(drag) or glm.length(pan) or keys.wheel or orbit.spin):
        seen = camera.height or 2 * distance * math.tan(math.radians(camera.fov_degrees) / 2)
        orbit.target += (transform.up * pan.y - transform.right * pan.x) * seen / keys.window_size[1]
        direction = _turned(offset / distance, orbit.spin * dt - drag.x * RADIANS_PER_PIXEL, drag.y * RADIANS_PER_PIXEL)
        if camera.height:
            camera.height = min(max(camera.height * zoom, 1e-6), 1e9)
        elif keys.wheel:
            distance = min(max(distance * zoom, 2 * camera.near), camera.far / 2)
        transform.world_position = orbit.target + direction * distance
    transform.look_at(orbit.target)


def _fly(keys: Input, transform: Transform, fly: FlyCamera, dt: float) -> None:
    if glm.length(drag := _drag(keys, fly.left_drag) * RADIANS_PER_PIXEL / 2):
        reach = max(glm.length(transform.world_position), 1)
        transform.look_at(transform.world_position + _turned(transform.forward, -drag.x, -drag.y) * reach)
    heading = transform.forward * keys.axis("s", "w") + transform.right * keys.axis("a", "d")
    heading.y += keys.axis("q", "e")
    if glm.length(heading):
        transform.world_position += glm.normalize(heading) * fly.speed * (4 if keys.held("shift") else 1) * dt
