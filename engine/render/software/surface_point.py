"""From a hit to the surface there: its place, its normal, and what the material's maps say."""

import math
from typing import Annotated

from ...core.arrays import Array, Record
from ...maths import affine, mat
from ...maths.mat import Mat3
from ...maths.vec import (
    ONE,
    UP,
    ZERO,
    Vec3,
    absolute,
    along,
    cross,
    dot,
    largest,
    length,
    load,
    neg,
    perpendicular,
    scale,
    store,
    sub,
    times,
    unit,
    wide,
)
from ...native.jit import inline, subroutine, threaded_kernel
from . import layout
from .layout import CAMERA, FLAT, GOURAUD, HEIGHT_MAP, HIT, NORMAL_MAP, PRIMARY, RAY, SURFACE, PackedScene
from .projection import depth_of, pixel_width, towards_eye
from .sampling import Place, sample
from .vertices import corners_of, opacity_at, second_uv_at, uv_at, weighted, world_normal

Triangle = tuple[Vec3, Vec3, Vec3]


@inline
def _weight_change(triangle: Triangle, to_eye: Vec3, step: Vec3) -> Vec3:
    """How the barycentric weights change when the line of sight moves sideways by `step`."""
    ab, ac = sub(triangle[1], triangle[0]), sub(triangle[2], triangle[0])
    volume, moment = dot(cross(ab, ac), to_eye), cross(to_eye, step)
    if volume == 0:
        return ZERO
    u, v = dot(ac, moment) / volume, -dot(ab, moment) / volume
    return -u - v, u, v


@inline
def _on_curve(point: Vec3, triangle: Triangle, normals: Triangle, weights: Vec3) -> Vec3:
    """Raise a point towards the curved surface that the normals suggest, so that facets cast no shadows on it.

    It is the mean of the point's projections onto the corners' tangent planes.
    """
    raised = point
    for corner in range(3):
        sunk = max(dot(sub(triangle[corner], point), normals[corner]), 0.0)
        raised = along(raised, normals[corner], sunk * weights[corner])
    return raised


@inline
def _parallax(texels: Array, sampler: Record, material: Record, place: Place, to_eye: Vec3) -> Vec3:
    """Follow the line of sight, given in tangent space, down to where it meets the relief. Returns the uv there."""
    slant = scale((to_eye[0], to_eye[1], 0.0), -material.height_scale / max(to_eye[2], 0.15))
    layer = 1 / (28 - 20 * to_eye[2])
    depth, above, before = 0.0, 0.0, 0.0
    for step in range(31):
        depth, before = step * layer, above
        above = 1 - sample(texels, sampler, (along(place[0], slant, depth), place[1], place[2]))[0][0] - depth
        if not material.steep:
            return along(place[0], slant, above)
        if above <= 0:
            break
    return along(place[0], slant, depth + layer * above / max(before - above, 1e-6))


@subroutine
def _apply_maps(
    texels: Array, samplers: Array, material: Record, surface: Record, first: Place, second: Place, frame: Mat3
) -> None:
    """The places are those in the two sets of uvs. The rows of `frame` are the tangent, bitangent and normal."""
    if material.maps[HEIGHT_MAP] >= 0:
        to_eye = mat.apply(frame, load(surface.to_eye))
        first = _parallax(texels, samplers[material.maps[HEIGHT_MAP]], material, first, to_eye), first[1], first[2]
    for kind in range(HEIGHT_MAP):
        if material.maps[kind] < 0:
            continue
        sampler = samplers[material.maps[kind]]
        value, alpha = sample(texels, sampler, second if sampler.second_uv else first)
        if kind == layout.COLOR_MAP:
            store(surface.color, times(load(surface.color), value))
            surface.opacity *= alpha
        elif kind == NORMAL_MAP:
            # A map that is turned or mirrored on the surface has its slopes turned with it.
            (x, y, z), m = along(neg(ONE), value, 2.0), sampler.matrix
            strength = material.normal_strength / math.sqrt(max(abs(m[0, 0] * m[1, 1] - m[0, 1] * m[1, 0]), 1e-20))
            bent = (x * m[0, 0] + y * m[1, 0]) * strength, (x * m[0, 1] + y * m[1, 1]) * strength, z
            store(surface.normal, unit(mat.apply_transposed(frame, bent), UP))
        elif kind == layout.SPECULAR_MAP:
            store(surface.specular, value)
        elif kind == layout.ROUGHNESS_MAP:
            surface.roughness *= value[1]
        elif kind == layout.METALLIC_MAP:
            surface.metallic *= value[2]
        elif kind == layout.OCCLUSION_MAP:
            surface.occlusion = 1 + (value[0] - 1) * material.occlusion_strength
        else:
            store(surface.emissive, times(load(surface.emissive), value))


