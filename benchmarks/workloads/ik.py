"""A chain of n unlimited hinges about Z, Y, Z and so on, with links along X, whose tip must reach a point.

Every solve starts from the same pose, and every target can be reached.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .harness import Result, summary

LINK = 0.1
START_ANGLE = 0.1
REACHED = 1e-3
"""A tip within this share of the chain's length has reached its target."""
WARMUP, TARGETS = 5, 300


def axes(n: int) -> list[tuple[int, int, int]]:
    return [(0, 1, 0) if index % 2 else (0, 0, 1) for index in range(n)]


def tolerance(n: int) -> float:
    """Where a solver may stop, in metres. The margin keeps rounding from turning a success into a miss."""
    return 0.9 * REACHED * n * LINK


def tip(angles: Sequence[float]) -> np.ndarray:
    """Forward kinematics by Rodrigues' formula, so that no engine judges its own result."""
    rotation, point = np.eye(3), np.zeros(3)
    for axis, angle in zip(axes(len(angles)), angles, strict=True):
        cross = np.cross(np.eye(3), axis)
        rotation = rotation @ (np.eye(3) + math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross)
        point += rotation[:, 0] * LINK
    return point


def run(n: int, solve: Callable[[np.ndarray], Any], angles_of: Callable[[Any], Any] = list) -> Result:
    """Time only `solve(target)`. Afterwards, `angles_of` turns what it returned into the hinges' angles."""
    targets = [tip(pose) for pose in np.random.default_rng(0).uniform(-math.pi / 2, math.pi / 2, (WARMUP + TARGETS, n))]
    ms, solutions = [], []
    for target in targets:
        start = time.perf_counter()
        solutions.append(solve(target))
        ms.append(1000 * (time.perf_counter() - start))
    misses = np.linalg.norm(np.array([tip(angles_of(solution)) for solution in solutions]) - targets, axis=1)
    return summary(ms[WARMUP:]) | {"success_rate": np.mean(misses[WARMUP:] < REACHED * n * LINK)}
