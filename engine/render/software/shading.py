"""How a surface reflects the lights, for both renderers. The formulas are those of shaders/reflection.glsl."""

import math
from typing import Annotated

from ...core.arrays import Array, Float32s2D, Record
from ...maths import affine
from ...maths.vec import (
    ONE,
    UP,
    ZERO,
    Vec3,
    add,
    along,
    dot,
    highest,
    length,
    load,
    neg,
    scale,
    store,
    sub,
    times,
    unit,
    wide,
)
from ...native.jit import inline, threaded_kernel
from .ambient import ambient_diffuse_light, ambient_specular_light
from .layout import BACK, CAMERA, GOURAUD, HIT, PBR, PHONG, SURFACE, TOON, UNLIT, Lighting, PackedScene
from .vertices import corners_of, mix, world_normal


@inline
def mirror(to_eye: Vec3, normal: Vec3) -> Vec3:
    """The law of reflection: r = 2 (n·v) n − v."""
    return along(neg(to_eye), normal, 2 * dot(normal, to_eye))


@inline
def incident_light(light: Record, point: Vec3) -> tuple[Vec3, float, float]:
    """The direction to a light, its distance, and the share of it that is left after its falloff and its cone."""
    if light.sun:
        return neg(load(light.direction)), math.inf, 1.0
    line = sub(load(light.position), point)
    gap = max(length(line), 1e-6)
    to_light = scale(line, 1 / gap)
    within = max(1 - (gap / light.range) ** 4, 0.0) if light.range > 0 else 1.0
    within *= min(max(light.cone[1] - light.cone[0] * dot(to_light, load(light.direction)), 0.0), 1.0)
    return to_light, gap, within * within / max(dot(load(light.attenuation), (1.0, gap, gap * gap)), 1e-4)


@inline
def _head_on_reflectance(surface: Record) -> Vec3:
    return mix(scale(load(surface.specular), 0.04), load(surface.color), surface.metallic)


@inline
def _cook_torrance(material: Record, surface: Record, normal: Vec3, to_eye: Vec3, to_light: Vec3) -> Vec3:
    """With the GGX distribution, Smith's masking and Schlick's Fresnel term, times π."""
    halfway = unit(add(to_light, to_eye), normal)
    lit, seen, aligned = dot(normal, to_light), max(dot(normal, to_eye), 1e-3), max(dot(normal, halfway), 0.0)
    alpha = max(surface.roughness**2, 0.004)
    distribution = (alpha / (aligned * aligned * (alpha * alpha - 1) + 1)) ** 2
    visibility = 0.5 / (2 * lit * seen * (1 - alpha) + (lit + seen) * alpha)
    fresnel = mix(_head_on_reflectance(surface), ONE, (1 - max(dot(halfway, to_light), 0.0)) ** 5)
    diffuse = scale(times(load(surface.color), sub(ONE, fresnel)), (1 - surface.metallic) * material.diffuse)
    return scale(along(diffuse, fresnel, distribution * visibility), lit)


@inline
def _phong(material: Record, surface: Record, color: Vec3, normal: Vec3, to_eye: Vec3, to_light: Vec3) -> Vec3:
    """Lambert's cosine law, and Phong's highlight (R·V)ⁿ or else Blinn's (N·H)ⁿ."""
    lit, exponent, strength = dot(normal, to_light), material.shininess, 1.0
    if exponent == 0:
        exponent = (0.5 if material.shading == PHONG else 2.0) / max(surface.roughness**4, 0.002)
        strength = 1 - surface.roughness
    if material.shading == PHONG:
        aligned = dot(mirror(to_light, normal), to_eye)
    else:
        aligned = dot(normal, unit(add(to_light, to_eye), normal))
    # The highlight fades over the last few degrees of the lit side, where it would end in a hard edge.
    highlight = max(aligned, 1e-9) ** exponent * min(10 * lit, 1.0) if strength > 0 else 0.0
    if material.shading == TOON:
        lit, highlight = math.ceil(min(lit, 1.0) * material.bands) / material.bands, 1.0 if highlight >= 0.5 else 0.0
    gloss = times(load(material.specular), load(surface.specular))
    return along(scale(color, lit * material.diffuse), gloss, highlight * strength)


