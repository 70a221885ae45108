"""What `kinema profile` times, prints and writes."""

import json
from pathlib import Path
from typing import Any

from ..app.headless import DEFAULT_FRAMES
from ..app.measuring import measure, replayed_frames, steps_of
from ..app.options import Options
from ..app.scene import Scene
from ..engine.core.errors import printable
from ..engine.ecs.profiler import PAUSES, WARM_UP_FRAMES, FrameRecord, Profiler, Span, Timing
from ..engine.files.writing import replacing
from ..world import World
from .arguments import MAX_PROFILED_FRAMES, UsageError

IDLE_MS, IDLE_SHARE = 0.01, 0.002
"""A built-in system whose 95th percentile is below this time, or this share of a frame, is left out of the table."""
SLOWEST_SHOWN = 5


def profile(scene: Scene, options: Options, frames: int | None, *, drawn: bool) -> World:
    if recording := options.replay:
        if recording.frames <= WARM_UP_FRAMES:
            raise UsageError(f"{recording.path} has too few frames to time: the first {WARM_UP_FRAMES} are not counted")
        frames = frames or MAX_PROFILED_FRAMES
        # A level loads its kernels as it begins, which would be the worst frame, so a first pass is not counted.
        measure(replayed_frames(scene, options), options, frames, drawn=False)
        return measure(replayed_frames(scene, options), options, frames, drawn=drawn)
    world = scene.build(options.seed, options.settings, options.size[0] / options.size[1], options.part)
    world.input.window_size = options.size
    return measure(steps_of(world), options, frames or DEFAULT_FRAMES, drawn=drawn)


def summary(profiler: Profiler) -> dict[str, Any]:
    frame, marks, worst = profiler.frame_timing(), profiler.mark_timings(), profiler.worst
    return {
        "frames": len(profiler.frames),
        "frame_ms": {"median": frame.median_ms, "p95": frame.p95_ms, "max": frame.max_ms},
        "frame_p99_ms": frame.p99_ms,
        "systems": [row._asdict() for row in profiler.timings()],
        "spans": [row._asdict() for row in marks if row.stage == "span"],
        "pauses": [row._asdict() for row in marks if row.stage != "span"],
        "gpu": [row._asdict() for row in profiler.gpu_timings()],
        "counts": profiler.frames[-1].counts,
        "worst_frame": {
            "frame": worst.number,
            "ms": worst.ms,
            "parts": [{"name": name, "stage": stage, "ms": ms} for name, stage, ms in slowest_parts(worst)],
        },
    }


def slowest_parts(frame: FrameRecord) -> list[tuple[str, str, float]]:
    """Its systems and marks, slowest first. A mark's time is also part of some system's."""
    parts = [(*key, ms) for key, ms in (*frame.system_ms().items(), *frame.marked_ms.items())]
    return sorted(parts, key=lambda part: -part[2])


def print_table(world: World, *, replayed: bool) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    profiler, built_in = world.profiler, {system.name for system in world.systems if system.built_in}
    frame, table = profiler.frame_timing(), Table(box=box.SIMPLE_HEAD, collapse_padding=True)
    table.add_column("system", overflow="fold")
    table.add_column("stage")
    for column in ("median ms", "p95", "p99", "max", "share"):
        table.add_column(column, justify="right", no_wrap=True)

    def add(row: Timing, style: str | None = None) -> None:
        share = f"{row.median_ms / (frame.median_ms or 1):.0%}"
        table.add_row(Text(printable(row.name)), row.stage, *(f"{ms:.3f}" for ms in row[2:]), share, style=style)

    for row in profiler.timings():
        if row.name not in built_in:
            add(row, "cyan")
        elif row.p95_ms >= max(IDLE_MS, IDLE_SHARE * frame.median_ms):
            add(row)
    add(frame._replace(name=f"frame (of {len(profiler.frames)})"), "bold")
    table.add_section()
    for row in (*profiler.mark_timings(), *profiler.gpu_timings()):
        add(row)
    Console().print(table)

    print(profiler.frames[-1].counted)
    print(f"The worst was frame {profiler.worst.number}, at {profiler.worst.ms:.2f} ms:")
    for name, stage, ms in slowest_parts(profiler.worst)[:SLOWEST_SHOWN]:
        print(f"{ms:10.2f}  {printable(name)} ({PAUSES.get(stage, stage)})")
    if not replayed and (scene := world.scenes.current) and len(world.scenes.names) > 1:
        print(printable(f"It ended in the scene {scene!r}. --scene begins in any of: {', '.join(world.scenes.names)}"))


def write_trace(profiler: Profiler, path: Path) -> None:
    """Chrome's trace event format, in microseconds: a complete event for each span, and counters for the rest."""
    frames, events = [frame for frame in profiler.frames if frame], []
    origin = frames[0][0].start_ns if frames else 0
    for frame in frames:
        whole = Span("frame", "frame", frame[0].start_ns, frame[-1].end_ns)
        for name, stage, start, end in (whole, *frame, *frame.marks):
            when = {"ts": (start - origin) / 1e3, "dur": (end - start) / 1e3}
            events.append({"name": name, "cat": stage, "ph": "X", **when, "pid": 1, "tid": 1})
        for name, values in (("counts", frame.counts), ("GPU ms", frame.gpu_ms)):
            if values:
                events.append(
                    {"name": name, "ph": "C", "ts": (whole.start_ns - origin) / 1e3, "pid": 1, "args": values}
                )
    with replacing(path) as draft:
        draft.write_text(json.dumps({"traceEvents": events, "displayTimeUnit": "ms"}), encoding="utf-8")
