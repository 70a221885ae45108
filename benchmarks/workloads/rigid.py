"""Rigid bodies of 1 kg that do not bounce and never sleep: balls, and cubes with sides of 1 m."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .harness import Result, summary, timed

FRICTION = 0.5
RADIUS = 0.1
UPRIGHT = (0.0, 0.0, 0.0, 1.0)

Box = tuple[tuple[float, float, float], tuple[float, float, float]]
"""A centre and half extents."""


class Scene(NamedTuple):
    name: str
    positions: np.ndarray
    rotations: np.ndarray
    """Quaternions, as x, y, z, w."""
    statics: list[Box]
    width: float
    """Between the walls."""
    first_timed: int
    steps: int


def spheres(n: int) -> Scene:
    """Balls that fall into an open box, and lie about ten deep."""
    width = 2 * RADIUS * math.sqrt(n / 10)
    positions = _jittered_grid(n, int(width / 0.24), 0.24, 0.015, np.random.default_rng(0))
    return Scene("spheres", positions, np.tile(UPRIGHT, (n, 1)), _open_box(width, 6), width, 120, 240)


def pyramid(n: int) -> Scene:
    """A triangular stack, one cube thick."""
    base = (math.isqrt(8 * n + 1) - 1) // 2
    places = [((i - (base - row - 1) / 2) * 1.05, 0, row + 0.5) for row in range(base) for i in range(base - row)]
    return Scene("pyramid", np.array(places), np.tile(UPRIGHT, (len(places), 1)), [_floor(100)], 100, 60, 600)


def pile(n: int) -> Scene:
    """Cubes at random angles that fall into an open box."""
    rng = np.random.default_rng(0)
    rotations = rng.normal(size=(n, 4))
    rotations /= np.linalg.norm(rotations, axis=1, keepdims=True)
    return Scene("pile", _jittered_grid(n, 8, 1.8, 0.03, rng), rotations, _open_box(14.4, 32), 14.4, 300, 600)


def run(scene: Scene, step: Callable[[], object], positions: Callable[[], Any]) -> Result:
    """Time the steps after the fall, and judge where the bodies end."""
    ms = [timed(step) for _ in range(scene.steps - 60)]
    a_second_before = np.array(positions(), float)
    ms += [timed(step) for _ in range(60)]
    final = np.array(positions(), float)

    inside = (np.abs(final[:, :2]).max(axis=1) < scene.width / 2) & (final[:, 2] > 0)
    moved = 1000 * np.linalg.norm(final - a_second_before, axis=1)
    quality = {"escaped": (~inside).sum(), "mean_move_last_s_mm": moved[inside].mean()}
    if scene.name == "spheres":
        depths = 1000 * _overlaps(final[inside], scene.width)
        quality |= {"max_penetration_mm": depths.max(), "mean_penetration_mm": depths.mean()}
    elif scene.name == "pyramid":
        drift = 1000 * (final[-1] - scene.positions[-1])
        quality |= {"top_drift_mm": np.linalg.norm(drift), "top_sideways_mm": np.linalg.norm(drift[:2])}
    return summary(ms[scene.first_timed :]) | quality


def _floor(width: float) -> Box:
    return (0, 0, -1), (width / 2 + 2, width / 2 + 2, 1)


def _open_box(width: float, height: float) -> list[Box]:
    half, z = width / 2, height / 2
    along_y = [((side * (half + 1), 0, z), (1, half + 2, z)) for side in (-1, 1)]
    along_x = [((0, side * (half + 1), z), (half + 2, 1, z)) for side in (-1, 1)]
    return [_floor(width), *along_y, *along_x]


def _jittered_grid(n: int, across: int, pitch: float, jitter: float, rng: np.random.Generator) -> np.ndarray:
    index, first = np.arange(n), np.array([(1 - across) / 2, (1 - across) / 2, 0.75])
    cells = np.stack([index % across, index // across % across, index // across**2], 1)
    return (cells + first) * pitch + rng.uniform(-jitter, jitter, (n, 3))


def _overlaps(centres: np.ndarray, width: float) -> np.ndarray:
    """The depth of each overlap of a ball with the floor, a wall or another ball. A 0 keeps it from being empty."""
    centres = centres[np.argsort(centres[:, 0])]
    depths = [RADIUS - centres[:, 2], (np.abs(centres[:, :2]) + RADIUS - width / 2).ravel()]
    for offset in range(1, len(centres)):
        apart = centres[offset:] - centres[:-offset]
        if apart[:, 0].min() > 2 * RADIUS:
            break
        depths.append(2 * RADIUS - np.linalg.norm(apart, axis=1))
    return np.concatenate([*(depth[depth > 0] for depth in depths), [0.0]])