@threaded_kernel
def describe_surfaces(
    scene: PackedScene,
    camera: Annotated[Record, CAMERA],
    hits: Annotated[Array, HIT],
    rays: Annotated[Array, RAY],
    surfaces: Annotated[Array, SURFACE],
) -> None:
    """Fill in a surface for each hit. Without `rays`, the hits are fragments, which the camera sees directly."""
    for index in range(len(hits)):
        hit, surface = hits[index], surfaces[index]
        part, instance = scene.parts[scene.part_of[hit.instance]], scene.instances[hit.instance]
        material, pose = scene.materials[part.material], affine.load(instance)
        corners, weights = corners_of(scene, part, hit.primitive), (1 - hit.u - hit.v, hit.u, hit.v)
        a, b, c = corners
        triangle = (
            affine.apply(pose, wide(a.position)),
            affine.apply(pose, wide(b.position)),
            affine.apply(pose, wide(c.position)),
        )
        point = weighted(triangle[0], triangle[1], triangle[2], weights)

        if len(rays) and rays[hit.owner].kind != PRIMARY:
            to_eye, surface.distance = neg(load(rays[hit.owner].direction)), hit.depth
            surface.footprint = rays[hit.owner].footprint + pixel_width(camera, hit.depth) - pixel_width(camera, 0.0)
            right = perpendicular(to_eye)
            up = cross(to_eye, right)
        else:
            to_eye, depth = towards_eye(camera, point), depth_of(camera, point)
            right, up = load(camera.right), load(camera.up)
            surface.distance = depth if camera.orthographic else length(sub(point, load(camera.position)))
            surface.footprint = pixel_width(camera, depth)

        normal, side = UP, 1.0 if hit.front else -1.0
        if material.needs_normal:
            facet = unit(cross(sub(triangle[1], triangle[0]), sub(triangle[2], triangle[0])), to_eye)
            normal = facet = scale(facet, -1.0 if dot(facet, to_eye) < 0 else 1.0)
            raised, gap = point, 1e-7 * largest(absolute(point)) + 1e-3 * surface.footprint
            if material.shading != FLAT:
                normals = (
                    scale(world_normal(pose, wide(a.normal)), side),
                    scale(world_normal(pose, wide(b.normal)), side),
                    scale(world_normal(pose, wide(c.normal)), side),
                )
                normal = unit(weighted(normals[0], normals[1], normals[2], weights), facet)
                if len(rays):
                    raised = _on_curve(point, triangle, normals, weights)
            store(surface.above, along(raised, facet, gap))
            store(surface.below, along(point, facet, -gap))

        # Gouraud shading takes its colours at the vertices, where it is lit.
        color = times(weighted(wide(a.color), wide(b.color), wide(c.color), weights), wide(instance[3]))
        store(surface.color, ONE if material.shading == GOURAUD else color)
        uv = uv_at(material, instance, corners, weights)
        store(surface.position, point)
        store(surface.normal, normal)
        store(surface.unbent, normal)
        store(surface.to_eye, to_eye)
        store(surface.uv, uv)
        store(surface.specular, ONE)
        store(surface.emissive, load(material.emissive))
        surface.opacity, surface.occlusion = opacity_at(material, instance, corners, weights), 1.0
        surface.roughness, surface.metallic, surface.material = material.roughness, material.metallic, part.material
        if not material.mapped:
            continue

        dx = _weight_change(triangle, to_eye, scale(right, surface.footprint))
        dy = _weight_change(triangle, to_eye, scale(up, surface.footprint))
        first = uv, uv_at(material, instance, corners, dx), uv_at(material, instance, corners, dy)
        second = second_uv_at(corners, weights), second_uv_at(corners, dx), second_uv_at(corners, dy)
        frame = mat.IDENTITY
        if material.maps[NORMAL_MAP] >= 0 or material.maps[HEIGHT_MAP] >= 0:
            tangent = mat.apply(pose[0], weighted(wide(a.tangent), wide(b.tangent), wide(c.tangent), weights))
            tangent = unit(along(tangent, normal, -dot(normal, tangent)), UP)
            handedness = -1.0 if (a.tangent[3] < 0) != part.mirrored else 1.0
            frame = scale(tangent, side), scale(cross(normal, tangent), handedness), normal
        _apply_maps(scene.texels, scene.samplers, material, surface, first, second, frame)
