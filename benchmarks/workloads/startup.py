"""The time from the start of a process to the end of a script, off screen."""

import os
import subprocess
import sys
import tempfile
import time

from . import harness

SIZE = 640, 360


def run(source: str, runs: int, **environment: str) -> harness.Result:
    """A first run warms the disk's cache, and is left out. Each run gets an empty folder for compiled kernels."""
    # The child reads the clock itself, so that the interpreter's shutdown does not count.
    command, ms = [sys.executable, "-c", f"{source}\nimport time; print(time.time())"], []
    shown = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    for _ in range(runs + 1):
        with tempfile.TemporaryDirectory() as empty:
            start = time.time()
            output = subprocess.check_output(command, cwd=empty, env=shown | environment | {"KINEMA_CACHE_DIR": empty})
            ms.append(1000 * (float(output.split()[-1]) - start))
    return harness.summary(ms[1:])
