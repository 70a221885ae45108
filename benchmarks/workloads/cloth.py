"""A square metre of cloth, n by n particles, released flat and pinned at particles 0 and n - 1."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .harness import Result, summary, timed

MASS = 0.2
DRAG = 2.0
"""In 1/s."""


def grid(n: int) -> np.ndarray:
    along = np.linspace(0, 1, n)
    return np.stack([*np.meshgrid(along, along), np.zeros((n, n))], -1)


def run(n: int, step: Callable[[], object], positions: Callable[[], Any]) -> Result:
    """Of five simulated seconds, time the last four, and average the stretch over the last one."""
    ms, means, maxima = [timed(step) for _ in range(240)], [], []
    for _ in range(60):
        ms.append(timed(step))
        sheet = np.array(positions(), float).reshape(n, n, 3)
        lengths = np.concatenate([np.linalg.norm(np.diff(sheet, axis=axis), axis=2).ravel() for axis in (0, 1)])
        stretch = 100 * np.abs(lengths * (n - 1) - 1)
        means.append(stretch.mean())
        maxima.append(stretch.max())
    quality = {"mean_stretch_pct": np.mean(means), "max_stretch_pct": np.mean(maxima), "lowest_z": sheet[..., 2].min()}
    return summary(ms[60:]) | quality
