"""One octave of each kind of noise, on arrays of points."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from .cells import sample_worley
from .hashing import WORD
from .lattice import sample_curl, sample_gradient, sample_simplex, sample_value

MAX_COORDINATE = 1e9


def value(points: Any, seed: int = 0) -> Array:
    """Random heights at whole coordinates, smoothly blended. From −1 to 1."""
    return octave("value", checked_points(points), checked_seed(seed))[()]


def gradient(points: Any, seed: int = 0) -> Array:
    """Perlin's noise: zero at whole coordinates, with a random slope at each. From −1 to 1."""
    return octave("gradient", checked_points(points), checked_seed(seed))[()]


def simplex(points: Any, seed: int = 0) -> Array:
    """Like `gradient`, on triangles or tetrahedra, so that no axis stands out. From −1 to 1."""
    return octave("simplex", checked_points(points), checked_seed(seed))[()]


def worley(points: Any, seed: int = 0, *, rank: int = 1) -> Array:
    """The distance to the nearest of some scattered points, one to a cell. `rank=2` is to the next nearest."""
    column = checks.integer("rank", rank, 1, 2) - 1
    return _sample(sample_worley, checked_points(points), checked_seed(seed), (2,))[..., column][()]


def curl(points: Any, seed: int = 0) -> Array:
    """A swirling flow that neither gathers nor spreads: a vector for each point, in 2 or 3 dimensions."""
    points = checked_points(points)
    if points.shape[-1] == 1:
        raise ValueError("points must have 2 or 3 coordinates for curl: nothing can swirl on a line")
    return _sample(sample_curl, points, checked_seed(seed), (3,))[..., : points.shape[-1]]


def octave(kind: str, points: Array, seed: int) -> Array:
    """Any kind by name, for checked arguments. Worley's distances are mapped to the others' range."""
    if kind == "worley":
        return np.asarray(2 * np.minimum(_sample(sample_worley, points, seed, (2,))[..., 0], 1) - 1)
    samplers = {"value": sample_value, "gradient": sample_gradient, "simplex": sample_simplex}
    return _sample(samplers[kind], points, seed, ())


def checked_points(points: Any) -> Array:
    """As (..., d) float64. A plain number is one point on a line."""
    array = np.atleast_1d(checks.finite_array("points", points, -MAX_COORDINATE, MAX_COORDINATE))
    if not 1 <= array.shape[-1] <= 3:
        raise ValueError(
            f"points must have the shape (..., d) with d from 1 to 3, not {array.shape}; "
            "for many points on a line, pass x[..., None]"
        )
    return array.astype(np.float64, copy=False)


def checked_seed(seed: Any) -> int:
    return checks.integer("seed", seed, 0, WORD)


def _sample(
    sampler: Callable[[Array, int, int, Array], None], points: Array, seed: int, each: tuple[int, ...]
) -> Array:
    *shape, dimensions = points.shape
    padded, out = np.zeros((*shape, 3)), np.empty((*shape, *each))
    padded[..., :dimensions] = points
    sampler(padded.reshape(-1, 3), dimensions, seed, out.reshape(-1, *each))
    return out
