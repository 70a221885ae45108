"""Basic shapes at unit size. Each is made once, and every mesh of that shape scales it."""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..core.arrays import Array
from ..maths import elementary, portable
from .corners import distinct_rows
from .geometry import Geometry
from .normals import unit_rows
from .uv.projection import projected

_CORNER_UVS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
_X, _Y, _Z = np.eye(3)


def _squares(faces: list[tuple[Array, Array]], distance: float) -> Geometry:
    """Unit squares, each spanned by the directions that are right and up as seen from its front."""
    normals = np.repeat([np.cross(right, up) for right, up in faces], 4, axis=0)
    positions = (
        np.concatenate([portable.matmul(_CORNER_UVS - 0.5, np.array(face)) for face in faces]) + distance * normals
    )
    indices = np.arange(0, len(positions), 4)[:, None] + (0, 1, 2, 0, 2, 3)
    geometry = Geometry(positions, indices.ravel(), normals, np.tile(_CORNER_UVS, (len(faces), 1)))
    geometry.convex = True
    return geometry


@functools.cache
def cube() -> Geometry:
    return _squares([(_X, _Y), (-_Z, _Y), (-_X, _Y), (_Z, _Y), (_X, -_Z), (_X, _Z)], 0.5)


@functools.cache
def plane() -> Geometry:
    return _squares([(_X, -_Z)], 0.0)


@functools.cache
def quad() -> Geometry:
    return _squares([(_X, _Y)], 0.0)


def grid_triangles(columns: int, rows: int) -> Array:
    """Two triangles for each cell of a grid of vertices that are numbered row by row."""
    corner = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
    triangles: Array = (corner + np.array((0, 1, columns + 1, 0, columns + 1, columns))).reshape(-1, 3)
    return triangles


def _uv_sphere(segments: int, radius: float = 1) -> Geometry:
    rings = segments // 2
    u, v = (a.ravel() for a in np.meshgrid(np.linspace(0, 1, segments + 1), np.linspace(0, 1, rings + 1)))
    around, height = math.tau * (u - 0.5), math.pi * (v - 0.5)
    points = np.stack(
        [
            portable.sin(around) * portable.cos(height),
            portable.sin(height),
            portable.cos(around) * portable.cos(height),
        ],
        1,
    )
    triangles = grid_triangles(segments + 1, rings + 1)
    # One triangle of each cell at a pole has no area.
    at_pole = np.isin(v[triangles], (0, 1)).sum(axis=1) == 2
    geometry = Geometry(radius * points.round(12), triangles[~at_pole], points, np.stack([u, v], 1))
    geometry.convex = True
    return geometry


@functools.cache
def sphere() -> Geometry:
    """Of radius 1. Its stand-ins keep their outline within half a pixel of the circle.

    A polygon of n sides sags by r (1 − cos(π/n)), so each is enlarged by half of that.
    """
    geometry = _uv_sphere(64)
    sags = {n: 1 - elementary.cos(math.pi / n) for n in (40, 28, 20, 16, 12, 10, 8)}
    geometry.coarser = tuple(((0.9 if n < 20 else 0.45) / sag, _uv_sphere(n, 1 + sag / 2)) for n, sag in sags.items())
    return geometry


def _revolved(segments: int, *profiles: Array) -> Geometry:
    """Turn profiles around Y. Each row is a radius, a height, the same two parts of the normal, and v.

    As on the sphere, the seam is at −Z. Where profiles meet, the edge is sharp.
    """
    parts, first = [], 0
    for profile in profiles:
        radius, height, outward, upward, v = profile.round(12).T.repeat(segments + 1, axis=1)
        u = np.tile(np.linspace(0, 1, segments + 1), len(profile))
        # A point on the axis serves one triangle, and lies in the middle of that triangle's sector.
        u += (radius == 0) * np.where(np.arange(len(u)) <= segments, 0.5, -0.5) / segments
        spokes = np.stack([-portable.sin(math.tau * u), 0 * u, -portable.cos(math.tau * u)], 1).round(12)
        positions = spokes * radius[:, None] + height[:, None] * _Y
        normals = spokes * outward[:, None] + upward[:, None] * _Y
        # A flat cap shows the disc inside the texture, as a plane would.
        uvs = np.stack([u, v], 1) if outward.any() else 0.5 + 0.5 * positions[:, ::2] * (1, -upward[0])
        triangles = grid_triangles(segments + 1, len(profile))
        triangles = triangles[(radius[triangles] == 0).sum(axis=1) < 2]
        used, triangles = np.unique(triangles.ravel(), return_inverse=True)
        parts.append((positions[used], triangles + first, normals[used], uvs[used]))
        first += len(used)
    return Geometry(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))


def _in_every_detail(build: Callable[[int], Geometry], convex: bool = True) -> Geometry:
    """A shape of 64 segments, with stand-ins whose outline sags by under half a pixel."""
    geometry = build(64)
    geometry.coarser = tuple((0.45 / (1 - elementary.cos(math.pi / n)), build(n)) for n in (32, 20, 12))
    for detail in (geometry, *(stand_in for _, stand_in in geometry.coarser)):
        detail.convex = convex
    return geometry


