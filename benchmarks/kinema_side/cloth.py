"""Kinema's side of the cloth workload."""

import math
from typing import Any

import kinema as km

from ..workloads import GRAVITY, harness
from ..workloads import cloth as workload


def cloth(n: int, **settings: Any) -> harness.Result:
    """With the default solver and all three kinds of spring, unless `settings` say otherwise."""
    world = km.World(gravity=(0, 0, -GRAVITY))
    sheet = km.Cloth.grid(n, n, mass=workload.MASS, drag=workload.DRAG, pinned=(0, n - 1), **settings)
    world.spawn(km.Transform((0.5, 0.5, 0), km.axis_angle((1, 0, 0), -math.pi / 2)), sheet)
    return workload.run(n, world.step, lambda: sheet.positions)


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, cloth)
