"""The shape with which an entity collides."""

from __future__ import annotations

from typing import Any

from ..engine.checks import VectorLike
from ..engine.ecs.component import Component
from ..engine.ecs.fields import Choice, Number, Vector
from ..engine.physics.shapes import SHAPE_NAMES
from .transform import Transform


class Collider(Component):
    """It follows its entity's scale and parents, and is static unless one of them has a RigidBody.

    A pair uses the geometric mean of the frictions and the larger restitution.
    """

    requires = (Transform,)

    shape: Choice = Choice(*SHAPE_NAMES)
    radius: Number = Number(0.5, positive=True)
    size: Vector = Vector((1, 1, 1), low=1e-9, uniform=True)
    friction: Number = Number(0.5, low=0)
    restitution: Number = Number(0, 0, 1)

    @classmethod
    def sphere(cls, radius: float = 0.5, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        return cls(shape="sphere", radius=radius, friction=friction, restitution=restitution, **more)

    @classmethod
    def box(cls, size: VectorLike | float = 1, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        """`size` is three full edge lengths, or one for a cube."""
        return cls(shape="box", size=size, friction=friction, restitution=restitution, **more)

    @classmethod
    def plane(cls, friction: float = 0.5, restitution: float = 0, **more: Any) -> Collider:
        """Endless, facing +Y, and solid all the way down."""
        return cls(shape="plane", friction=friction, restitution=restitution, **more)
