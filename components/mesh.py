"""The shape that an entity is drawn with."""

from __future__ import annotations

from typing import Any

from ..engine import checks
from ..engine.arrays import Array, read_only
from ..engine.checks import VectorLike
from ..engine.ecs.component import SharedComponent
from ..engine.ecs.fields import Reference, Vector
from ..engine.geometry import primitives
from ..engine.geometry.geometry import Geometry
from .transform import Transform


class Mesh(SharedComponent):
    """Triangles, wound anticlockwise as seen from the front. Equal meshes are drawn together."""

    requires = (Transform,)

    geometry: Reference[Geometry] = Reference(Geometry)
    size: Vector = Vector((1, 1, 1), low=1e-12, uniform=True)
    """Scales the geometry, so that balls of every radius are instances of one ball."""

    def __init__(self, positions: Any, indices: Any, normals: Any = None, uvs: Any = None, colors: Any = None) -> None:
        super().__init__(Geometry(positions, indices, normals, uvs, colors))

    @classmethod
    def of(cls, geometry: Geometry, size: VectorLike | float = 1) -> Mesh:
        mesh = cls.__new__(cls)
        SharedComponent.__init__(mesh, geometry, size)
        return mesh

    @classmethod
    def cube(cls, size: VectorLike | float = 1) -> Mesh:
        """`size` is one edge length, or three for a box."""
        return cls.of(primitives.cube(), size)

    @classmethod
    def sphere(cls, radius: float = 0.5) -> Mesh:
        return cls.of(primitives.sphere(), checks.number("radius", radius, positive=True))

    @classmethod
    def plane(cls, size: tuple[float, float] | float = 1) -> Mesh:
        """A rectangle that faces +Y."""
        width, depth = _two_sides(size)
        return cls.of(primitives.plane(), (width, 1, depth))

    @classmethod
    def quad(cls, size: tuple[float, float] | float = 1) -> Mesh:
        """A rectangle that faces +Z."""
        return cls.of(primitives.quad(), (*_two_sides(size), 1))

    @property
    def positions(self) -> Array:
        return read_only(self.geometry.positions * self._load("size"))

    @property
    def normals(self) -> Array:
        normals = self.geometry.normals / self._load("size")
        return read_only(normals / ((normals**2).sum(axis=1, keepdims=True) ** 0.5).clip(1e-30))

    @property
    def indices(self) -> Array:
        """(n, 3): the vertices of each triangle."""
        return self.geometry.indices

    @property
    def uvs(self) -> Array | None:
        return self.geometry.uvs

    @property
    def bounds(self) -> Array:
        """The lowest and the highest corner."""
        return read_only(self.geometry.bounds * self._load("size"))


def _two_sides(size: Any) -> tuple[float, float]:
    first, second = checks.floats("size", size, 2) if hasattr(size, "__len__") else (size, size)
    return checks.number("size", first, positive=True), checks.number("size", second, positive=True)
