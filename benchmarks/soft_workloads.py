"""Kinema's side of the soft body workloads."""

import math
from typing import Any

import numpy_peer as shared

import kinema as km


def cloth(n: int, **settings: Any) -> dict[str, Any]:
    """With the default solver and all three kinds of spring, unless `settings` say otherwise."""
    world = km.World(gravity=(0, 0, -shared.GRAVITY))
    sheet = km.Cloth.grid(n, n, mass=shared.CLOTH_MASS, drag=shared.CLOTH_DRAG, pinned=(0, n - 1), **settings)
    world.spawn(km.Transform((0.5, 0.5, 0), km.axis_angle((1, 0, 0), -math.pi / 2)), sheet)
    result: dict[str, Any] = shared.run_cloth(n, world.step, lambda: sheet.positions)
    return result
