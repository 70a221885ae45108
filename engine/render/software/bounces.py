"""Reflection and refraction: the rays that leave a surface. Where none may be traced, the sky stands in."""

import math
from typing import Annotated

from ...core.arrays import Array, Record
from ...maths.vec import (
    ONE,
    ZERO,
    Vec3,
    add,
    along,
    cross,
    dot,
    largest,
    load,
    perpendicular,
    scale,
    store,
    times,
    unit,
)
from ...native.jit import inline, subroutine, threaded_kernel
from .ambient import ambient_specular_light
from .layout import CAMERA, HIT, MATERIAL, PBR, RAY, REFLECTED, REFRACTED, SURFACE, Lighting
from .projection import evenly_spread
from .rays import start_ray
from .shading import ambient_reflection, mirror
from .srgb import decoded

RAYS_PER_SURFACE = 3
_FAINTEST = 0.004
"""A ray that could change its pixel by less than this share is not traced."""
_POLISHED, _ROUGH = 0.25, 0.45
"""Between these roughnesses, a "pbr" surface goes over from mirroring the scene to mirroring only the sky."""


@inline
def refract(to_eye: Vec3, normal: Vec3, ratio: float) -> tuple[Vec3, float]:
    """The refracted direction, and the share of the light that is mirrored instead.

    `ratio` is the eye's refractive index over the other side's. Snell's law is sin t = ratio × sin i,
    and Fresnel's equations give the share for each polarisation. Past the critical angle it is 1.
    """
    cos_i = min(max(dot(normal, to_eye), 0.0), 1.0)
    sin_t_squared = ratio * ratio * (1 - cos_i * cos_i)
    if sin_t_squared >= 1:
        return ZERO, 1.0
    cos_t = math.sqrt(1 - sin_t_squared)
    across = (ratio * cos_i - cos_t) / (ratio * cos_i + cos_t)
    within = (cos_i - ratio * cos_t) / (cos_i + ratio * cos_t)
    bent = along(scale(to_eye, -ratio), normal, ratio * cos_i - cos_t)
    return unit(bent, normal), (across * across + within * within) / 2


@inline
def _microfacet(normal: Vec3, roughness: float, pixel: int, sample: int) -> Vec3:
    """A normal drawn from the GGX distribution. Each pixel starts elsewhere in one even sequence."""
    scrambled = (pixel * 0x9E3779B1 & 0xFFFFFFFF) >> 7
    share, turn = evenly_spread((scrambled * scrambled >> 13 & 0xFFFF) + 7 * sample)
    # The last tenth of the distribution is so wide that it would show only as speckles.
    slope, across = roughness * roughness * math.sqrt(0.9 * share / (1 - 0.9 * share)), perpendicular(normal)
    tilted = along(normal, across, slope * math.cos(math.tau * turn))
    return unit(along(tilted, cross(normal, across), slope * math.sin(math.tau * turn)), normal)


@subroutine
def _open_sky(environment: Record, sky: Array, direction: Vec3) -> Vec3:
    """What a clear mirror shows where there is no mesh."""
    if environment.traced and not environment.has_sky:
        return decoded(load(environment.background))
    return ambient_specular_light(environment, sky, direction, 0.0)


@threaded_kernel
def scatter(
    materials: Annotated[Array, MATERIAL],
    lighting: Lighting,
    camera: Annotated[Record, CAMERA],
    hits: Annotated[Array, HIT],
    parents: Annotated[Array, RAY],
    surfaces: Annotated[Array, SURFACE],
    rays: Annotated[Array, RAY],
) -> int:
    """Start the rays of each surface, and take their shares out of its own light. Returns how many there are.

    `parents` are the rays that made the hits, if rays did. With no room in `rays`, none is started.
    """
    environment, count = lighting.environment, 0
    for index in range(len(hits)):
        hit, surface = hits[index], surfaces[index]
        material = materials[surface.material]
        glossy = len(rays) > 0 and material.shading == PBR and surface.roughness < _ROUGH
        if not glossy and material.reflection + material.refraction == 0:
            continue
        normal, to_eye, color = load(surface.normal), load(surface.to_eye), load(surface.color)
        pixel, importance = hit.owner + 0, 1.0
        if len(parents):
            parent = parents[hit.owner]
            pixel, importance = parent.pixel + 0, parent.importance * parent.transmittance

        leaving = environment.traced and not hit.front
        bent, fresnel = refract(to_eye, normal, material.ior if leaving else 1 / material.ior)
        mirrored = scale(load(surface.specular), material.reflection)
        unmirrored = along(ONE, mirrored, -1.0)
        own = scale(unmirrored, 1 - material.refraction)
        light = times(load(surface.light), own)
        for number in range(RAYS_PER_SURFACE):
            kind, direction, share, beyond = REFLECTED, mirror(to_eye, normal), ZERO, ZERO
            if number == 0:
                share = along(times(mirrored, color), unmirrored, material.refraction * fresnel)
            elif number == 1:
                # Glass tints the light once, on the way in.
                share = scale(times(unmirrored, ONE if leaving else color), material.refraction * (1 - fresnel))
                kind, direction = REFRACTED, bent
            elif glossy:
                # The surface's own light holds the sky's reflection already, which this ray replaces.
                share, beyond = ambient_reflection(lighting, surface)
                polish = min((_ROUGH - surface.roughness) / (_ROUGH - _POLISHED), 1.0)
                share = scale(times(share, own), polish * surface.occlusion * material.ambient)
                light = along(light, times(share, beyond), -1.0)
                # The first sample is a sharp image, which looks better alone than a grainy one.
                if camera.sample > 0:
                    direction = mirror(to_eye, _microfacet(normal, surface.roughness, pixel, camera.sample))
            if largest(share) <= 0:
                continue
            if number < 2:
                beyond = _open_sky(environment, lighting.sky, direction)
            if len(rays) == 0 or importance * largest(share) < _FAINTEST:
                light = add(light, times(share, beyond))
                continue
            ray, count = rays[count], count + 1
            start_ray(ray, kind, load(surface.below if kind == REFRACTED else surface.above), direction, math.inf)
            ray.parent, ray.pixel, ray.footprint = index, pixel, surface.footprint
            ray.importance = importance * largest(share)
            store(ray.share, share)
            store(ray.beyond, beyond)
        store(surface.light, light)
    return count


@threaded_kernel
def gather(rays: Annotated[Array, RAY], surfaces: Annotated[Array, SURFACE]) -> None:
    """Add what each ray saw to the light of the surface that sent it."""
    for ray in rays:
        seen = load(ray.beyond)
        if ray.passed >= 0:
            seen = along(decoded(load(ray.color)), seen, ray.transmittance)
        store(surfaces[ray.parent].light, add(load(surfaces[ray.parent].light), times(load(ray.share), seen)))
