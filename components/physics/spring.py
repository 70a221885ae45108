"""A spring between two entities."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.ecs.component import Component, Declared
from ...engine.ecs.fields import Field, Fixed, Flag, Integer, Internal, Number, Vector, checked
from ...engine.ecs.world import World

UNMEASURED = -1.0


class _RestLength(Field[float | None, float | None]):
    low = 0

    def parse(self, value: Any) -> float:
        return UNMEASURED if value is None else checks.number(self.label, value, 0)

    def parse_many(self, values: Any) -> Array:
        return np.asarray(UNMEASURED) if values is None else super().parse_many(values)

    def present(self, stored: Any, component: Declared) -> float | None:
        return None if stored < 0 else float(stored)


class Spring(Component):
    """An entity of its own between the entities `a` and `b`. An end without a RigidBody is an anchor.

    `stiffness` is in N/m and `damping` in N s/m. Give the spring's entity a Mesh, such as
    `Mesh.coil()`, and that is drawn stretched along its Y axis from one end to the other.
    """

    a: Integer = checked(Integer(0, low=0))
    b: Integer = checked(Integer(0, low=0))
    stiffness: Number = Number(100, 0, 1e18)
    damping: Number = Number(0, 0, 1e18)
    rest_length: _RestLength = _RestLength(None)
    """None takes the distance between the ends: at spawning or, if assigned later, at the next step."""
    offset_a: Vector = Vector()
    offset_b: Vector = Vector()
    """Where it is attached, in each entity's own space."""
    enabled: Flag = Flag(True)
    """It turns False when an end is despawned or the spring becomes unstable."""

    end_slots: Fixed = Fixed((-1, -1), np.int64)
    seen: Internal = Internal(((0.0, 0.0, 0.0),) * 5)
    """Its anchors and settings at the latest step, so that a change can wake its bodies."""
    calm_for: Internal = Internal(0.0)

    def check(self, world: World, others: dict[type, Any]) -> None:
        if self.a == self.b != 0:
            raise checks.refuse("Spring.b", "another entity than a", self.b)

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        for name, entity in (("a", self.a), ("b", self.b)):
            if not world.exists(entity):
                raise checks.refuse(f"Spring.{name}", "a living entity", entity)
