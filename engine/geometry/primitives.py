"""Basic shapes at unit size. Each is made once, and every mesh of that shape scales it."""

import functools
import math

import numpy as np

from ..arrays import Array
from .geometry import Geometry

_CORNER_UVS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
_X, _Y, _Z = np.eye(3)


def _squares(faces: list[tuple[Array, Array]], distance: float) -> Geometry:
    """Unit squares, each spanned by the directions that are right and up as seen from its front."""
    normals = np.repeat([np.cross(right, up) for right, up in faces], 4, axis=0)
    positions = np.concatenate([(_CORNER_UVS - 0.5) @ np.array(face) for face in faces]) + distance * normals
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


@functools.cache
def cylinder(segments: int = 64) -> Geometry:
    """Of radius 1 and height 1. Each rim has two rings of vertices, so that it is sharp."""
    radii, heights = np.array([0, 1, 1, 1, 1, 0])[:, None, None], np.repeat((-0.5, 0.5), 3)[:, None, None]
    facing = np.repeat((-1, 0, 1), 2)[:, None, None]
    u, v = np.meshgrid(np.linspace(0, 1, segments + 1), heights + 0.5)
    outward = np.stack([np.sin(math.tau * u), 0 * u, np.cos(math.tau * u)], -1)
    positions, normals = outward * radii + heights * _Y, outward * (facing == 0) + facing * _Y
    triangles = grid_triangles(segments + 1, 6).reshape(5, -1, 3)[::2].reshape(-1, 3)
    geometry = Geometry(positions.reshape(-1, 3), triangles, normals.reshape(-1, 3), np.stack([u.flat, v.flat], 1))
    geometry.convex = True
    return geometry


def _uv_sphere(segments: int, radius: float = 1) -> Geometry:
    rings = segments // 2
    u, v = (a.ravel() for a in np.meshgrid(np.linspace(0, 1, segments + 1), np.linspace(0, 1, rings + 1)))
    around, height = math.tau * (u - 0.5), math.pi * (v - 0.5)
    points = np.stack([np.sin(around) * np.cos(height), np.sin(height), np.cos(around) * np.cos(height)], 1)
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
    sags = {n: 1 - math.cos(math.pi / n) for n in (40, 28, 20, 16, 12, 10, 8)}
    geometry.coarser = tuple((0.9 / sag, _uv_sphere(n, 1 + sag / 2)) for n, sag in sags.items())
    return geometry
