"""What `kinema profile` prints and writes."""

import json
from pathlib import Path
from typing import Any

from ..app.output import replacing
from ..engine.ecs.profiler import Profiler
from ..engine.errors import printable


def summary(profiler: Profiler) -> dict[str, Any]:
    frame = profiler.frame_timing()
    return {
        "frames": len(profiler.frames),
        "frame_ms": {"median": frame.median_ms, "p95": frame.p95_ms, "max": frame.max_ms},
        "systems": [
            {"name": row.name, "stage": row.stage, "median_ms": row.median_ms, "p95_ms": row.p95_ms}
            for row in profiler.timings()
        ],
    }


def print_table(profiler: Profiler) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    frame, table = profiler.frame_timing(), Table("system", "stage", box=box.SIMPLE_HEAD)
    for column in ("median ms", "p95 ms", "max ms", "share"):
        table.add_column(column, justify="right")
    for row in (*profiler.timings(), frame):
        times = (f"{ms:.3f}" for ms in (row.median_ms, row.p95_ms, row.max_ms))
        share = f"{row.median_ms / (frame.median_ms or 1):.0%}"
        name = f"frame (of {len(profiler.frames)})" if row is frame else printable(row.name)
        table.add_row(Text(name), row.stage, *times, share, style="bold" if row is frame else None)
    Console().print(table)


def write_trace(profiler: Profiler, path: Path) -> None:
    """Chrome's trace event format: a complete event, in microseconds, for each frame and system."""
    frames = [spans for spans in profiler.frames if spans]
    origin = frames[0][0].start_ns if frames else 0
    events = [
        {
            "name": name,
            "cat": stage,
            "ph": "X",
            "ts": (start - origin) / 1e3,
            "dur": (end - start) / 1e3,
            "pid": 1,
            "tid": 1,
        }
        for spans in frames
        for name, stage, start, end in (("frame", "frame", spans[0].start_ns, spans[-1].end_ns), *spans)
    ]
    with replacing(path) as draft:
        draft.write_text(json.dumps({"traceEvents": events, "displayTimeUnit": "ms"}), encoding="utf-8")
