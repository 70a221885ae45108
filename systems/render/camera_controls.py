"""Camera controls: orbit, arcball and fly, by the mouse and the keyboard."""

import math
from dataclasses import dataclass

from pyglm import glm

from ...components.render.camera import ArcballCamera, Camera, FlyCamera, OrbitCamera
from ...components.transform import Transform
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.maths import elementary
from ...engine.platform.input.keys import MOUSE_BUTTONS
from ...engine.platform.input.state import Input
from ..ui.handles import HeldHandle
from .cameras import FRAMING_DIRECTION, PlacedCamera, camera_at, pixel_box

RADIANS_PER_PIXEL = 0.006
ZOOM_PER_NOTCH = 0.88
_STEEPEST = math.radians(89)
_UNTOUCHED = Input()


@dataclass
class DraggedCamera:
    """The resource that exists during a drag, when there are several cameras to choose from."""

    entity: int


def aim_orbit_camera(world: World, entity: int, orbit: OrbitCamera | ArcballCamera) -> None:
    """Face the target from the start, so that a picture taken before any step is right."""
    transform = world.get(entity, Transform)
    if transform.world_position == orbit.target:
        transform.world_position = orbit.target + glm.vec3(FRAMING_DIRECTION) * 10
    transform.look_at(orbit.target)


@only_with(Camera)
def steer_cameras(world: World, dt: float) -> None:
    """Apply the controls of each active camera. Of several on screen, the one under the pointer gets input."""
    controlled = [
        parts
        for kind in (OrbitCamera, ArcballCamera, FlyCamera)
        if world.count(kind)
        for _, parts in world.query(Transform, Camera, kind)
        if parts[1].active
    ]
    if not controlled:
        return
    on_screen = sorted((parts[:2] for parts in controlled if not parts[1].target), key=lambda parts: parts[1].entity)
    focused = _camera_with_input(world, on_screen)
    for transform, camera, controller in controlled:
        keys = world.input if camera is focused and not world.has_resource(HeldHandle) else _UNTOUCHED
        if isinstance(controller, OrbitCamera):
            # In a pause `world.dt` is 0, so the view holds still unless it is dragged.
            _orbit(keys, transform, camera, controller, world.dt)
        elif isinstance(controller, ArcballCamera):
            _roll(keys, transform, camera, controller)
        elif isinstance(controller, FlyCamera):
            _fly(keys, transform, controller, dt)


def _camera_with_input(world: World, cameras: list[PlacedCamera]) -> Camera | None:
    """The camera under the pointer. A drag stays with the one that it began in."""
    keys, dragged = world.input, None
    if world.has_resource(DraggedCamera):
        dragged = None if any(map(keys.pressed, MOUSE_BUTTONS)) else world.resource(DraggedCamera).entity
        world.remove_resource(DraggedCamera)
    if len(cameras) < 2:
        return cameras[0][1] if cameras else None
    if not any(map(keys.held, MOUSE_BUTTONS)):
        return camera_at(cameras, tuple(keys.mouse), keys.window_size)[1]
    # In a slow frame the pointer may already have moved on from where the button went down.
    begun_in = camera_at(cameras, tuple(keys.mouse - keys.mouse_motion), keys.window_size)[1]
    camera = next((camera for _, camera in cameras if camera.entity == dragged), begun_in)
    world.add_resource(DraggedCamera(camera.entity))
    return camera


def _drag(keys: Input, left_too: bool) -> glm.vec2:
    dragging = keys.held("mouse_right") or (left_too and keys.held("mouse_left"))
    return keys.mouse_motion if dragging else glm.vec2()


def _turned(direction: glm.vec3, yaw: float, pitch: float) -> glm.vec3:
    """A unit vector, swung about the vertical and tilted upwards, but never over a pole."""
    yaw += elementary.atan2(direction.x, direction.z)
    pitch = min(max(elementary.asin(min(max(direction.y, -1), 1)) + pitch, -_STEEPEST), _STEEPEST)
    return glm.vec3(
        elementary.sin(yaw) * elementary.cos(pitch), elementary.sin(pitch), elementary.cos(yaw) * elementary.cos(pitch)
    )


