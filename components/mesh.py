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
from ..engine.geometry.tubes import coil
from .transform import Transform


class Mesh(SharedComponent):
    """Triangles, wound anticlockwise as seen from the front. Equal meshes are drawn together."""

    requires = (Transform,)

    geometry: Reference[Geometry] = Reference(Geometry)
    size: Vector = Vector((1, 1, 1), low=1e-12, uniform=True)
    """Scales the geometry, so that balls of every radius are instances of one ball."""

    def __init__(
        self,
        positions: Any,
        indices: Any = None,
        normals: Any = None,
        uvs: Any = None,
        colors: Any = None,
        *,
        uvs2: Any = None,
        tangents: Any = None,
        mode: str = "triangles",
    ) -> None:
        """`mode` is also "triangle_strip", "triangle_fan", "lines", "line_strip", "line_loop" or "points"."""
        super().__init__(Geometry(positions, indices, normals, uvs, colors, uvs2=uvs2, tangents=tangents, mode=mode))

    def update(self, positions: Any = None, normals: Any = None, uvs: Any = None, colors: Any = None) -> None:
        """Replace some attributes, as often as every frame. New positions without normals get smooth ones."""
        if self._load("size") != (1, 1, 1) and positions is None:
            positions, normals = self.positions, self.normals if normals is None else normals
        self.geometry, self.size = self.geometry.edited(positions=positions, normals=normals, uvs=uvs, colors=colors), 1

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
    def cylinder(cls, radius: float = 0.5, height: float = 1) -> Mesh:
        """Along Y."""
        radius = checks.number("radius", radius, positive=True)
        return cls.of(primitives.cylinder(), (radius, checks.number("height", height, positive=True), radius))

    @classmethod
    def coil(cls, radius: float = 0.08, height: float = 1, turns: int = 12, wire: float = 0.012) -> Mesh:
        """A helix along Y, to draw a Spring with. `wire` is the radius of the wire."""
        sizes = {"radius": radius, "height": height, "wire": wire}
        radius, height, wire = (checks.number(name, size, positive=True) for name, size in sizes.items())
        return cls.of(coil(radius, height, checks.integer("turns", turns, 1, 200), wire))

    @classmethod
    def plane(cls, size: tuple[float, float] | float = 1) -> Mesh:
        """A rectangle that faces +Y."""
        width, depth = two_sides(size)
        return cls.of(primitives.plane(), (width, 1, depth))

    @classmethod
    def quad(cls, size: tuple[float, float] | float = 1) -> Mesh:
        """A rectangle that faces +Z."""
        return cls.of(primitives.quad(), (*two_sides(size), 1))

    @property
    def positions(self) -> Array:
        return read_only(self.geometry.positions * self._load("size"))

    @property
    def normals(self) -> Array:
        normals = self.geometry.normals / self._load("size")
        return read_only(normals / ((normals**2).sum(axis=1, keepdims=True) ** 0.5).clip(1e-30))

    @property
    def indices(self) -> Array:
        """(n, 3) for triangles, (n, 2) for lines and (n, 1) for points."""
        return self.geometry.indices

    @property
    def uvs(self) -> Array | None:
        return self.geometry.uvs

    @property
    def colors(self) -> Array | None:
        return self.geometry.colors

    @property
    def bounds(self) -> Array:
        """The lowest and the highest corner."""
        return read_only(self.geometry.bounds * self._load("size"))


def two_sides(size: Any) -> tuple[float, float]:
    first, second = checks.floats("size", size, 2) if hasattr(size, "__len__") else (size, size)
    return checks.number("size", first, positive=True), checks.number("size", second, positive=True)
