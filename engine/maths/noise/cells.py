"""Worley's noise: the distances to points that are scattered one to a cell."""

import math

from ...core.arrays import Float64s2D
from ...native.jit import inline, kernel
from ..vec import Vec3, add, dot, load, sub, times
from .hashing import fractions, hash_cell
from .lattice import locate, shifted, used_axes

# The two nearest points are within √3, so two cells each way hold them. Near cells go first, to rule out the rest.
_STEPS = (0, -1, 1, -2, 2)


@inline
def _gap(place: float, step: int) -> float:
    """The squared distance along one axis to the cell that is `step` cells away."""
    gap = max(max(step - place, place - step - 1), 0.0)
    return gap * gap


@inline
def worley_at(point: Vec3, dimensions: int, seed: int) -> tuple[float, float]:
    """The distances to the nearest point and to the next nearest."""
    (cell, place), axes = locate(point), used_axes(dimensions)
    nearest = second = 9.0
    for k in range(5 if dimensions > 2 else 1):
        for j in range(5 if dimensions > 1 else 1):
            aside = _gap(place[2], _STEPS[k]) + _gap(place[1], _STEPS[j])
            for i in range(5 if aside < second else 0):
                step = _STEPS[i], _STEPS[j], _STEPS[k]
                if aside + _gap(place[0], step[0]) < second:
                    line = sub(add(times(fractions(hash_cell(shifted(cell, step), seed)), axes), step), place)
                    squared = dot(line, line)
                    nearest, second = min(nearest, squared), min(second, max(nearest, squared))
    return math.sqrt(nearest), math.sqrt(second)


@kernel
def sample_worley(points: Float64s2D, dimensions: int, seed: int, out: Float64s2D) -> None:
    for index in range(len(points)):
        out[index, 0], out[index, 1] = worley_at(load(points[index]), dimensions, seed)
