"""The rasteriser's pipeline: transform, cull, clip, divide by w, cover, interpolate and test the depth."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s, Float64s2D, Int32s2D, Int64s, Record
from ...maths import affine
from ...maths.vec import Vec3, cross, dot, scale, times, wide
from ...native.jit import inline, threaded_kernel
from .clipping import COLUMNS, MOST_CORNERS, PLANES, U, V, W, X, Y, Z, clip, outcode
from .coverage import Window, bresenham, center_of, edge, fill_by_edges, fill_by_scanlines, snapped, weights_at
from .layout import BACK, CAMERA, FRONT, HIT, WIREFRAME, PackedScene
from .projection import lifted, projected
from .vertices import is_hole, world_normal

_CLIPPED = (1 << PLANES) - 1
"""The bits of an outcode that stand for the planes."""
_ABOVE_BIT, _BELOW_BIT = PLANES, PLANES + 1
"""These say that a vertex is above or below the band."""


class Band(NamedTuple):
    """Some rows of a picture, and where their depths and fragments go."""

    window: Window
    depths: Float32s
    fragments: Annotated[Array, HIT]


class Scratch(NamedTuple):
    clip_space: Float64s2D
    outcodes: Int64s
    """These two have a row for each vertex of one instance."""
    polygon: Float64s2D
    spare: Float64s2D
    pixels: Int32s2D

    @classmethod
    def with_room(cls, scene: PackedScene, pixels: int) -> "Scratch":
        vertices = scene.parts["vertex_count"].max(initial=0)
        polygon, spare = np.empty((2, MOST_CORNERS, COLUMNS))
        return cls(np.empty((vertices, 4)), np.empty(vertices, int), polygon, spare, np.empty((pixels, 2), np.int32))


@inline
def _transform(scene: PackedScene, camera: Record, instance: int, window: Window, scratch: Scratch) -> None:
    """The vertex stage: from a mesh's own space to clip space."""
    part, pose = scene.parts[scene.part_of[instance]], affine.load(scene.instances[instance])
    width = part.width * camera.pixel_scale
    top, bottom = 1 - 2 * (window[1] - width - 2) / camera.height, 1 - 2 * (window[2] + width + 2) / camera.height
    for index in range(part.vertex_count):
        vertex, corner = scene.vertices[part.first_vertex + index], scratch.clip_space[index]
        point = affine.apply(pose, wide(vertex.position))
        x, y, z, w = projected(camera.matrix, point if part.corners == 3 else lifted(camera, point), 1.0)
        if part.outline:
            # Each vertex moves outwards by the same number of pixels, along its normal as the screen shows it.
            dx, dy, _, dw = projected(camera.matrix, world_normal(pose, wide(vertex.normal)), 0.0)
            across, up = (dx * w - x * dw) * camera.width, (dy * w - y * dw) * camera.height
            reach = 2 * width * w / max(math.hypot(across, up), 1e-30)
            x, y = x + across * reach / camera.width, y + up * reach / camera.height
        corner[X], corner[Y], corner[Z], corner[W] = x, y, z, w
        scratch.outcodes[index] = outcode(corner) | (y > top * w) << _ABOVE_BIT | (y < bottom * w) << _BELOW_BIT


@inline
def _faces_eye(a: Array, b: Array, c: Array) -> bool:
    """Whether the corners run anticlockwise. The determinant of their x, y and w holds even behind the eye."""
    return dot((a[X], a[Y], a[W]), cross((b[X], b[Y], b[W]), (c[X], c[Y], c[W]))) > 0


@inline
def _to_screen(camera: Record, corner: Array) -> bool:
    """The perspective division and the viewport. 1/w takes the place of w.

    Returns False if rounding has defeated the clipping, as it can for a mesh that is astronomically large.
    """
    corner[W] = 1 / corner[W]
    corner[X] = (1 + corner[X] * corner[W]) * camera.width / 2 - camera.shift[0]
    corner[Y] = (1 - corner[Y] * corner[W]) * camera.height / 2 - camera.shift[1]
    corner[Z] *= corner[W]
    return bool(corner[W] > 0 and abs(corner[X]) + abs(corner[Y]) < 4 * (camera.width + camera.height))


@inline
def _cover_line_or_point(a: Array, b: Array, width: float, is_point: bool, window: Window, pixels: Array) -> int:
    """A point is a square. A wide line is Bresenham's, drawn with a brush that lies across it."""
    across, down = abs(b[X] - a[X]), abs(b[Y] - a[Y])
    slant = 1.0 if is_point else math.hypot(across, down) / max(across, down, 1e-30)
    size = max(int(width * slant + 0.5), 1) if width * slant > 0 else 0
    broad, tall = (size, size) if is_point else (size, 1) if down > across else (1, size)
    start = math.floor(a[X] - (broad - 1) / 2), math.floor(a[Y] - (tall - 1) / 2)
    end = math.floor(b[X] - (broad - 1) / 2), math.floor(b[Y] - (tall - 1) / 2)
    # Rounding can tip a diagonal line over, and the brush has to stay across the longer axis.
    brush = (size, 1) if abs(end[1] - start[1]) > abs(end[0] - start[0]) else (1, size)
    return bresenham(start, end, (size, size) if is_point else brush, window, pixels)


