"""From a surface's light to a colour, and how colours cover one another. They blend as sRGB, as in OpenGL."""

import math
from typing import Annotated

from ...core.arrays import Array, Float32s2D, Record
from ...maths.vec import ONE, add, along, load, scale, store
from ...native.jit import inline, threaded_kernel
from .layout import (
    ADDITIVE,
    CAMERA,
    DEPTH,
    ENVIRONMENT,
    EXPONENTIAL_FOG,
    HIT,
    LINEAR_FOG,
    MATERIAL,
    NO_FOG,
    NORMALS,
    RAY,
    SOLID,
    SURFACE,
    UVS,
)
from .projection import depth_of
from .srgb import encoded
from .vertices import mix

_OPAQUE_BELOW = 0.002
"""A ray ends once no more than this share of what lies further on could show."""


@inline
def _through_fog(environment: Record, distance: float) -> float:
    thickness = max(distance - environment.fog_start, 0.0) * environment.fog_density
    if environment.fog == LINEAR_FOG:
        return float(max(1 - thickness, 0.0))
    return math.exp(-thickness if environment.fog == EXPONENTIAL_FOG else -thickness * thickness)


@inline
def _fraction(value: float) -> float:
    """Whole numbers other than 0 count as 1, so that the far edge of a texture is not black."""
    return value - math.ceil(value - 1) if value else 0.0


@threaded_kernel
def finish_surfaces(
    materials: Annotated[Array, MATERIAL],
    environment: Annotated[Record, ENVIRONMENT],
    camera: Annotated[Record, CAMERA],
    ceiling: float,
    surfaces: Annotated[Array, SURFACE],
) -> None:
    """Add each surface's emission and the fog, and turn its light into sRGB, or into what a view mode shows."""
    for surface in surfaces:
        material = materials[surface.material]
        opacity = 1.0 if material.blend == SOLID else min(max(surface.opacity, 0.0), 1.0)
        if material.mode == NORMALS:
            color = scale(add(load(surface.normal), ONE), 0.5)
        elif material.mode == UVS:
            color = _fraction(surface.uv[0]), _fraction(surface.uv[1]), 0.0
        elif material.mode == DEPTH:
            middle = environment.middle_depth
            color = scale(ONE, middle / (middle + depth_of(camera, load(surface.position))))
        else:
            light = add(load(surface.light), load(surface.emissive))
            if material.fog and environment.fog != NO_FOG:
                through = _through_fog(environment, surface.distance)
                if material.blend == ADDITIVE:
                    opacity *= through
                else:
                    light = mix(load(environment.fog_color), light, through)
            color = encoded(light, ceiling)
        store(surface.light, color)
        surface.opacity = opacity


@threaded_kernel
def blend_fragments(
    materials: Annotated[Array, MATERIAL],
    fragments: Annotated[Array, HIT],
    surfaces: Annotated[Array, SURFACE],
    ceiling: float,
    colors: Float32s2D,
) -> None:
    """Back to front: α × colour + (1 − α) × what is there, or with all that is there if it is additive."""
    for index in range(len(fragments)):
        surface, pixel = surfaces[index], colors[fragments[index].owner]
        kept = 1.0 if materials[surface.material].blend == ADDITIVE else 1 - surface.opacity
        for channel in range(3):
            pixel[channel] = min(surface.opacity * surface.light[channel] + kept * pixel[channel], ceiling)


@threaded_kernel
def blend_along_rays(
    materials: Annotated[Array, MATERIAL],
    hits: Annotated[Array, HIT],
    surfaces: Annotated[Array, SURFACE],
    rays: Annotated[Array, RAY],
) -> int:
    """The same sum from front to back. Each ray moves past its hit. Returns how many can still see further."""
    going_on = 0
    for index in range(len(hits)):
        hit, surface = hits[index], surfaces[index]
        ray, blend = rays[hit.owner], materials[surface.material].blend
        store(ray.color, along(load(ray.color), load(surface.light), ray.transmittance * surface.opacity))
        ray.start, ray.passed = hit.depth, hit.instance
        if blend != ADDITIVE:
            ray.transmittance *= 1 - surface.opacity
        if blend != SOLID:
            ray.layer_distance, ray.layer_transmittance = min(ray.layer_distance, hit.depth), ray.transmittance
        if ray.transmittance < _OPAQUE_BELOW:
            ray.transmittance = 0.0
        going_on += ray.transmittance > 0
    return going_on
