"""The shape with which an entity collides."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.component import Component, store, stored
from ...engine.ecs.fields import Choice, Fixed, Flag, Number, Vector, checked
from ...engine.ecs.world import World
from ...engine.geometry.geometry import Geometry
from ...engine.physics.body_record import BODY
from ...engine.physics.collision.convex_hull import Hull
from ...engine.physics.collision.shapes import SHAPE, SHAPE_NAMES, Colliders, place_shapes
from ...engine.physics.collision.solids import SolidLibrary, Solids, key_of
from ...engine.physics.collision.triangle_mesh import TriangleMesh
from ..fields import ALL_LAYERS, LayerBits
from ..geometry.mesh import Mesh
from ..transform import Transform, nodes_of


class Collider(Component):
    """It follows its entity's scale and parents, and is static unless one of them has a RigidBody.

    A pair uses the geometric mean of the frictions and the larger restitution.
    """

    requires = (Transform,)

    shape: Choice = checked(Choice(*SHAPE_NAMES))
    radius: Number = Number(0.5, positive=True)
    height: Number = Number(2, positive=True)
    size: Vector = Vector((1, 1, 1), low=1e-9, uniform=True)
    friction: Number = Number(0.5, low=0)
    restitution: Number = Number(0, 0, 1)
    trigger: Flag = Flag(False)
    """A trigger stops nothing and weighs nothing. It only reports the bodies that come and go."""
    layer: LayerBits = LayerBits(1)
    mask: LayerBits = LayerBits(ALL_LAYERS)
    """Both are sets of bits. Two colliders meet if each one's mask has a bit of the other's layer."""

    solid: Fixed = Fixed(None, object)
    solid_key: Fixed = Fixed(0, np.int64)

    @classmethod
    def sphere(cls, radius: float = 0.5, *, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        return cls(shape="sphere", radius=radius, friction=friction, restitution=restitution, **more)

    @classmethod
    def box(
        cls, size: VectorLike | float = 1, *, friction: float = 0.5, restitution: float = 0, **more: Any
    ) -> Collider:
        """`size` is three full edge lengths, or one for a cube."""
        return cls(shape="box", size=size, friction=friction, restitution=restitution, **more)

    @classmethod
    def plane(cls, *, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        """Endless, facing +Y, and solid all the way down."""
        return cls(shape="plane", friction=friction, restitution=restitution, **more)

    @classmethod
    def capsule(
        cls, radius: float = 0.5, height: float = 2, *, friction: float = 0.5, restitution: float = 0, **more: Any
    ) -> Collider:
        """`height` is from end to end, along Y."""
        collider = cls(
            shape="capsule", radius=radius, height=height, friction=friction, restitution=restitution, **more
        )
        if collider.height < 2 * collider.radius:
            raise checks.refuse("Collider.height", f"at least twice the radius ({2 * collider.radius:g})", height)
        return collider

    @classmethod
    def convex(cls, points: Any, *, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        """The convex hull of (n, 3) points, or of a Mesh."""
        collider = cls(shape="convex", friction=friction, restitution=restitution, **more)
        return collider._with_solid(Hull(points.positions if isinstance(points, Mesh) else points))

    @classmethod
    def mesh(cls, mesh: Any, *, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        """Both sides of every triangle of a Mesh or a Model. It cannot be part of a dynamic body."""
        collider = cls(shape="mesh", friction=friction, restitution=restitution, **more)
        mesh = mesh.mesh() if hasattr(mesh, "mesh") else mesh
        if not isinstance(mesh, Mesh):
            raise checks.refuse("mesh", "a km.Mesh or a km.Model", mesh)
        return collider._with_solid(_triangle_mesh(mesh.geometry, stored(mesh, "size")))

    def _with_solid(self, solid: Hull | TriangleMesh) -> Collider:
        store(self, solid=solid)
        store(self, solid_key=key_of(solid))
        return self

    def check(self, world: World, others: dict[type, Any]) -> None:
        needed = {"convex": Hull, "mesh": TriangleMesh}.get(self.shape, type(None))
        if not isinstance(self.solid, needed):
            raise ValueError(f"Collider.shape {self.shape!r} has to come from Collider.{self.shape}(...)")
        if self.shape in ("mesh", "plane") and any(getattr(other, "dynamic", False) for other in others.values()):
            advice = "use Collider.convex or Collider.box, or RigidBody(kinematic=True)"
            raise ValueError(f"a {self.shape} Collider has no volume, so it cannot be a dynamic body; {advice}")


@functools.lru_cache(maxsize=8)
def _triangle_mesh(geometry: Geometry, size: tuple[float, float, float]) -> TriangleMesh:
    return TriangleMesh(geometry.positions * np.array(size), geometry.triangles)


def placed_shapes(world: World, rows: Array | None = None) -> tuple[Array, Solids]:
    """The shapes of all colliders, or of some rows, where they are now. No body is filled in."""
    table, library = world.table(Collider), world.cache(SolidLibrary)
    colliders = table.bundle(Colliders)
    if rows is not None:
        colliders = Colliders(*(column[rows] for column in colliders))
    shapes, nobody = np.zeros(len(colliders.slot), SHAPE), np.full(len(table.row_of), -1)
    while place_shapes(shapes, colliders, nodes_of(world), nobody, np.zeros(1, BODY), library.solids.index)[-1]:
        library.include(table.solid)
    return shapes, library.solids
