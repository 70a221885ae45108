"""Round tubes along a path."""

import functools
import math

import numpy as np

from ..core.arrays import Array, Float64s2D
from ..maths import elementary, portable
from ..maths.vec import UP, along, cross, dot, load, perpendicular, scale, store, sub, unit
from ..native.jit import kernel
from .geometry import Geometry
from .primitives import grid_triangles

SIDES = 10
_CAP = (1.0, 0.7)
"""For each ring of a rounded end, how far it lies beyond the path, in radii."""


def tube_layout(path_length: int) -> tuple[Array, Array]:
    """The triangles and uvs of a tube: u goes around it, and v along it."""
    rings = path_length + 2 * len(_CAP)
    along_path = np.pad(np.linspace(0, 1, path_length), len(_CAP), "edge")
    uvs = np.stack(np.meshgrid(np.linspace(0, 1, SIDES + 1), along_path), -1).reshape(-1, 2)
    return grid_triangles(SIDES + 1, rings), uvs


def tube_vertices(path: Array, radius: float) -> tuple[Array, Array]:
    """The positions and normals of a tube with rounded ends."""
    positions, normals = np.empty((2, (len(path) + 2 * len(_CAP)) * (SIDES + 1), 3))
    _sweep(path, radius, positions, normals)
    return positions, normals


@functools.lru_cache(maxsize=32)
def coil(radius: float, height: float, turns: int, wire: float) -> Geometry:
    """A helix whose ends come in to its axis."""
    share = np.linspace(0, 1, 16 * turns + 1)
    spread, angle = radius * (np.minimum(share, 1 - share) * 2 * turns).clip(max=1), math.tau * turns * share
    path = np.stack([spread * portable.cos(angle), (share - 0.5) * height, spread * portable.sin(angle)], 1)
    (positions, normals), (triangles, uvs) = tube_vertices(path, wire), tube_layout(len(path))
    return Geometry(positions, triangles, normals, uvs)


@kernel
def _sweep(path: Float64s2D, radius: float, positions: Float64s2D, normals: Float64s2D) -> None:
    """Each ring's first spoke is the one before, made perpendicular again, so that the tube does not twist."""
    last, rings = len(path) - 1, len(positions) // (SIDES + 1)
    tangent = unit(sub(load(path[1]), load(path[0])), UP)
    spoke = perpendicular(tangent)
    for ring in range(rings):
        point, from_end = min(max(ring - len(_CAP), 0), last), min(ring, rings - 1 - ring)
        tangent = unit(sub(load(path[min(point + 1, last)]), load(path[max(point - 1, 0)])), tangent)
        spoke = unit(along(spoke, tangent, -dot(spoke, tangent)), perpendicular(tangent))
        beyond = math.copysign(_CAP[from_end], point - 0.5) if from_end < len(_CAP) else 0.0
        for side in range(SIDES + 1):
            angle, vertex = math.tau * side / SIDES, ring * (SIDES + 1) + side
            outward = along(scale(spoke, elementary.cos(angle)), cross(tangent, spoke), elementary.sin(angle))
            normal = along(scale(outward, math.sqrt(1 - beyond * beyond)), tangent, beyond)
            store(normals[vertex], normal)
            store(positions[vertex], along(load(path[point]), normal, radius))
