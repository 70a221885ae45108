"""Where the time of recent frames went."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter_ns
from typing import NamedTuple

import numpy as np

from ..core import timing

MARKS_PER_FRAME = 1000
"""Further ones still count in the totals, but have no place of their own in a trace."""
WARM_UP_FRAMES = 3
"""Loading kernels would make the first frames the worst for good, so they do not count."""
WINDOW = "window"
"""The stage of what the window does between a world's frames."""
PAUSES = {"gc": "garbage collection", "compile": "compilation"}
"""The kinds of mark that are not users' spans, and what each is called."""

Key = tuple[str, str]
"""A name, and a stage or a kind of mark."""

_DRAWING = ("render", WINDOW)


class Span(NamedTuple):
    name: str
    stage: str
    start_ns: int
    end_ns: int

    @property
    def ms(self) -> float:
        return (self.end_ns - self.start_ns) / 1e6


class Timing(NamedTuple):
    """Milliseconds per frame. A fixed system's steps within one frame are added up."""

    name: str
    stage: str
    median_ms: float
    p95_ms: float
    p99_ms: float
    max_ms: float


class FrameRecord(list[Span]):
    """One frame's systems, in the order in which they ran."""

    def __init__(self, number: int = 0) -> None:
        self.number = number
        self.marks: list[Span] = []
        """What happened within the systems. Their stage is "span", "gc" or "compile"."""
        self.marked_ms: dict[Key, float] = {}
        self.gpu_ms: dict[str, float] = {}
        """By pass. A GPU may answer a few frames later."""
        self.counts: dict[str, int] = {}

    @property
    def ms(self) -> float:
        """From the start of the first system to the end of the last, and the window's work without its waits."""
        last, window = len(self) - 1, 0.0
        while last >= 0 and self[last].stage == WINDOW:
            last, window = last - 1, window + self[last].ms
        return window + ((self[last].end_ns - self[0].start_ns) / 1e6 if last >= 0 else 0)

    @property
    def counted(self) -> str:
        return ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in self.counts.items())

    def system_ms(self) -> dict[Key, float]:
        spent: dict[Key, float] = {}
        for name, stage, start, end in self:
            spent[name, stage] = spent.get((name, stage), 0) + (end - start) / 1e6
        return spent


class Profiler:
    """Keeps the latest `history` frames, and the worst one however old it is."""

    def __init__(self, history: int = 240) -> None:
        self.frames: deque[FrameRecord] = deque([FrameRecord()], maxlen=history)
        self._worst, self._worst_ms = FrameRecord(), 0.0

    def hold(self, frames: list[FrameRecord]) -> None:
        """Report on these frames alone."""
        self.frames, self._worst = deque(frames, len(frames)), max(frames, key=lambda frame: frame.ms)
        self._worst_ms = self._worst.ms

    def begin_frame(self, number: int) -> None:
        if latest := self.frames[-1]:
            if latest.number >= WARM_UP_FRAMES and (ms := latest.ms) > self._worst_ms:
                self._worst, self._worst_ms = latest, ms
            self.frames.append(FrameRecord())
        self.frames[-1].number = number

    def record(self, name: str, stage: str, start_ns: int, end_ns: int) -> None:
        # This skips the named tuple's own constructor, which would take most of the time.
        self.frames[-1].append(tuple.__new__(Span, (name, stage, start_ns, end_ns)))

    def mark(self, name: str, kind: str, start_ns: int, end_ns: int) -> None:
        frame = self.frames[-1]
        # A scene may compile a hundred kernels, which are named only in the marks.
        key = PAUSES[kind] if kind == "compile" else name, kind
        frame.marked_ms[key] = frame.marked_ms.get(key, 0) + (end_ns - start_ns) / 1e6
        if len(frame.marks) < MARKS_PER_FRAME:
            frame.marks.append(tuple.__new__(Span, (name, kind, start_ns, end_ns)))

    @contextmanager
    def window_work(self, name: str) -> Iterator[None]:
        """Count a block towards the latest frame."""
        start = perf_counter_ns()
        timing.per_thread.listeners.append(self.mark)
        try:
            yield
        finally:
            timing.per_thread.listeners.pop()
            if self.frames[-1]:
                self.record(name, WINDOW, start, perf_counter_ns())

    @property
    def worst(self) -> FrameRecord:
        """The slowest frame since `release_worst`."""
        return self._worst if self._worst_ms >= self.frames[-1].ms else self.frames[-1]

    def release_worst(self) -> None:
        self._worst, self._worst_ms = FrameRecord(), 0.0

    def timings(self, latest: int | None = None) -> list[Timing]:
        """One row for each system, in the order in which they run, over all or the `latest` frames.

        Drawing is summed up over the frames that were drawn, since a replay that catches up skips some.
        """
        frames = [frame.system_ms() for frame in self._latest(latest)]
        drawn = [frame for frame in frames if any(stage in _DRAWING for _, stage in frame)]
        rows = _summaries_of(frames)
        if 0 < len(drawn) < len(frames):
            rows = [row for row in rows if row.stage not in _DRAWING]
            rows += [row for row in _summaries_of(drawn) if row.stage in _DRAWING]
        return rows

    def mark_timings(self, latest: int | None = None) -> list[Timing]:
        """The same for users' spans, garbage collection and compilation."""
        # A collection may begin, and be marked, while they are being read.
        return _summaries_of([frame.marked_ms.copy() for frame in self._latest(latest)])

    def gpu_timings(self, latest: int | None = None) -> list[Timing]:
        """The same for each pass on the GPU, over the frames that it has answered for."""
        answers = [frame.gpu_ms for frame in self._latest(latest) if frame.gpu_ms]
        return _summaries_of([{(name, "gpu"): ms for name, ms in answer.items()} for answer in answers])

    def frame_ms(self) -> list[float]:
        return [frame.ms for frame in self.frames if frame]

    def frame_timing(self) -> Timing:
        return _summaries_of([{("frame", ""): ms} for ms in self.frame_ms() or [0.0]])[0]

    def _latest(self, count: int | None) -> list[FrameRecord]:
        return [frame for frame in list(self.frames)[-(count or 0) :] if frame]


def _summaries_of(frames: list[dict[Key, float]]) -> list[Timing]:
    # The fullest frame comes first, since it has the systems in their true order.
    keys = dict.fromkeys(key for frame in (max(frames, key=len, default={}), *frames) for key in frame)
    if not keys:
        return []
    figures = np.percentile([[frame.get(key, 0.0) for frame in frames] for key in keys], (50, 95, 99, 100), axis=1)
    return [Timing(*key, *row) for key, row in zip(keys, figures.T.tolist(), strict=True)]
