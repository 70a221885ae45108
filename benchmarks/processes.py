"""Runs one side of a workload in a process of its own, so that neither warms or slows the other."""

import functools
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .comparisons import Comparison, Peer

ROOT = Path(__file__).resolve().parents[1]
PRINT_ABSENT = """
import sys, importlib.metadata
print(*(name for name in sys.argv[1:] if not list(importlib.metadata.distributions(name=name))))
"""


class BenchmarkError(Exception):
    """One side failed, or the two did not do the same work."""


def measure_kinema(comparison: Comparison, *options: str) -> dict[str, Any]:
    return _measure(sys.executable, f"kinema_side.{comparison.script}", [*comparison.workload.split(), *options])


def measure_peer(python: str, comparison: Comparison, *options: str) -> dict[str, Any]:
    return _measure(python, f"peers.{comparison.peer.script}", [*comparison.workload.split(), *options])


def install_hint(python: str, peer: Peer) -> str:
    """How to install what the peer lacks in that interpreter, or nothing if it is ready."""
    absent = subprocess.check_output([python, "-c", PRINT_ABSENT, "numpy", *peer.packages], text=True).split()
    if not absent:
        return ""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return f"{peer.name} is left out. To install it: {join([python, '-m', 'pip', 'install', *absent])}"


@functools.cache
def installed_clone() -> tempfile.TemporaryDirectory[str]:
    """A folder with this clone as users get it, with built kernels. It goes when the run ends."""
    folder = tempfile.TemporaryDirectory()
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder.name, str(ROOT)]
    child = subprocess.run(command, text=True, errors="replace", capture_output=True)
    if child.returncode:
        raise BenchmarkError(f"{shlex.join(command)} failed with status {child.returncode}:\n{child.stderr}")
    return folder


def _measure(python: str, module: str, words: list[str]) -> dict[str, Any]:
    # The clone comes first on the path, so that it is timed and not a Kinema that is installed elsewhere.
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [python, "-m", f"benchmarks.{module}", *words]
    child = subprocess.run(command, env=environment, text=True, errors="replace", capture_output=True)
    # Some engines print lines of their own.
    results = [line for line in child.stdout.splitlines() if line.startswith('{"engine"')]
    if child.returncode or not results:
        raise BenchmarkError(f"{shlex.join(command)} failed with status {child.returncode}:\n{child.stderr}")
    return json.loads(results[-1])
