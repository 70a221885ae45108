"""How long `kinema run` takes to its first frame. It has no peer."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import kinema as km

from ..workloads import harness

HAS_DISPLAY = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
# The child reads the clock itself, so that the interpreter's shutdown does not count.
KINEMA_THEN_CLOCK = """
import runpy, time
try:
    runpy.run_module("kinema", run_name="__main__")
finally:
    print(time.time())
"""


def first_frames(runs: int, demo: str) -> list[float]:
    """Seconds from the start of the process to the end of the first frame. The kernel cache begins empty."""
    words = ["run", demo, "--frames", "1", *([] if HAS_DISPLAY else ["--headless"])]
    command, seconds = [sys.executable, "-c", KINEMA_THEN_CLOCK, *words], []
    with tempfile.TemporaryDirectory() as cache:
        for _ in range(runs):
            start = time.time()
            output = subprocess.check_output(command, env=os.environ | {"KINEMA_CACHE_DIR": cache})
            seconds.append(float(output.split()[-1]) - start)
    return seconds


def startup(runs: int, demo: str = "sandbox") -> harness.Result:
    """One start that fills the cache, and then so many that read it."""
    first, *later = first_frames(runs + 1, demo)
    return {"median_ms": 1000 * statistics.median(later), "cold_s": first, "window": HAS_DISPLAY}


def cold(runs: int, demo: str = "sandbox") -> harness.Result:
    """So many starts, each with an empty cache."""
    return {"median_ms": 1000 * statistics.median(first_frames(1, demo)[0] for _ in range(runs))}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, startup, cold)
