"""The surface of a soft body, which is drawn and which catches the wind: a tube, a sheet or a closed hull."""

import functools

import numpy as np

from ...core.arrays import Array, Float64s2D, Int64s2D
from ...geometry.primitives import grid_triangles
from ...geometry.tubes import tube_layout, tube_vertices
from ...maths import linalg, portable
from ...maths.vec import ZERO, add, cross, load, scale, store, sub, wide
from ...native.jit import kernel
from .lattice import Lattice

AIR_DENSITY = 1.2


class LatticeSkin:
    def __init__(self, lattice: Lattice) -> None:
        self.dimensions = sum(side > 1 for side in lattice.shape)
        self._spacing = lattice.spacing
        _, rows, columns = lattice.shape
        _, row, column = np.indices(lattice.shape).reshape(3, -1)
        if self.dimensions == 1:
            self.triangles, self.uvs = tube_layout(columns)
        elif self.dimensions == 2:
            self.triangles = np.ascontiguousarray(grid_triangles(columns, rows)[:, ::-1])
            self.uvs = np.stack([column / (columns - 1), 1 - row / (rows - 1)], 1)
        else:
            self.triangles, self.uvs = _hull(lattice), np.stack([column / (columns - 1), row / (rows - 1)], 1)

    def vertices(self, positions: Array, thickness: float) -> tuple[Array, Array]:
        """Positions and unit normals. Tubes and hulls reach as far as their particles collide."""
        if self.dimensions == 1:
            return tube_vertices(positions, thickness)
        normals = _directions(self._areas(positions))
        return positions + normals * thickness if self.dimensions == 3 else positions, normals

    def wind_kicks(self, positions: Array, flow: Array, thickness: float, dt_per_mass: float) -> Array:
        """What a pressure of ½ ρ (u·n)² adds to each velocity in one step. `flow` is u, the air's relative velocity."""
        if self.dimensions == 1:
            tangents = _directions(np.gradient(positions, axis=0))
            areas = _directions(flow - tangents * _dots(flow, tangents)) * (2 * thickness * self._spacing)
        else:
            # Only the windward half of a closed surface is pushed.
            areas = self._areas(positions) / (self.dimensions - 1)
        normals = _directions(areas)
        head_on = _dots(flow, normals)
        rate = 0.5 * AIR_DENSITY * dt_per_mass * np.abs(_dots(flow, areas))
        # This solves u′ = −k u² exactly, so the lightest cloth never overtakes the wind.
        return normals * (head_on * rate / (1 + rate))

    def _areas(self, positions: Array) -> Array:
        areas = np.empty(positions.shape)
        _vertex_areas(positions, self.triangles, areas)
        return areas


@functools.lru_cache(maxsize=256)
def skin_of(lattice: Lattice) -> LatticeSkin:
    return LatticeSkin(lattice)


def _dots(a: Array, b: Array) -> Array:
    return portable.dot(a, b)[:, None]  # type: ignore[no-any-return]


def _directions(vectors: Array) -> Array:
    return vectors / np.sqrt(_dots(vectors, vectors) + 1e-60)


def _hull(lattice: Lattice) -> Array:
    """The six faces, wound so that the volume inside is positive."""
    faces = []
    for turn in range(3):
        numbers = np.arange(len(lattice)).reshape(lattice.shape).transpose(np.roll((0, 1, 2), turn))
        triangles = grid_triangles(numbers.shape[2], numbers.shape[1])
        faces += [numbers[-1].ravel()[triangles], numbers[0].ravel()[triangles[:, ::-1]]]
    hull = np.concatenate(faces)
    return hull if linalg.determinant(lattice.points[hull]).sum() >= 0 else np.ascontiguousarray(hull[:, ::-1])


@kernel
def _vertex_areas(positions: Float64s2D, triangles: Int64s2D, areas: Float64s2D) -> None:
    """Give each vertex a third of the area of each of its triangles, as a vector along the normal."""
    for vertex in range(len(areas)):
        store(areas[vertex], ZERO)
    for corners in triangles:
        a, b, c = wide(positions[corners[0]]), wide(positions[corners[1]]), wide(positions[corners[2]])
        share = scale(cross(sub(b, a), sub(c, a)), 1 / 6)
        for vertex in corners:
            store(areas[vertex], add(load(areas[vertex]), share))
