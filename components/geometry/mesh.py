"""The shape that an entity is drawn with."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ...engine.animation.skinning.weights import automatic_weights, weight_colors
from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.checks import VectorLike
from ...engine.ecs.component import SharedComponent, stored
from ...engine.ecs.fields import Reference, Vector
from ...engine.files.obj import writer
from ...engine.geometry import parametric, primitives, smooth_normals, welding
from ...engine.geometry.barycentric import unit_directions, vectors
from ...engine.geometry.corners import scaled, with_attribute
from ...engine.geometry.geometry import Geometry
from ...engine.geometry.marching_cubes import implicit_surface
from ...engine.geometry.morph_targets import morph_targets_for
from ...engine.geometry.primitives import MAX_SUBDIVISIONS, icosphere
from ...engine.geometry.raycast import MeshHit, MeshHits, cast_rays
from ...engine.geometry.tubes import coil
from ...engine.geometry.uv import unwrap
from ...engine.geometry.uv.projection import projected
from ..animation.skeleton import Skeleton
from ..render.material import Material
from ..transform import Transform


class _GeometryField(Reference[Geometry]):
    def __set__(self, mesh: Any, geometry: Geometry | None) -> None:
        if geometry is None:
            raise checks.refuse(self.label, "a Geometry", geometry)
        super().__set__(mesh, geometry)


class Mesh(SharedComponent):
    """Triangles, wound anticlockwise as seen from the front. Equal meshes are drawn together."""

    requires = (Transform, Material)

    geometry: _GeometryField = _GeometryField(Geometry)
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
        joints: Any = None,
        weights: Any = None,
    ) -> None:
        """`mode` is also "triangle_strip", "triangle_fan", "lines", "line_strip", "line_loop" or "points"."""
        more = {"uvs2": uvs2, "tangents": tangents, "joints": joints, "weights": weights}
        super().__init__(Geometry(positions, indices, normals, uvs, colors, mode=mode, **more))

    def update(self, positions: Any = None, normals: Any = None, uvs: Any = None, colors: Any = None) -> None:
        """Replace some attributes, as often as every frame. New positions without normals get smooth ones."""
        if stored(self, "size") != (1, 1, 1) and positions is None:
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
    def box(cls, size: VectorLike | float = 1) -> Mesh:
        """`cube`, under the name that its Collider has."""
        return cls.cube(size)

    @classmethod
    def sphere(cls, radius: float = 0.5) -> Mesh:
        return cls.of(primitives.sphere(), checks.number("radius", radius, positive=True))

    @classmethod
    def cylinder(cls, radius: float = 0.5, height: float = 1) -> Mesh:
        """Along Y."""
        radius = checks.number("radius", radius, positive=True)
        return cls.of(primitives.cylinder(), (radius, checks.number("height", height, positive=True), radius))

    @classmethod
    def cone(cls, radius: float = 0.5, height: float = 1) -> Mesh:
        """With its tip at y = height / 2, and its base at y = −height / 2."""
        radius = checks.number("radius", radius, positive=True)
        return cls.of(primitives.cone(), (radius, checks.number("height", height, positive=True), radius))

    @classmethod
    def capsule(cls, radius: float = 0.5, height: float = 2) -> Mesh:
        """`height` is end to end along Y."""
        radius = checks.number("radius", radius, positive=True)
        height = checks.number("height", height, 2 * radius, 1e6 * radius)
        return cls.of(primitives.capsule(_proportion(height, radius)), radius)

    @classmethod
    def torus(cls, radius: float = 0.5, tube: float = 0.2) -> Mesh:
        """A ring around Y. `radius` reaches the middle of the tube, and `tube` is the tube's own radius."""
        radius = checks.number("radius", radius, positive=True)
        if not 1e-6 * radius <= checks.number("tube", tube, positive=True) < radius:
            raise checks.refuse("tube", f"less than the radius, {radius:g}, and at least a millionth of it", tube)
        return cls.of(primitives.torus(_proportion(tube, radius)), radius)

    @classmethod
    def icosphere(cls, radius: float = 0.5, subdivisions: int = 3) -> Mesh:
        """A sphere of 20 × 4^subdivisions triangles, all of about one size."""
        radius = checks.number("radius", radius, positive=True)
        return cls.of(icosphere(checks.integer("subdivisions", subdivisions, 0, MAX_SUBDIVISIONS)), radius)

    @classmethod
    def height_field(cls, heights: Any, size: tuple[float, float] | float = 1, colors: Any = None) -> Mesh:
        """Ground through a (rows, columns) array of heights, centred in XZ. Rows follow each other along +Z.

        `size` is the width and the depth. `colors` has an sRGB colour for each height.
        """
        return cls.of(parametric.height_field(heights, *two_sides(size), colors))

    @classmethod
    def parametric(
        cls,
        function: Callable[[Array, Array], Any],
        u: tuple[float, float] = (0, 1),
        v: tuple[float, float] = (0, 1),
        resolution: tuple[int, int] | int = 64,
    ) -> Mesh:
        """The surface (x, y, z) = function(u, v), which is called with arrays. Its front is ∂/∂u × ∂/∂v.

        `u` and `v` are the ranges, and `resolution` counts the cells along each.
        """
        return cls.of(parametric.parametric_surface(function, u, v, resolution))

    @classmethod
    def implicit(
        cls,
        function: Callable[[Array, Array, Array], Any],
        bounds: Any = ((-1, -1, -1), (1, 1, 1)),
        resolution: tuple[int, int, int] | int = 48,
    ) -> Mesh:
        """The surface function(x, y, z) = 0. The function is called with arrays, and is negative inside.

        `bounds` is the lowest and the highest corner of the box to search, or a number r for −r to r.
        `resolution` counts the cells along its longest side, or along each.
        """
        return cls.of(implicit_surface(function, bounds, resolution))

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
        return read_only(self.geometry.positions * stored(self, "size"))

    @property
    def normals(self) -> Array:
        normals = self.geometry.normals / stored(self, "size")
        return read_only(normals / np.sqrt((normals**2).sum(axis=1, keepdims=True)).clip(1e-30))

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
    def joints(self) -> Array | None:
        """(n, k): the indices of the joints that move each vertex, heaviest first."""
        return self.geometry.joints

    @property
    def weights(self) -> Array | None:
        """(n, k), to go with `joints`. Each row adds up to 1."""
        return self.geometry.weights

    @property
    def morph_names(self) -> tuple[str, ...]:
        return tuple(target.name for target in self.geometry.morph_targets)

    @property
    def bounds(self) -> Array:
        """The lowest and the highest corner."""
        return read_only(self.geometry.bounds * stored(self, "size"))

    def with_weights(self, joints: Any, weights: Any = None) -> Mesh:
        """A copy that a Skin can move. Both are (n, k), or (n,) for one joint each. Weights are normalised."""
        return Mesh.of(self._sized().with_weights(joints, weights))

    def bound_to(
        self,
        skeleton: Skeleton,
        method: str = "diffusion",
        influences: int = 4,
        joints: Sequence[str | int] | None = None,
    ) -> Mesh:
        """A copy with weights for a skeleton's rest pose, from "diffusion" over the surface or inverse "distance".

        At most `influences` joints move each vertex. `joints` lists those that may, by default all.
        """
        if not isinstance(skeleton, Skeleton):
            raise checks.refuse("skeleton", "a Skeleton, such as world.get(root, km.Skeleton)", skeleton)
        return Mesh.of(automatic_weights(self._sized(), skeleton.rig, method, influences, joints))

    def with_weight_colors(self, joint: int | None = None) -> Mesh:
        """A copy coloured by its weights: each joint in a hue of its own, or one joint's from blue to red."""
        return Mesh.of(with_attribute(self._sized(), "colors", weight_colors(self.geometry, joint)))

    def with_morph_targets(self, shapes: Mapping[str, Any]) -> Mesh:
        """A copy that a Morph can change. Each shape is (n, 3): where a weight of 1 puts the vertices."""
        geometry = self._sized()
        return Mesh.of(geometry.with_morph_targets(morph_targets_for(geometry, shapes)))

    def with_normals(self, crease_degrees: float = 40) -> Mesh:
        """A copy that is smooth but for edges that bend by more than the angle. 0 shows every facet."""
        return Mesh.of(smooth_normals.with_creased_normals(self._sized(), crease_degrees))

    def welded(self, tolerance: float | None = None, keep_seams: bool = False) -> Mesh:
        """A copy with one vertex for all those within `tolerance`, by default a millionth of the mesh's size.

        It has their mean normal, and the uv and colour of the first. With `keep_seams`, vertices that
        differ in any of these are moved together but stay separate.
        """
        return Mesh.of(welding.welded(self._sized(), tolerance, keep_seams))

    def with_uvs(self, projection: str, axis: VectorLike | None = None, center: VectorLike | None = None) -> Mesh:
        """A copy with uvs from a "planar", "cylindrical", "spherical" or "cube" projection that fits its bounds.

        A plane is seen from the tip of `axis`, by default +Z. The others stand along it, by default +Y.
        """
        return Mesh.of(projected(self._sized(), projection, axis, center))

    def unwrapped(self, seams: Any = None, max_stretch: float | None = None, margin: float | None = None) -> Mesh:
        """A copy whose uvs lay the whole surface out in the unit square, without overlap.

        `seams` are pairs of vertices. More are cut where a piece would overlap itself, or be stretched or
        shrunk by more than `max_stretch`: by default 1.5 without given seams, and no limit with them.
        `margin` is the gap between pieces.
        """
        return Mesh.of(unwrap.unwrapped(self._sized(), seams, max_stretch, margin))

    def save_obj(self, path: str | os.PathLike[str]) -> None:
        """Write its triangles, normals, uvs and colours. The file appears whole or not at all."""
        writer.save_obj(self._sized(), path)

    def raycast(self, origin: VectorLike, direction: VectorLike, backfaces: bool = True) -> MeshHit | None:
        """The first triangle along a ray, in the space of `positions`."""
        ray = checks.vector("origin", origin), checks.direction("direction", direction)
        return self.raycast_many(*ray, backfaces).of_ray(0)

    def raycast_many(self, origins: Any, directions: Any, backfaces: bool = True) -> MeshHits:
        """Like `raycast`, for (n, 3) arrays. Either may be one vector that all rays share."""
        starts, headings = (rows.reshape(-1, 3) for rows in vectors((3,), origins=origins, directions=directions))
        inverse, headings = np.diag(np.divide(1, stored(self, "size"))), unit_directions("directions", headings)
        return cast_rays(self.geometry, inverse, np.zeros(3), starts, headings, bool(backfaces))

    def _sized(self) -> Geometry:
        return scaled(self.geometry, stored(self, "size"))


def two_sides(size: Any) -> tuple[float, float]:
    first, second = checks.floats("size", size, 2) if hasattr(size, "__len__") else (size, size)
    return checks.number("size", first, positive=True), checks.number("size", second, positive=True)


def _proportion(length: float, radius: float) -> float:
    """Rounded, so that shapes which differ only in scale are instances of one geometry."""
    return float(f"{length / radius:.7g}")
