"""Which cameras draw, where, and what they see."""

from typing import Any

import numpy as np

from ...components.physics.rigid_body import RigidBody
from ...components.render.camera import Camera, OrbitCamera
from ...components.transform import Transform
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.world import World
from ...engine.maths import portable
from ...engine.render.catalog import Catalog
from ...engine.render.draw_list import build_draw_list
from ...engine.render.render_scene import RenderScene, bounds_of
from ...engine.render.view import View
from .render_scene import current_render_scene, within_layers

FRAMING_DIRECTION = np.array([0.48, 0.42, 0.77]) / portable.length([0.48, 0.42, 0.77])


PlacedCamera = tuple[Transform, Camera]


def screen_cameras(world: World) -> list[PlacedCamera]:
    """The active cameras that show on the screen, oldest first. One that fills it hides all before it."""
    cameras = [parts for _, parts in world.query(Transform, Camera) if parts[1].active and not parts[1].target]
    filling = [index for index, (_, camera) in enumerate(cameras) if camera.viewport == (0, 0, 1, 1)]
    return cameras[max(filling, default=0) :]


def active_camera(world: World) -> PlacedCamera | None:
    """The main camera."""
    return next(iter(screen_cameras(world)), None)


def drawing_cameras(world: World, size: tuple[int, int], scene: RenderScene) -> list[PlacedCamera]:
    """Those with a target, and then those of the screen or, without any, one that frames the scene."""
    cameras = [parts for _, parts in world.query(Transform, Camera) if parts[1].active and parts[1].target]
    return cameras + (screen_cameras(world) or [framing_camera(world, size[0] / size[1], scene)[:2]])


def camera_at(cameras: list[PlacedCamera], pixel: tuple[float, ...], size: tuple[int, int]) -> PlacedCamera:
    """The topmost camera whose viewport holds a pixel, or else the first."""
    for placed in reversed(cameras):
        corner, sides = pixel_box(placed[1], size)
        if all(0 <= at - start < side for at, start, side in zip(pixel, corner, sides, strict=True)):
            return placed
    return cameras[0]


def pixel_box(camera: Camera, size: tuple[int, int]) -> tuple[tuple[int, int], tuple[int, int]]:
    """The corner and the size of a viewport. Rounding the edges leaves no gap between neighbours."""
    left, top, width, height = camera.viewport
    x, y = min(round(left * size[0]), size[0] - 1), min(round(top * size[1]), size[1] - 1)
    return (x, y), (max(round((left + width) * size[0]) - x, 1), max(round((top + height) * size[1]) - y, 1))


def view_through(transform: Transform, camera: Camera, size: tuple[int, int], pose: Array | None = None) -> View:
    camera.check_range()
    placed = transform.world_affine() if pose is None else (tuple(pose[:, :3].tolist()), tuple(pose[:, 3].tolist()))
    return View.of_camera(placed, size[0] / size[1], camera.fov_degrees, camera.near, camera.far, camera.height)


def watching_camera(world: World, pixel: tuple[float, ...] | None = None) -> PlacedCamera:
    """The camera that shows a pixel of the window, or else the main one."""
    window = world.input.window_size
    cameras = screen_cameras(world) or [framing_camera(world, window[0] / window[1])[:2]]
    return cameras[0] if pixel is None else camera_at(cameras, pixel, window)


def chosen_camera(world: World, entity: int | None) -> PlacedCamera:
    """A camera entity's components, or else the main camera's."""
    return watching_camera(world) if entity is None else (world.get(entity, Transform), world.get(entity, Camera))


def current_view(world: World, placed: PlacedCamera) -> View:
    """With the shape of the camera's target, or of its part of the window."""
    camera = placed[1]
    return view_through(*placed, camera.target.size if camera.target else pixel_box(camera, world.input.window_size)[1])


def entities_in_view(world: World, placed: PlacedCamera) -> list[int]:
    """The renderer's own culling decides, so the two cannot disagree."""
    scene = within_layers(world, current_render_scene(world), placed[1].layers)
    slots = build_draw_list(scene, world.cache(Catalog), current_view(world, placed), 1).slots
    return sorted(world.slots.entity[slots].tolist())


def pixel_at(world: World, point: VectorLike, placed: PlacedCamera) -> tuple[float, float] | None:
    """Where in the window a camera shows a point, unless that lies behind it."""
    corner, size = pixel_box(placed[1], world.input.window_size)
    view = view_through(*placed, size)
    place = np.array([*checks.vector("point", point), 1])
    if (portable.matmul(view.view_matrix, place))[2] >= 0:
        return None
    x, y = to_pixels(portable.matmul(view.matrix, place), corner, size).tolist()
    return x, y


def to_pixels(clip: Array, corner: Any, size: Any) -> Array:
    """From (..., 4) points in clip space to their pixels in a viewport, counted from the top left."""
    return np.asarray((clip[..., :2] / clip[..., 3:] * (1, -1) + 1) / 2 * size + corner)


def ray_at(
    world: World, pixel: tuple[float, ...], placed: PlacedCamera | None = None
) -> tuple[Array, Array, View, Camera]:
    """The origin and direction of the ray through a pixel of the window, and the view and camera that show it."""
    transform, camera = placed or watching_camera(world, pixel)
    (left, top), size = pixel_box(camera, world.input.window_size)
    x, y = 2 * (pixel[0] - left) / size[0] - 1, 1 - 2 * (pixel[1] - top) / size[1]
    view = view_through(transform, camera, size)
    return *view.ray(x, y), view, camera


def framing_camera(
    world: World, aspect: float, scene: RenderScene | None = None
) -> tuple[Transform, Camera, OrbitCamera]:
    """The components of an orbit camera that has the whole scene in view."""
    low, high = _framed_bounds(world, scene or current_render_scene(world))
    center, radius = (low + high) / 2, float(portable.length(high - low)) / 2 or 1.0
    view = View.of_camera(Transform.looking_at(FRAMING_DIRECTION, (0, 0, 0)).world_affine(), aspect, 45, 1, 2)
    corners = portable.matmul(
        np.stack(np.meshgrid(*zip(low, high, strict=True)), -1).reshape(-1, 3) - center, view.rotation
    )
    # Far enough back for every corner of the bounds to fit, with a little room.
    distance = max((corners[:, 2:] + 1.05 * np.abs(corners[:, :2]) / view.half_size).max(), 1.2 * radius)
    transform = Transform.looking_at(center + FRAMING_DIRECTION * distance, center)
    return transform, Camera(near=distance / 200, far=distance * 100), OrbitCamera(center)


def _framed_bounds(world: World, scene: RenderScene) -> Array:
    items = scene.drawables
    bounds = bounds_of(scene, np.ones(len(items), np.bool_))
    if bounds is None:
        return np.array([(-1.0, -1.0, -1.0), (1.0, 1.0, 1.0)])
    # Bodies that start far above a floor are best watched where they land.
    fixed = bounds_of(scene, world.table(RigidBody, packed=False).row_of[items["slot"]] < 0)
    if fixed is not None:
        bounds[1, 1] = min(bounds[1, 1], fixed[1, 1] + (fixed[1] - fixed[0]).max() / 2)
    return bounds
