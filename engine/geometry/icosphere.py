"""A sphere made by dividing the faces of an icosahedron."""

import functools
import math

import numpy as np

from ..arrays import Array
from .corners import distinct_rows
from .frames import unit_rows
from .geometry import Geometry
from .projection import projected

MAX_SUBDIVISIONS = 7
_FACE_ANGLE = math.acos(math.sqrt((5 + 2 * math.sqrt(5)) / 15))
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
    sags = {level: 1 - math.cos(1.2 * _FACE_ANGLE / 2**level) for level in range(subdivisions - 1, 0, -1)}
    geometry.coarser = tuple((0.45 / sag, icosphere(level)) for level, sag in sags.items())
    return geometry


def _icosahedron() -> tuple[Array, Array]:
    """Ten points that zigzag around the equator, and the poles."""
    k = np.arange(10)
    angles, up = math.tau * k / 10, k % 2 == 0
    belt = np.stack([2 * np.sin(angles), np.where(up, 1, -1), 2 * np.cos(angles)], 1) / math.sqrt(5)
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
