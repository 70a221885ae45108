"""The rasteriser's shadows: depths as each light sees them, and how much light that leaves a surface."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s, Float32s2D, Record, record
from ...maths.vec import Vec3, absolute, along, cross, length, load, sub
from ...native.jit import inline, threaded_kernel
from ...native.threads import in_bands, rows_for_rasterizing
from ..frame import Frame
from ..lighting import LAMP_SHADOW_SIZE, SHADOW_SIZE
from .fragments import Band, Scratch, rasterize
from .layout import GOURAUD, HIT, LIGHT, MATERIAL, SURFACE, UNLIT, PackedScene
from .packing import Packer
from .projection import pack_camera, projected
from .resource_cache import ResourceCache
from .shading import incident_light

_MAP = record(matrix="(4,4)f8", texel_width="f8", first="i8", size="i8")


class ShadowMaps(NamedTuple):
    maps: Annotated[Array, _MAP]
    """Those of the suns, and then those of the lamps."""
    sun_count: int
    depths: Float32s


NO_SHADOWS = ShadowMaps(np.zeros(0, _MAP), 0, np.zeros(0, np.float32))


def draw_shadow_maps(frame: Frame, cache: ResourceCache, by_edges: bool) -> ShadowMaps:
    draw_lists, packer = frame.sun_maps + frame.lamp_maps, Packer(cache)
    maps = np.zeros(len(draw_lists), _MAP)
    maps["size"] = [SHADOW_SIZE] * len(frame.sun_maps) + [LAMP_SHADOW_SIZE] * len(frame.lamp_maps)
    maps["first"] = np.cumsum(maps["size"] ** 2) - maps["size"] ** 2
    orders, depths = [packer.add(each, "shadow") for each in draw_lists], np.ones((maps["size"] ** 2).sum(), np.float32)
    scene = packer.scene()
    for entry, draw_list, order in zip(maps, draw_lists, orders, strict=True):
        size = int(entry["size"])
        entry["matrix"], entry["texel_width"] = draw_list.view.matrix, 2 * draw_list.view.half_size[0] / size
        _draw_depths(scene, pack_camera(draw_list.view, (size, size)), order, by_edges, depths[entry["first"] :])
    return ShadowMaps(maps, len(frame.sun_maps), depths)


def _draw_depths(scene: PackedScene, camera: Record, order: Array, by_edges: bool, depths: Array) -> None:
    size = int(camera["width"])

    def draw_band(top: int, bottom: int) -> None:
        scratch, drawn = Scratch.with_room(scene, size * (bottom - top)), order[: len(order) * (bottom > top)]
        rasterize(scene, camera, drawn, (0, 0), by_edges, scratch, Band((size, top, bottom), depths, np.zeros(0, HIT)))

    in_bands(draw_band, size, rows_for_rasterizing(size, size))


@inline
def _filtered(entry: Record, depths: Array, x: float, y: float, depth: float) -> float:
    """The share of the 4×4 texels around a place that lie no nearer to the light, under a tent of weights."""
    x, y = min(max(x, 0.0), 1.0) * entry.size - 0.5, min(max(y, 0.0), 1.0) * entry.size - 0.5
    total = 0.0
    for row in range(math.floor(y) - 1, math.floor(y) + 3):
        start = entry.first + min(max(row, 0), entry.size - 1) * entry.size
        for column in range(math.floor(x) - 1, math.floor(x) + 3):
            if min(depth, 1.0) <= depths[start + min(max(column, 0), entry.size - 1)]:
                total += (2 - abs(x - column)) * (2 - abs(y - row))
    return total / 16


@inline
def _cube_face(away: Vec3) -> int:
    """A bulb has a map for each of +x, −x, +y, −y, +z and −z."""
    x, y, z = absolute(away)
    axis = 0 if x >= max(y, z) else 1 if y >= z else 2
    return 2 * axis + (away[axis] < 0)


@threaded_kernel
def read_shadow_maps(
    materials: Annotated[Array, MATERIAL],
    lights: Annotated[Array, LIGHT],
    shadows: ShadowMaps,
    surfaces: Annotated[Array, SURFACE],
    visibility: Float32s2D,
) -> None:
    """Lower `visibility[surface, light]` where something lies nearer to the light."""
    for number in range(len(lights) if len(shadows.maps) else 0):
        light = lights[number]
        first = light.first_map + (0 if light.sun else shadows.sun_count)
        for index in range(len(surfaces) if light.map_count else 0):
            surface = surfaces[index]
            material, point, normal = materials[surface.material], load(surface.position), load(surface.unbent)
            if material.shading == UNLIT or not material.receives_shadow:
                continue
            to_light, distance, strength = incident_light(light, point)
            # As in OpenGL, no lamp's shadow falls on Gouraud shading.
            if not strength > 0 or (material.shading == GOURAUD and not light.sun):
                continue
            # Looking up a point just off the surface keeps the surface from shadowing itself.
            texel = shadows.maps[first].texel_width * (1.0 if light.sun else distance)
            point = along(point, normal, (0.5 + 1.5 * length(cross(normal, to_light))) * texel)
            point = along(point, to_light, 0.5 * texel)
            entry = shadows.maps[first + (_cube_face(sub(point, load(light.position))) if light.map_count == 6 else 0)]
            x, y, z, w = projected(entry.matrix, point, 1.0)
            x, y = (1 + x / w) / 2, (1 - y / w) / 2
            # A sun's shadow fades out at the edge of its map.
            inside = min(min(x, 1 - x, y, 1 - y) * 200, 1.0) if light.sun else 1.0
            if inside > 0 and abs(x) + abs(y) < math.inf:
                visibility[index, number] = 1 - inside * (1 - _filtered(entry, shadows.depths, x, y, z / w))
