"""Times Kinema beside other engines in one run, and prints a Markdown table of the ratios.

    python benchmarks/run.py [--peers FOLDER] [--peer-python PYTHON] [--rounds N] [WORKLOAD ...]

Each side runs in a process of its own, by turns, and the median of the rounds counts. A peer that is not
installed is left out. The workload `obj` is the table of file_workloads.py.
"""

import argparse
import importlib.util
import json
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent


class Comparison(NamedTuple):
    workload: str
    peer: str
    """Its script and any options, or nothing."""
    quality: tuple[str, ...]


SPHERE_QUALITY = ("mean_penetration_mm", "max_penetration_mm", "mean_move_last_s_mm", "escaped")
COMPARISONS = [
    Comparison("hierarchy 10000", "esper_peer.py", ("leaf_y",)),
    Comparison("hierarchy 100000", "esper_peer.py", ("leaf_y",)),
    Comparison("cubes 10000", "pyopengl_peer.py", ("coverage", "draw_calls")),
    Comparison("spheres 1000", "rapier_peer.py threads=2", SPHERE_QUALITY),
    Comparison("spheres 10000", "rapier_peer.py threads=2", SPHERE_QUALITY),
    Comparison("pyramid 210", "rapier_peer.py threads=2", ("top_drift_mm", "top_sideways_mm")),
    Comparison("pile 1000", "rapier_peer.py threads=2", ("mean_move_last_s_mm", "escaped")),
    Comparison("asleep 1000", "", ("awake_ms", "share", "sleeping")),
    Comparison("cloth 64", "numpy_peer.py", ("mean_stretch_pct", "max_stretch_pct", "lowest_z")),
    Comparison("particles 1000000", "numpy_peer.py", ("alive",)),
    Comparison("characters 100", "panda3d_peer.py", ("joints", "joints_moved")),
    Comparison("ik 10", "pybullet_peer.py", ("success_rate",)),
    Comparison("raytrace 7", "", ("triangles", "tenfold_ms", "tenfold_ratio", "first_ms", "tenfold_first_ms")),
    Comparison("churn 100000", "", ("calm_ms", "added", "bytes_each")),
    Comparison("churn 100000 listed=true", "", ("calm_ms", "added")),
    Comparison("timing 200", "", ("share_of_60_hz",)),
    Comparison("inspector 100000", "", ("max_ms", "search_ms")),
    Comparison("startup 3", "", ("cold_s", "window")),
    *(Comparison(f'cold 1 demo="{demo}"', "", ()) for demo in ("pyramid", "dominoes", "cradle", "bridge")),
    *(Comparison(f'cold 1 demo="{demo}"', "", ()) for demo in ("flag", "drape", "jelly")),
    *(Comparison(f'startup 1 demo="{demo}"', "", ("cold_s",)) for demo in ("siege", "platformer")),
]


def measure(python: str, script: Path, words: list[str], peers: Path) -> dict[str, Any]:
    paths = os.pathsep.join(map(str, (HERE.parent, HERE, peers)))
    # The peers' folder is not ours to write bytecode into.
    command = [
        python,
        "-c",
        "import sys, runpy; sys.dont_write_bytecode = True; sys.argv.pop(0); "
        "runpy.run_path(sys.argv[0], run_name='__main__')",
        str(script),
        *words,
    ]
    result = subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, text=True, capture_output=True)
    if result.returncode:
        missing = re.search(r"ModuleNotFoundError: No module named '(\w+)", result.stderr)
        if missing and script.parent == peers:
            raise ModuleNotFoundError(name=missing[1])
        sys.exit(f"{script.name} {' '.join(words)} failed:\n{result.stderr}")
    return dict(json.loads(result.stdout.splitlines()[-1]))


def median_of(rounds: list[dict[str, Any]], key: str) -> float:
    return float(statistics.median(result[key] for result in rounds))


def compare(comparison: Comparison, options: argparse.Namespace) -> str:
    words, ours, theirs = comparison.workload.split(), [], []
    peer = ratio = ""
    for _ in range(1 if "demo=" in comparison.workload else options.rounds):
        ours.append(measure(sys.executable, HERE / "workloads.py", words, options.peers))
        if comparison.peer and not peer:
            script, *extra = comparison.peer.split()
            try:
                theirs.append(measure(options.peer_python, options.peers / script, words + extra, options.peers))
            except ModuleNotFoundError as error:
                peer = f"{error.name} is not installed"
    quality = ", ".join(
        f"{key} {median_of(ours, key):.4g}"
        + (f" ({median_of(theirs, key):.4g})" if theirs and key in theirs[0] else "")
        for key in comparison.quality
    )
    time = median_of(ours, "median_ms")
    if theirs:
        peer = f"{theirs[0]['peer']} {median_of(theirs, 'median_ms'):.3g}"
        ratio = f"{time / median_of(theirs, 'median_ms'):.3f}"
    return f"| `{comparison.workload}` | {time:.4g} | {peer} | {ratio} | {quality} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workloads", nargs="*", help="names, such as spheres; by default all")
    parser.add_argument("--peers", type=Path, default=HERE.parents[1] / "shared" / "peers")
    parser.add_argument("--peer-python", default=sys.executable, help="an interpreter that has the peers installed")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    chosen = [c for c in COMPARISONS if not options.workloads or c.workload.split()[0] in options.workloads]
    names = dict.fromkeys([*(c.workload.split()[0] for c in COMPARISONS), "obj"])
    if set(options.workloads) - names.keys() or options.rounds < 1:
        parser.error("choose at least one round, and workloads from: " + ", ".join(names))
    if not (options.peers / "numpy_peer.py").is_file():
        parser.error(f"{options.peers} has no numpy_peer.py; give the peers' folder with --peers")
    print("| Workload | Kinema, ms | Peer, ms | Ratio | Quality (the peer's in brackets) |\n|---|---|---|---|---|")
    for comparison in chosen:
        print(compare(comparison, options), flush=True)
    if "obj" in (options.workloads or names):
        if not importlib.util.find_spec("trimesh"):
            print("\nobj: trimesh is not installed")
            return
        print(flush=True)
        subprocess.run([sys.executable, HERE / "file_workloads.py", "--rounds", str(options.rounds)], check=True)


if __name__ == "__main__":
    main()
