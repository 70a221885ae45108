"""How far inverse kinematics may turn a joint."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..engine import checks
from ..engine.checks import RotationLike, VectorLike
from ..engine.ecs.component import Component
from ..engine.ecs.fields import Fixed
from ..engine.ecs.store import Store
from ..engine.ik.rig import CONE, FREE, HINGE
from .transform import Transform


class IKLimit(Component):
    """Held by a joint, it binds every IKChain that turns the joint. Make one with `hinge` or `cone`.

    Angles are measured from the local rotation `rest`, by default the joint's own when it gets the limit.
    """

    requires = (Transform,)

    kind: Fixed = Fixed(FREE, np.int64)
    axis: Fixed = Fixed((0.0, 1.0, 0.0))
    low: Fixed = Fixed(-math.pi)
    high: Fixed = Fixed(math.pi)
    rest: Fixed = Fixed((0.0, 0.0, 0.0, 1.0))
    has_own_rest: Fixed = Fixed(False, np.bool_)

    @classmethod
    def hinge(
        cls, axis: VectorLike, limits: tuple[float, float] | None = None, rest: RotationLike | None = None
    ) -> IKLimit:
        """It turns only about `axis`, in its own space, and within `limits` (low, high) in radians."""
        low, high = (-math.pi, math.pi) if limits is None else checks.floats("IKLimit.limits", limits, 2)
        if not -math.tau <= low <= high <= math.tau:
            raise checks.refuse("IKLimit.limits", "(low, high) in radians, with the lower first and within ±2π", limits)
        return cls._of(rest, kind=HINGE, axis=checks.direction("IKLimit.axis", axis), low=low, high=high)

    @classmethod
    def cone(cls, angle: float, rest: RotationLike | None = None) -> IKLimit:
        """Its bone swings at most `angle` radians from where it points at rest."""
        return cls._of(rest, kind=CONE, high=checks.number("IKLimit.angle", angle, 0, math.pi))

    @classmethod
    def _of(cls, rest: RotationLike | None, **values: Any) -> IKLimit:
        if rest is not None:
            values |= {"rest": checks.rotation("IKLimit.rest", rest), "has_own_rest": True}
        limit = cls()
        for name, value in values.items():
            limit._store(name, value)
        return limit

    def check(self, world: Store, others: dict[type, Any]) -> None:
        if self.kind == FREE:
            raise ValueError("make an IKLimit with IKLimit.hinge or IKLimit.cone")


def note_rest(world: Store, entity: int, limit: IKLimit) -> None:
    if not limit.has_own_rest:
        limit._store("rest", world.get(entity, Transform)._load("rotation"))
