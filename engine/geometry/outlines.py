"""Shapes as line segments. Each function returns an (n, 2, 3) array of ends."""

import functools
import math

import numpy as np

from ..core.arrays import Array, read_only
from ..maths import portable
from ..maths.vec import perpendicular

CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T * 2.0 - 1
"""Of a cube from −1 to 1. Corner k has the bits of k as its x, y and z."""
EDGES = np.array([(k, k | bit) for bit in (1, 2, 4) for k in range(8) if not k & bit])
CUBE = CORNERS[EDGES]


def chain(points: Array) -> Array:
    return np.stack([points[:-1], points[1:]], 1)


@functools.cache
def rings(segments: int = 32) -> Array:
    """Three circles of radius 1, one about each axis. No segment crosses y = 0."""
    angles = np.linspace(0, math.tau, segments + 1)
    circle = chain(np.stack([portable.cos(angles), 0 * angles, portable.sin(angles)], 1))
    return read_only(np.concatenate([np.roll(circle, turn, axis=2) for turn in range(3)]))


def capsule(radius: float, half_length: float) -> Array:
    """Along Y. Its caps are centred `half_length` from the middle."""
    equator, meridians = np.split(rings() * radius, [32])
    lift = np.array([0, half_length, 0])
    posts = equator[::8, :1] + np.stack([-lift, lift])
    halves = meridians + np.sign(meridians[:, :, 1].sum(axis=1))[:, None, None] * lift
    return np.concatenate([equator - lift, equator + lift, posts, halves])


def grid(size: float, cells: int) -> Array:
    """In XZ, around the origin."""
    steps = np.linspace(-size / 2, size / 2, cells + 1)[:, None] + np.zeros(2)
    lines = np.stack([steps, 0 * steps, 0 * steps + (-size / 2, size / 2)], -1)
    return np.concatenate([lines, lines[..., ::-1]])


def arrow(start: Array, end: Array) -> Array:
    """Its head is four barbs, so that it shows from every side."""
    if not (size := float(portable.length(end - start))):
        return np.array([[start, end]])
    direction = (end - start) / size
    side = np.array(perpendicular(tuple(direction)))
    barbs = np.array([side, -side, np.cross(direction, side), np.cross(side, direction)]) * 0.35 - direction
    return np.stack([np.tile(end, (5, 1)), [start, *(end + barbs * 0.16 * size)]], 1)


def triangle_edges(triangles: Array) -> Array:
    """(n, 2): the vertices of each edge, once."""
    pairs = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], -1).reshape(-1, 2).astype(np.int64), axis=1)
    return pairs[np.unique(pairs[:, 0] << 32 | pairs[:, 1], return_index=True)[1]]
