"""Times the loading of an OBJ file beside trimesh, in each form of workloads/obj.py.

The time starts after the library's import, and covers whatever it imports on first use.
"""

import statistics
import tempfile
from pathlib import Path

import numpy as np

from .comparisons import OBJ, Comparison
from .processes import BenchmarkError, measure_kinema, measure_peer
from .workloads.obj import FORMS, write_torus


def print_table(rounds: int, peer_python: str) -> None:
    print("| Form | Triangles | MB | Kinema, s | trimesh, s | Ratio |\n|---|---|---|---|---|---|")
    for form in FORMS:
        print(compare(OBJ, form, rounds, peer_python), flush=True)


def compare(comparison: Comparison, form: str, rounds: int, peer_python: str) -> str:
    loads = []
    with tempfile.TemporaryDirectory() as folder:
        write_torus(path := Path(folder, "torus.obj"), int(comparison.workload.split()[1]), form)
        megabytes, option = path.stat().st_size / 2**20, f"path={path}"
        for _ in range(rounds):
            loads.append((measure_kinema(comparison, option), measure_peer(peer_python, comparison, option)))
    first, second = loads[0]
    if first["triangles"] != second["triangles"] or not np.allclose(first["bounds"], second["bounds"]):
        raise BenchmarkError(f"the readers disagree on '{form}': {first} and {second}")
    ours, theirs = (statistics.median(load["seconds"] for load in side) for side in zip(*loads, strict=True))
    return f"| `{form}` | {first['triangles']:,} | {megabytes:.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |"
