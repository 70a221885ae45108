"""Sums of noise over octaves, each finer and fainter than the one before."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from .. import elementary, portable
from .basic import checked_points, checked_seed, octave

KINDS = ("gradient", "value", "simplex", "worley")
MAX_OCTAVES = 16
# Each octave is moved by this much more, or the grids of all would meet at whole coordinates.
OCTAVE_SHIFT = 0.618


def fbm(
    points: Any, octaves: int = 5, seed: int = 0, *, kind: str = "gradient", lacunarity: float = 2, gain: float = 0.5
) -> Array:
    """Fractional Brownian motion, for hills and clouds. From −1 to 1.

    Each octave has `lacunarity` times the frequency of the one before, and `gain` times its weight.
    """
    return _mean_of_octaves(lambda noise: noise, points, octaves, seed, kind, lacunarity, gain)


def ridged(
    points: Any, octaves: int = 5, seed: int = 0, *, kind: str = "gradient", lacunarity: float = 2, gain: float = 0.5
) -> Array:
    """Octaves of (1 − |noise|)², which has sharp crests, for mountains. From 0 to 1."""
    return _mean_of_octaves(lambda noise: (1 - abs(noise)) ** 2, points, octaves, seed, kind, lacunarity, gain)


def turbulence(
    points: Any, octaves: int = 5, seed: int = 0, *, kind: str = "gradient", lacunarity: float = 2, gain: float = 0.5
) -> Array:
    """Octaves of |noise|, which has sharp creases, for smoke and flame. From 0 to 1."""
    return _mean_of_octaves(abs, points, octaves, seed, kind, lacunarity, gain)


def marble(
    points: Any,
    octaves: int = 5,
    seed: int = 0,
    *,
    kind: str = "gradient",
    lacunarity: float = 2,
    gain: float = 0.5,
    stripes: float = 1,
    distortion: float = 3,
) -> Array:
    """A sine with `stripes` periods to a unit of x, moved by `distortion` × turbulence periods. From 0 to 1."""
    points = checked_points(points)
    stripes, distortion = checks.number("stripes", stripes), checks.number("distortion", distortion)
    bend = turbulence(points, octaves, seed, kind=kind, lacunarity=lacunarity, gain=gain)
    waves: Array = portable.sin(2 * np.pi * (stripes * points[..., 0] + distortion * bend))
    return 0.5 + 0.5 * waves


def _mean_of_octaves(
    shape: Callable[[Array], Array], points: Any, octaves: int, seed: int, kind: str, lacunarity: float, gain: float
) -> Array:
    points, seed, kind = checked_points(points), checked_seed(seed), checks.choice("kind", kind, KINDS)
    lacunarity, gain = checks.number("lacunarity", lacunarity, 1, 4), checks.number("gain", gain, 0, 1)
    weights = [elementary.power(gain, k) for k in range(checks.integer("octaves", octaves, 1, MAX_OCTAVES))]
    total = np.zeros(points.shape[:-1])
    for k, weight in enumerate(weights):
        total += weight * shape(octave(kind, points * elementary.power(lacunarity, k) + OCTAVE_SHIFT * k, seed + k))
    return total / math.fsum(weights)