@inline
def _weights_on_line(a: Array, b: Array, column: int, row: int) -> Vec3:
    across, down = b[X] - a[X], b[Y] - a[Y]
    share = ((column + 0.5 - a[X]) * across + (row + 0.5 - a[Y]) * down) / max(across * across + down * down, 1e-30)
    share = min(max(share, 0.0), 1.0)
    return 1 - share, share, 0.0


@threaded_kernel
def rasterize(
    scene: PackedScene,
    camera: Annotated[Record, CAMERA],
    order: Int64s,
    start: tuple[int, int],
    by_edges: bool,
    scratch: Scratch,
    band: Band,
) -> tuple[int, int, int]:
    """Draw the instances in `order`, from a place in it and a primitive on. List the fragments that pass the z-buffer.

    It stops early when `fragments` is half full, and returns where to go on from, and their count.
    With no room for fragments at all, it draws only depths.
    """
    window, depths, fragments = band
    polygon, pixels, count = scratch.polygon, scratch.pixels, 0
    for place in range(start[0], len(order)):
        instance = order[place]
        part = scene.parts[scene.part_of[instance]]
        material = scene.materials[part.material]
        filled = part.corners == 3 and material.mode != WIREFRAME
        _transform(scene, camera, instance, window, scratch)
        for primitive in range(start[1] if place == start[0] else 0, part.primitive_count):
            if 2 * count > len(fragments):
                return place, primitive, count
            ends = scene.indices[part.first_primitive + primitive]
            codes = scratch.outcodes[ends[0]], scratch.outcodes[ends[1]], scratch.outcodes[ends[2]]
            if codes[0] & codes[1] & codes[2]:
                continue
            for corner in range(3):
                for axis in range(4):
                    polygon[corner, axis] = scratch.clip_space[ends[corner], axis]
                polygon[corner, U], polygon[corner, V] = corner == 1, corner == 2
            anticlockwise = _faces_eye(polygon[0], polygon[1], polygon[2])
            front = part.corners < 3 or anticlockwise != part.mirrored
            if not part.sides & (FRONT if front else BACK):
                continue
            corners, crossed = part.corners, (codes[0] | codes[1] | codes[2]) & _CLIPPED
            if crossed:
                corners = clip(polygon, corners, crossed, scratch.spare)
            for corner in range(corners):
                if not _to_screen(camera, polygon[corner]):
                    corners = 0

            # A clipped triangle is a fan of triangles, or in a wireframe a ring of lines.
            for piece in range(corners - 2 if filled else corners if part.corners == 3 else min(corners, 1)):
                a, b = polygon[0 if filled else piece], polygon[(piece + 1) % corners]
                c = polygon[piece + 2] if filled else b
                p, q, r = snapped(a[X], a[Y]), snapped(b[X], b[Y]), snapped(c[X], c[Y])
                area = edge(p, q, r)
                if not filled:
                    width = part.width * camera.pixel_scale
                    covered = _cover_line_or_point(a, b, width, part.corners == 1, window, pixels)
                elif area == 0 or (area < 0) != anticlockwise:
                    continue
                elif by_edges:
                    covered = fill_by_edges(p, q, r, window, pixels)
                else:
                    covered = fill_by_scanlines(p, q, r, window, pixels)

                for index in range(min(covered, len(fragments) - count) if len(fragments) else covered):
                    column, row = pixels[index, 0] + 0, pixels[index, 1] + 0
                    pixel = row * camera.width + column
                    if filled:
                        weights = weights_at(p, q, r, center_of(column, row))
                    else:
                        weights = _weights_on_line(a, b, column, row)
                    depth = np.float32(dot(weights, (a[Z], b[Z], c[Z])))
                    if depth > depths[pixel] and not part.on_top:
                        continue
                    # Depth is linear on the screen, but an attribute is so only after division by w.
                    weights = times(weights, (a[W], b[W], c[W]))
                    weights = scale(weights, 1 / (weights[0] + weights[1] + weights[2]))
                    u, v = dot(weights, (a[U], b[U], c[U])), dot(weights, (a[V], b[V], c[V]))
                    if material.cutout and is_hole(scene, instance, primitive, u, v):
                        continue
                    if material.writes_depth:
                        depths[pixel] = depth
                    if len(fragments):
                        fragment, count = fragments[count], count + 1
                        fragment.owner, fragment.instance, fragment.primitive = pixel, instance, primitive
                        fragment.front, fragment.u, fragment.v, fragment.depth = front, u, v, depth
    return len(order), 0, count


@threaded_kernel
def drop_hidden(fragments: Annotated[Array, HIT], depths: Float32s) -> int:
    """Keep only the solid fragments that nothing has covered since, so that no other is shaded."""
    count = 0
    for index in range(len(fragments)):
        if fragments[index].depth <= depths[fragments[index].owner]:
            fragments[count] = fragments[index]
            count += 1
    return count
