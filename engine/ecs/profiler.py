"""How long each system took in recent frames."""

from collections import deque
from typing import NamedTuple

import numpy as np


class Span(NamedTuple):
    name: str
    stage: str
    start_ns: int
    end_ns: int


class Timing(NamedTuple):
    """Milliseconds per frame. A fixed system's steps within one frame are added up."""

    name: str
    stage: str
    median_ms: float
    p95_ms: float
    max_ms: float


class Profiler:
    """Keeps the spans of the latest `history` frames."""

    def __init__(self, history: int = 240) -> None:
        self.frames: deque[list[Span]] = deque([[]], maxlen=history)

    def reset(self, history: int) -> None:
        self.frames = deque([[]], maxlen=history)

    def begin_frame(self) -> None:
        if self.frames[-1]:
            self.frames.append([])

    def record(self, name: str, stage: str, start_ns: int, end_ns: int) -> None:
        # This skips the named tuple's own constructor, which would take most of the time.
        self.frames[-1].append(tuple.__new__(Span, (name, stage, start_ns, end_ns)))

    def timings(self, latest: int | None = None) -> list[Timing]:
        """One row for each system, in the order in which they run, over all or the `latest` frames."""
        frames = list(self.frames)[-(latest or 0) :]
        spent: dict[tuple[str, str], list[float]] = {}
        for span in max(frames, key=len):
            spent.setdefault(span[:2], [0.0] * len(frames))
        for index, frame in enumerate(frames):
            for name, stage, start, end in frame:
                if (name, stage) not in spent:
                    spent[name, stage] = [0.0] * len(frames)
                spent[name, stage][index] += (end - start) / 1e6
        return [_summary(name, stage, ms) for (name, stage), ms in spent.items()]

    def frame_ms(self) -> list[float]:
        """Each frame's time, from the start of its first system to the end of its last."""
        return [(frame[-1].end_ns - frame[0].start_ns) / 1e6 for frame in self.frames if frame]

    def frame_timing(self) -> Timing:
        return _summary("frame", "", self.frame_ms() or [0.0])


def _summary(name: str, stage: str, ms: list[float]) -> Timing:
    return Timing(name, stage, *np.percentile(ms, (50, 95, 100)).tolist())
