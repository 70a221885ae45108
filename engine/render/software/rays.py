"""Rays from the camera and towards the lights, and what the camera's rays leave in the picture."""

import math
from typing import Annotated

from ...core.arrays import Array, Float32s, Float32s2D, Record
from ...maths.vec import ONE, ZERO, Vec3, add, along, dot, length, load, scale, store
from ...native.jit import inline, threaded_kernel
from .layout import CAMERA, HIT, LIGHT, PRIMARY, RAY, SHADOW, SURFACE, UNLIT, PackedScene
from .projection import offset_of_pixel, projected
from .shading import incident_light


@inline
def start_ray(ray: Record, kind: int, origin: Vec3, direction: Vec3, end: float) -> None:
    store(ray.origin, origin)
    store(ray.direction, direction)
    store(ray.color, ZERO)
    store(ray.share, ONE)
    ray.kind, ray.start, ray.end, ray.passed = kind, 0.0, end, -1
    ray.transmittance, ray.importance, ray.layer_distance, ray.layer_transmittance = 1.0, 1.0, math.inf, 1.0


@threaded_kernel
def aim_camera_rays(camera: Annotated[Record, CAMERA], first_pixel: int, rays: Annotated[Array, RAY]) -> None:
    """One ray through each pixel, from the near plane to the far one."""
    for index in range(len(rays)):
        ray, offset = rays[index], offset_of_pixel(camera, first_pixel + index)
        origin, direction = load(camera.position), load(camera.forward)
        if camera.orthographic:
            origin = add(origin, offset)
        else:
            direction = add(direction, offset)
        stretch = length(direction)
        start_ray(ray, PRIMARY, origin, scale(direction, 1 / stretch), camera.far * stretch)
        ray.start, ray.pixel, ray.parent = camera.near * stretch, first_pixel + index, -1


@threaded_kernel
def aim_shadow_rays(
    scene: PackedScene,
    light: Annotated[Record, LIGHT],
    hits: Annotated[Array, HIT],
    surfaces: Annotated[Array, SURFACE],
    rays: Annotated[Array, RAY],
) -> int:
    """One ray from each surface that faces a light and lies within its reach. Returns how many there are."""
    count = 0
    for index in range(len(hits)):
        hit, surface = hits[index], surfaces[index]
        material = scene.materials[surface.material]
        if material.shading == UNLIT or not material.receives_shadow or material.refraction == 1:
            continue
        to_light, distance, strength = incident_light(light, load(surface.above))
        if strength > 0 and dot(load(surface.normal), to_light) > 0:
            ray, count = rays[count], count + 1
            start_ray(ray, SHADOW, load(surface.above), to_light, distance)
            ray.parent = index
            # Nothing convex can shade its own outside.
            if hit.front and scene.parts[scene.part_of[hit.instance]].closed:
                ray.passed = hit.instance
    return count


@inline
def _depth_at(camera: Record, ray: Record, distance: float) -> float:
    _, _, z, w = projected(camera.matrix, along(load(ray.origin), load(ray.direction), distance), 1.0)
    return z / w


@threaded_kernel
def store_depths(
    camera: Annotated[Record, CAMERA], rays: Annotated[Array, RAY], depths: Float32s, transparency: Float32s2D
) -> None:
    """Note how far each ray came, as the z-buffer would, for whatever is rasterised on top."""
    for ray in rays:
        if ray.transmittance == 0:
            depths[ray.pixel] = _depth_at(camera, ray, ray.start)
        depth = _depth_at(camera, ray, ray.layer_distance) if ray.layer_distance < math.inf else 1.0
        transparency[ray.pixel, 0], transparency[ray.pixel, 1] = depth, ray.layer_transmittance


@threaded_kernel
def store_colors(rays: Annotated[Array, RAY], colors: Float32s2D, ceiling: float) -> None:
    """Lay what each ray saw over the background."""
    for ray in rays:
        for channel in range(3):
            background = colors[ray.pixel, channel]
            colors[ray.pixel, channel] = min(ray.color[channel] + ray.transmittance * background, ceiling)
