"""Face clipping: from two faces that meet to the corners of the contact patch that they share."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Float64s2D
from ...maths.vec import ZERO, Vec3, along, cross, dot, length, load, neg, store, sub
from ...native.jit import inline, subroutine
from .manifolds import FOUND_GAP

MAX_CORNERS = 32
_CAPACITY = 4 * MAX_CORNERS
_SAME_POINT = 1e-5


class Faces(NamedTuple):
    """Working space. Points are relative to shape a's position, along the world's axes."""

    of_a: Float64s2D
    of_b: Float64s2D
    spare: Float64s2D
    found: Float64s2D


def empty_faces() -> Faces:
    of_a, of_b, spare = np.zeros((3, _CAPACITY, 3))
    return Faces(of_a, of_b, spare, np.zeros((_CAPACITY, 5)))


@inline
def _cut(polygon: Array, count: int, point: Vec3, outward: Vec3, result: Array) -> int:
    """Sutherland–Hodgman: keep the part of a polygon behind a plane."""
    kept, previous = 0, load(polygon[count - 1])
    before = dot(sub(previous, point), outward) - 1e-12
    for k in range(min(count, _CAPACITY // 2)):
        current = load(polygon[k])
        height = dot(sub(current, point), outward) - 1e-12
        if (height <= 0) != (before <= 0):
            store(result[kept], along(previous, sub(current, previous), before / (before - height)))
            kept += 1
        if height <= 0:
            store(result[kept], current)
            kept += 1
        previous, before = current, height
    return kept


@subroutine
def clip(reference: Array, corners: int, incident: Array, count: int, direction: Vec3, spare: Array) -> int:
    """Cut `incident` down to what lies over `reference`, as seen along `direction`. Returns its new count."""
    middle = ZERO
    for k in range(corners):
        middle = along(middle, load(reference[k]), 1 / corners)
    for k in range(corners):
        start, end = load(reference[k]), load(reference[(k + 1) % corners])
        outward = sub(start, end) if corners == 2 else cross(sub(end, start), direction)
        outward = neg(outward) if dot(sub(middle, start), outward) > 0 else outward
        count = _cut(incident, count, start, outward, spare) if count else 0
        for place in range(count):
            store(incident[place], load(spare[place]))
    return count


@subroutine
def clip_faces(
    faces: Faces,
    counts: tuple[int, int],
    normals: tuple[Vec3, Vec3],
    radii: tuple[float, float],
    normal: Vec3,
    limit: float,
) -> int:
    """Find the points where two faces are nearer than `limit` along `normal`. Returns how many there are.

    The face that lies squarer to the normal is the reference, and the other is clipped to it. A count
    of 0 stands for an endless plane through its first point.
    """
    (count_a, count_b), (normal_a, normal_b), (radius_a, radius_b) = counts, normals, radii
    squarer_a = dot(normal_a, normal) > 1e-6 - dot(normal_b, normal)
    on_a = count_b != 0 and (squarer_a if min(count_a, count_b) >= 3 else count_a > count_b)
    reference, incident = (faces.of_a, faces.of_b) if on_a else (faces.of_b, faces.of_a)
    direction, plane = (normal, normal_a) if on_a else (neg(normal), normal_b)
    corners, count = (count_a, count_b) if on_a else (count_b, count_a)
    slant = dot(direction, plane)
    if slant < 0.05:
        return 0

    found, kept = faces.found, 0
    for k in range(clip(reference, corners, incident, count, direction, faces.spare)):
        point = load(incident[k])
        gap = dot(sub(point, load(reference[0])), plane) / slant - radius_a - radius_b
        point = along(point, normal, -gap - radius_b if on_a else radius_a)
        fresh = gap < limit
        for earlier in range(kept):
            fresh &= length(sub(point, load(found[earlier]))) > _SAME_POINT
        if fresh:
            store(found[kept], point)
            found[kept, FOUND_GAP], kept = gap, kept + 1
    return kept
