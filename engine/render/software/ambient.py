"""Ambient and image-based lighting, as in shaders/ambient.glsl, and the sky behind a picture."""

import math
from typing import Annotated

from ...core.arrays import Array, Float32s, Float32s2D, Record
from ...maths.vec import ZERO, Vec3, along, highest, load, scale, store
from ...native.jit import inline, subroutine, threaded_kernel
from ..environment import ROUGHEST_LEVEL
from .layout import CAMERA, Lighting
from .projection import offset_of_pixel
from .sampling import mip_level
from .srgb import encoded


@subroutine
def sky_towards(environment: Record, sky: Array, direction: Vec3, roughness: float) -> Vec3:
    """Look a direction up in the two panoramas that are blurred most nearly for this roughness."""
    x, y, z = direction
    around, down = math.atan2(x, -z) / math.tau + 0.5, math.atan2(math.sqrt(x * x + z * z), y) / math.pi
    if not around + down >= 0:
        return ZERO
    level, light = min(max(roughness, 0.0), 1.0) * ROUGHEST_LEVEL, ZERO
    for near in range(math.floor(level), math.ceil(level) + 1):
        first, width, height = mip_level(environment.sky_levels, near)
        x, y = around * width - 0.5, down * height - 0.5
        for row in range(math.floor(y), math.floor(y) + 2):
            for column in range(math.floor(x), math.floor(x) + 2):
                wrapped = width - 1 if column < 0 else 0 if column >= width else column
                texel = sky[first + min(max(row, 0), height - 1) * width + wrapped]
                weight = (1 - abs(level - near)) * (1 - abs(x - column)) * (1 - abs(y - row))
                light = along(light, (texel[0] * 1.0, texel[1] * 1.0, texel[2] * 1.0), weight)
    return light


@inline
def ambient_diffuse_light(environment: Record, normal: Vec3) -> Vec3:
    """The light of a white matte surface. Without an environment, the sky is brighter than the ground."""
    x, y, z = normal
    if not environment.has_sky:
        return scale(load(environment.ambient), 0.85 + 0.45 * y)
    basis, light = (1.0, x, y, z, x * y, y * z, z * x, 3 * z * z - 1, x * x - y * y), ZERO
    for term in range(9):
        light = along(light, load(environment.harmonics[term]), basis[term])
    return scale(highest(light, ZERO), environment.sky_light)


@subroutine
def ambient_specular_light(environment: Record, sky: Array, direction: Vec3, roughness: float) -> Vec3:
    """Without an environment, a horizon and a bright band above it give polished things something to show."""
    if environment.has_sky:
        return scale(sky_towards(environment, sky, direction, roughness), environment.sky_light)
    height = min(max(0.5 + 0.5 * direction[1] / (0.03 + 1.6 * roughness * roughness), 0.0), 1.0)
    above, low = height * height * (3 - 2 * height), 1 - abs(direction[1])
    return scale(load(environment.ambient), 0.45 + 1.4 * above + 1.3 * above * low * low * low * (1 - roughness))


@threaded_kernel
def paint_background(
    lighting: Lighting, camera: Annotated[Record, CAMERA], first: int, end: int, depths: Float32s, colors: Float32s2D
) -> None:
    """Colour those of a range of pixels that nothing solid covers."""
    environment = lighting.environment
    # An orthographic view would see one point of the sky, so it gets that of an ordinary lens.
    spread = 0.4 / camera.half_size[1] if camera.orthographic else 1.0
    for pixel in range(first, end):
        if depths[pixel] < math.inf:
            continue
        color = load(environment.background)
        if environment.shows_sky:
            direction = along(load(camera.forward), offset_of_pixel(camera, pixel), spread)
            light = sky_towards(environment, lighting.sky, direction, environment.sky_blur)
            color = encoded(light, environment.ceiling)
        store(colors[pixel], color)
