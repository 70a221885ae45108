"""Adaptive quality: chooses the window's quality from the times of its frames. It reads no clock itself."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ..engine.render.quality import FULL, Quality

QUALITIES = ("auto", "high", "low")
TARGET_SECONDS = 1 / 30
TOLERANCE = 1.08
"""A frame may be this much slower than the target before anything is given up."""
HEADROOM = 0.92
"""A better level must promise frames this much faster than the target."""
LEAST_DRAWING_SHARE = 0.25
"""If drawing is less of a frame than this, a worse picture would gain too little."""
TRIAL_FRAMES, TRIAL_SECONDS = 5, 0.4
PATIENCE_SECONDS = 2.0


class Level(NamedTuple):
    quality: Quality
    cost: float
    """A rough guess at its drawing time, as a share of the first level's."""


DEMO_LEVELS = (
    Level(FULL, 1.0),
    Level(Quality("plain filters", False, False, 2 / 3, 0.8), 0.75),
    Level(Quality("80% resolution", False, False, 2 / 3, 0.7, 0.8), 0.58),
    Level(Quality("65% resolution", False, False, 2 / 3, 0.6, 0.65), 0.45),
    Level(Quality("50% resolution", False, False, 1 / 2, 0.5, 0.5), 0.33),
)
# Pixels, filters and meshes are what lessons teach, so they keep all three.
LESSON_LEVELS = (Level(FULL, 1.0), Level(Quality("no anti-aliasing", antialiased=False), 0.45))


class AdaptiveQuality:
    """It goes down at once and as far as needed, and up one level at a time, after a wait."""

    def __init__(self, levels: Sequence[Level]) -> None:
        self._levels, self._current = levels, 0
        self._trial: list[tuple[float, float]] = []
        self._seconds_to_spare = 0.0
        self._patience = [PATIENCE_SECONDS] * len(levels)
        """For how long there must be time to spare before each level is tried."""
        self._climbed = False

    @property
    def quality(self) -> Quality:
        return self._levels[self._current].quality

    def record(self, frame_seconds: float, drawing_seconds: float) -> None:
        """Medians decide, so a frame that compiles a shader counts for nothing."""
        self._trial.append((frame_seconds, drawing_seconds))
        frames, drawings = zip(*self._trial, strict=True)
        seconds = len(frames) * median(frames)
        if len(frames) >= TRIAL_FRAMES and seconds >= TRIAL_SECONDS:
            self._trial.clear()
            self._judge(median(frames), median(drawings), seconds)

    def _judge(self, frame: float, drawing: float, seconds: float) -> None:
        current, last = self._current, len(self._levels) - 1

        def expected(level: int) -> float:
            return frame + drawing * (self._levels[level].cost / self._levels[current].cost - 1)

        if frame > TARGET_SECONDS * TOLERANCE and drawing > LEAST_DRAWING_SHARE * frame and current < last:
            # A level that disappoints waits ever longer for its next try, so the picture cannot flicker.
            self._patience[current] *= 4 if self._climbed else 1
            fitting = (level for level in range(current + 1, last) if expected(level) <= TARGET_SECONDS * TOLERANCE)
            self._move_to(next(fitting, last))
        elif current > 0 and expected(current - 1) < TARGET_SECONDS * HEADROOM:
            self._seconds_to_spare += seconds
            if self._seconds_to_spare >= self._patience[current - 1]:
                self._move_to(current - 1)
        else:
            self._seconds_to_spare = 0.0

    def _move_to(self, level: int) -> None:
        self._climbed, self._current, self._seconds_to_spare = level < self._current, level, 0.0
