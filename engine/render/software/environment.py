"""Packs a render view's lights, fog and sky for the kernels."""

import functools
import math

import numpy as np

from ...core.arrays import Array
from ..environment import ROUGHEST_LEVEL, Environment, panorama_directions
from ..frame import RenderView, ViewEnvironment
from .layout import ENVIRONMENT, EXPONENTIAL_FOG, LIGHT, LINEAR_FOG, SQUARED_FOG, Lighting
from .resource_cache import resized

_FOGS = {"linear": LINEAR_FOG, "exponential": EXPONENTIAL_FOG, "squared": SQUARED_FOG}
_BRIGHTEST = 19.0
"""A light of about 1000, as sRGB."""


def lighting_of(environment: ViewEnvironment, render_view: RenderView, traced: bool) -> Lighting:
    packed, sky = np.zeros(1, ENVIRONMENT)[0], np.zeros((0, 3), np.float32)
    packed["background"] = environment.background if render_view.mode in ("shaded", "wireframe") else 0
    packed["ambient"], packed["middle_depth"], packed["traced"] = environment.ambient, render_view.middle_depth, traced
    packed["ceiling"] = _BRIGHTEST if environment.post_process.needed and render_view.mode == "shaded" else 1
    if environment.fog:
        packed["fog"], packed["fog_color"] = _FOGS[environment.fog.kind], environment.fog.color
        packed["fog_start"], packed["fog_density"] = environment.fog.start, environment.fog.density
    if environment.map:
        sky, packed["sky_levels"] = _sky_levels(environment.map)
        packed["has_sky"], packed["shows_sky"] = True, environment.sky_blur is not None and render_view.mode == "shaded"
        packed["harmonics"], packed["sky_light"] = environment.map.harmonics, environment.map_light
        packed["sky_blur"] = environment.sky_blur or 0

    lights = np.zeros(len(render_view.lights), LIGHT)
    for row, light in zip(lights, render_view.lights, strict=True):
        row["sun"], row["position"] = (True, 0) if light.position is None else (False, light.position)
        row["direction"], row["color"], row["attenuation"] = light.direction, light.color, light.attenuation
        row["range"], row["cone"], row["shadows"] = light.range, light.cone_ramp, light.shadows
        row["first_map"], row["map_count"] = light.first_map, len(light.shadow_views)
    return Lighting(packed, lights, sky)


@functools.lru_cache(maxsize=2)
def _sky_levels(environment: Environment) -> tuple[Array, Array]:
    """Panoramas for ever rougher mirrors, end to end, and the first texel, width and height of each."""
    sharp = environment.images[0].astype(np.float32)
    if len(environment.images) > 1:
        sharp = environment.radiance(panorama_directions(int(np.clip(2 * len(sharp), 256, 1024)))).astype(np.float32)
    levels = [sharp]
    for level in range(1, ROUGHEST_LEVEL + 1):
        rows = max(192 >> level, 24)
        levels.append(_blurred(resized(sharp, 2 * rows, rows), level / ROUGHEST_LEVEL))
    starts = np.cumsum([0, *(level.size // 3 for level in levels)])
    table = np.array([(start, *level.shape[1::-1]) for start, level in zip(starts, levels, strict=False)])
    return np.concatenate([level.reshape(-1, 3) for level in levels], dtype=np.float32), table


def _blurred(panorama: Array, roughness: float) -> Array:
    """The mean over the GGX lobe of a mirror seen head on.

    The lobe has the same shape all along a row, so each pair of rows is one circular convolution.
    """
    rows, columns = panorama.shape[:2]
    down, around = (np.arange(rows) + 0.5) / rows * math.pi, np.arange(columns) / columns * math.tau
    height, radius = np.cos(down), np.sin(down)
    cosine = np.outer(height, height)[..., None] + np.outer(radius, radius)[..., None] * np.cos(around)
    weights = cosine.clip(0) * radius[:, None] / ((1 + cosine) / 2 * (roughness**4 - 1) + 1) ** 2
    weights /= weights.sum(axis=(1, 2), keepdims=True)
    spectrum = np.einsum("oik,ikc->okc", np.fft.rfft(weights).real, np.fft.rfft(panorama, axis=1))
    return np.asarray(np.fft.irfft(spectrum, columns, axis=1).clip(0))
