"""A square grid of lit unit cubes, all in view, each bobbing and spinning about Z."""

import math
from collections.abc import Callable

import numpy as np

from . import DT
from .harness import Result, time_frames

SIZE = (640, 360)
FOV_Y, NEAR, FAR = 45.0, 1, 1000
TO_SUN = (0.36, -0.48, 0.8)


class CubeField:
    def __init__(self, n: int) -> None:
        across, index = math.ceil(math.sqrt(n)), np.arange(n)
        self.eye = (0.0, -1.3 * across, 1.4 * across)
        self.xy = (np.stack([index % across, index // across], 1) - (across - 1) / 2) * 1.5
        self._phase = np.random.default_rng(0).uniform(0, math.tau, n).astype(np.float32)

    def angles(self, frame: int) -> np.ndarray:
        """Each cube's heading. Its height is the sine of that."""
        return self._phase + frame * DT


def run(frame: Callable[[int], np.ndarray]) -> Result:
    """`frame(index)` moves the cubes, draws them, and returns the RGBA pixels.

    `coverage` is the share of pixels that are not black, which shows that two engines drew the same scene.
    """
    return time_frames(frame) | {"coverage": frame(0).reshape(-1, 4)[:, :3].any(axis=1).mean()}
