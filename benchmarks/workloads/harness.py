"""The clock, and the command line of a script that runs workloads on one engine."""

import json
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

Result = dict[str, Any]


def timed(call: Callable[..., object], *arguments: Any) -> float:
    """Milliseconds of wall-clock time."""
    start = time.perf_counter()
    call(*arguments)
    return 1000 * (time.perf_counter() - start)


def summary(ms: Sequence[float]) -> Result:
    return {"median_ms": np.median(ms), "mean_ms": np.mean(ms), "p95_ms": np.percentile(ms, 95), "samples": len(ms)}


def time_frames(frame: Callable[[int], object], warmup: int = 5, frames: int = 120, seconds: float = 4) -> Result:
    """Time `frame(index)`. A slow one stops after `seconds`, once there are five samples."""
    for index in range(warmup):
        frame(index)
    ms: list[float] = []
    while len(ms) < frames and (len(ms) < 5 or sum(ms) < 1000 * seconds):
        ms.append(timed(frame, warmup + len(ms)))
    return summary(ms)


def main(engine: str, version: str, *workloads: Callable[..., Result]) -> None:
    """Call the function that the command line names, and print its result as one line of JSON."""
    by_name, words = {workload.__name__: workload for workload in workloads}, sys.argv[1:]
    if len(words) < 2 or words[0] not in by_name or not words[1].isdecimal() or any("=" not in w for w in words[2:]):
        sys.exit(f"expected the arguments {{{','.join(by_name)}}} N [OPTION=VALUE ...]")
    name, n = words[0], int(words[1])
    options = {key: _parsed(text) for key, text in (word.split("=", 1) for word in words[2:])}
    result = {"engine": engine, "version": version, "workload": name, "n": n} | by_name[name](n, **options)
    print(json.dumps(result, default=lambda value: value.tolist()))


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text