@inline
def ambient_reflection(lighting: Lighting, surface: Record) -> tuple[Vec3, Vec3]:
    """The share of the ambient light that a "pbr" surface mirrors, and what the sky shows there."""
    normal, to_eye, head_on = load(surface.normal), load(surface.to_eye), _head_on_reflectance(surface)
    grazing = 1 - min(max(dot(normal, to_eye), 0.0), 1.0)
    fresnel = mix(head_on, highest(scale(ONE, (1 - surface.roughness) ** 2), head_on), grazing**5)
    # The lobe of a rough surface leans from the mirror's direction towards the normal.
    lobe = unit(mix(mirror(to_eye, normal), normal, surface.roughness**2), UP)
    return fresnel, ambient_specular_light(lighting.environment, lighting.sky, lobe, surface.roughness)


@threaded_kernel
def light_surfaces(
    scene: PackedScene,
    lighting: Lighting,
    camera: Annotated[Record, CAMERA],
    hits: Annotated[Array, HIT],
    visibility: Float32s2D,
    surfaces: Annotated[Array, SURFACE],
) -> None:
    """Sum the lights on each surface. `visibility[surface, light]` is 0 in a shadow and 1 outside it."""
    for index in range(len(hits)):
        hit, surface = hits[index], surfaces[index]
        material = scene.materials[surface.material]
        if material.shading == UNLIT:
            store(surface.light, load(surface.color))
            continue
        point, normal, to_eye = load(surface.position), load(surface.normal), load(surface.to_eye)
        color, weight, total = load(surface.color), 1.0, ZERO

        # Gouraud lights the three corners and interpolates the results. The others light the point itself.
        for corner in range(3 if material.shading == GOURAUD else 1):
            if material.shading == GOURAUD:
                part, instance = scene.parts[scene.part_of[hit.instance]], scene.instances[hit.instance]
                vertex, pose = corners_of(scene, part, hit.primitive)[corner], affine.load(instance)
                point, normal = affine.apply(pose, wide(vertex.position)), world_normal(pose, wide(vertex.normal))
                # The eye lies back along the line of sight, which may have come by way of a mirror.
                eye = along(load(surface.position), load(surface.to_eye), surface.distance)
                to_eye = to_eye if camera.orthographic else unit(sub(eye, point), UP)
                normal = neg(normal) if part.sides & BACK and dot(normal, to_eye) < 0 else normal
                color = times(wide(vertex.color), wide(instance[3]))
                weight = (1 - hit.u - hit.v, hit.u, hit.v)[corner]

            facing = (0.0, 1 / 3, 0.0) if material.shading == TOON else normal
            light = times(color, ambient_diffuse_light(lighting.environment, facing))
            if material.shading == PBR:
                # What the surface does not mirror, it scatters.
                fresnel, sky = ambient_reflection(lighting, surface)
                light = add(times(scale(light, 1 - surface.metallic), sub(ONE, fresnel)), times(sky, fresnel))
            light = scale(light, surface.occlusion * material.ambient)
            for number in range(len(lighting.lights)):
                to_light, _, strength = incident_light(lighting.lights[number], point)
                strength *= visibility[index, number]
                if strength > 0 and dot(normal, to_light) > 0:
                    if material.shading == PBR:
                        reflected = _cook_torrance(material, surface, normal, to_eye, to_light)
                    else:
                        reflected = _phong(material, surface, color, normal, to_eye, to_light)
                    light = along(light, times(reflected, load(lighting.lights[number].color)), strength)
            total = along(total, light, weight)
        store(surface.light, times(total, load(surface.color)) if material.shading == GOURAUD else total)