def _pan_and_zoom(keys: Input, transform: Transform, camera: Camera, rig: OrbitCamera | ArcballCamera) -> glm.vec2:
    """Returns the part of the drag that is left for turning."""
    offset, drag = transform.world_position - rig.target, _drag(keys, rig.left_drag)
    distance, zoom = glm.length(offset), elementary.power(ZOOM_PER_NOTCH, min(max(keys.wheel, -20), 20))
    pan = keys.mouse_motion if keys.held("mouse_middle") else glm.vec2()
    if keys.held("shift"):
        drag, pan = glm.vec2(), pan + drag
    if distance > 0 and (glm.length(pan) or keys.wheel):
        seen = camera.height or 2 * distance * elementary.tan(math.radians(camera.fov_degrees) / 2)
        pixels = pixel_box(camera, keys.window_size)[1][1]
        rig.target += (transform.up * pan.y - transform.right * pan.x) * seen / pixels
        if camera.height:
            camera.height = min(max(camera.height * zoom, 1e-6), 1e9)
        elif keys.wheel:
            offset *= min(max(distance * zoom, 2 * camera.near), camera.far / 2) / distance
        transform.world_position = rig.target + offset
    return drag


def _orbit(keys: Input, transform: Transform, camera: Camera, orbit: OrbitCamera, dt: float) -> None:
    turn = _pan_and_zoom(keys, transform, camera, orbit) * RADIANS_PER_PIXEL
    offset = transform.world_position - orbit.target
    if (distance := glm.length(offset)) > 0 and (glm.length(turn) or orbit.spin * dt):
        direction = _turned(offset / distance, orbit.spin * dt - turn.x, turn.y)
        transform.world_position = orbit.target + direction * distance
    transform.look_at(orbit.target)


def _roll(keys: Input, transform: Transform, camera: Camera, arcball: ArcballCamera) -> None:
    """Turn the camera about its target so that the point of the ball that was grabbed stays under the pointer."""
    if glm.length(drag := _pan_and_zoom(keys, transform, camera, arcball)):
        before, after = (_on_ball(keys, transform, camera, at) for at in (keys.mouse - drag, keys.mouse))
        if (sine := glm.length(axis := glm.cross(after, before))) > 1e-9:
            half_sine, half_cosine = elementary.sincos(elementary.atan2(sine, glm.dot(after, before)) / 2)
            turn = glm.mat3_cast(glm.quat(half_cosine, *(axis * (half_sine / sine))))
            lines = transform.forward, transform.up, transform.world_position - arcball.target
            forward, up, offset = (glm.vec3(turn * line) for line in lines)
            transform.world_position = arcball.target + offset
            transform.look_at(transform.world_position + forward * max(glm.length(transform.world_position), 1), up)


def _on_ball(keys: Input, transform: Transform, camera: Camera, pixel: glm.vec2) -> glm.vec3:
    """The ball just fits the viewport. Outside it, the pointer holds its rim."""
    corner, size = map(glm.vec2, pixel_box(camera, keys.window_size))
    x, y = (pixel - corner - size / 2) / (min(size) / 2)
    height = math.sqrt(max(1 - x * x - y * y, 0))
    return glm.normalize(transform.right * x - transform.up * y - transform.forward * height)


def _fly(keys: Input, transform: Transform, fly: FlyCamera, dt: float) -> None:
    if glm.length(drag := _drag(keys, fly.left_drag) * RADIANS_PER_PIXEL / 2):
        reach = max(glm.length(transform.world_position), 1)
        transform.look_at(transform.world_position + _turned(transform.forward, -drag.x, -drag.y) * reach)
    heading = transform.forward * keys.axis("s", "w") + transform.right * keys.axis("a", "d")
    heading.y += keys.axis("q", "e")
    if glm.length(heading):
        transform.world_position += glm.normalize(heading) * fly.speed * (4 if keys.held("shift") else 1) * dt