def _arc(start: float, end: float, steps: int, radius: float, center: tuple[float, float]) -> Array:
    """A profile along a circle, with v from 0 to 1."""
    angles = np.linspace(start, end, steps + 1)
    normals = np.stack([portable.cos(angles), portable.sin(angles)], 1)
    return np.column_stack([center + radius * normals, normals, np.linspace(0, 1, steps + 1)])


_BOTTOM = np.array([(0, -0.5, 0, -1, 0), (1, -0.5, 0, -1, 0)])
_TOP = np.array([(1, 0.5, 0, 1, 0), (0, 0.5, 0, 1, 0)])


@functools.cache
def cylinder() -> Geometry:
    """Of radius 1 and height 1."""
    side = np.array([(1, -0.5, 1, 0, 0), (1, 0.5, 1, 0, 1)])
    return _in_every_detail(lambda segments: _revolved(segments, _BOTTOM, side, _TOP))


@functools.cache
def cone() -> Geometry:
    """Of radius 1 and height 1. Its rings crowd towards the tip, where long triangles would shear a texture."""

    def build(segments: int) -> Geometry:
        radii = np.linspace(1, 0, segments // 4 + 1) ** 2
        slope = np.full((len(radii), 2), math.sqrt(0.5))
        return _revolved(segments, _BOTTOM, np.column_stack([radii, 0.5 - radii, slope, 1 - radii]))

    return _in_every_detail(build)


@functools.lru_cache(maxsize=64)
def capsule(height: float) -> Geometry:
    """Of radius 1. v grows evenly with the distance along the outline."""
    half = height / 2 - 1

    def build(segments: int) -> Geometry:
        lower = _arc(-math.pi / 2, 0, segments // 4, 1, (0, -half))
        upper = _arc(0, math.pi / 2, segments // 4, 1, (0, half))
        share = math.pi / 2 / (math.pi + 2 * half)
        lower[:, 4], upper[:, 4] = share * lower[:, 4], 1 - share * (1 - upper[:, 4])
        return _revolved(segments, np.concatenate([lower, upper if half else upper[1:]]))

    return _in_every_detail(build)


@functools.lru_cache(maxsize=64)
def torus(tube: float) -> Geometry:
    """Around a circle of radius 1. v starts and ends on the inner side."""
    return _in_every_detail(lambda n: _revolved(n, _arc(-math.pi, math.pi, max(n // 2, 12), tube, (1, 0))), False)


MAX_SUBDIVISIONS = 7
_FACE_ANGLE = elementary.acos(math.sqrt((5 + 2 * math.sqrt(5)) / 15))
"""Between the middle of an icosahedron's face and its corner, as seen from the centre."""


@functools.cache
def icosphere(subdivisions: int) -> Geometry:
    """Of radius 1. Its stand-ins sag by under half a pixel."""
    points, triangles = _icosahedron()
    for _ in range(subdivisions):
        points, triangles = _divided(points, triangles)
    geometry = projected(Geometry(points, triangles, points), "spherical", center=(0, 0, 0))
    geometry.convex = True
    # Each division halves the angle across a face, but for the middle faces, which come out up to a fifth wider.
    sags = {level: 1 - elementary.cos(1.2 * _FACE_ANGLE / 2**level) for level in range(subdivisions - 1, 0, -1)}
    geometry.coarser = tuple((0.45 / sag, icosphere(level)) for level, sag in sags.items())
    return geometry


def _icosahedron() -> tuple[Array, Array]:
    """Ten points that zigzag around the equator, and the poles."""
    k = np.arange(10)
    angles, up = math.tau * k / 10, k % 2 == 0
    belt = np.stack([2 * portable.sin(angles), np.where(up, 1, -1), 2 * portable.cos(angles)], 1) / math.sqrt(5)
    between = np.stack([k, (k + 1) % 10, (k + 2) % 10], 1)
    caps = np.stack([k, (k + 2) % 10, np.where(up, 10, 11)], 1)
    triangles = np.concatenate([np.where(up[:, None], rows, rows[:, ::-1]) for rows in (between, caps)])
    return np.concatenate([belt.round(12), [(0, 1, 0), (0, -1, 0)]]), triangles


def _divided(points: Array, triangles: Array) -> tuple[Array, Array]:
    ends = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], 2).reshape(-1, 2), axis=1)
    edges, numbers = distinct_rows(ends)
    middles = unit_rows(points[ends[edges]].sum(axis=1), np.zeros(3))
    inner = len(points) + numbers.reshape(-1, 3)
    outer = np.stack([triangles, inner, np.roll(inner, 1, axis=1)], 2).reshape(-1, 3)
    return np.concatenate([points, middles]), np.concatenate([outer, inner])
