"""Times Kinema beside other engines in one run, and prints Markdown tables of the ratios.

Each side runs in a process of its own, by turns, and the median of the rounds counts.
`python -m pip install -e ".[bench]"` installs the peers. One that is not installed is left out.
"""

import argparse
import shutil
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks import obj_loading, report
from benchmarks.comparisons import COMPARISONS, OBJ, Comparison
from benchmarks.processes import BenchmarkError, install_hint, installed_clone, measure_kinema, measure_peer


def compare(comparison: Comparison, options: argparse.Namespace, with_peer: bool) -> str:
    extras = [f"model={options.model.resolve()}"] if options.model and comparison.name == "raytrace" else []
    extras += [f"site={installed_clone().name}"] if comparison.name == "startup" else []
    ours: report.Rounds = []
    theirs: dict[str, report.Rounds] = {variant: [] for variant in comparison.peer.variants} if with_peer else {}
    for _ in range(options.rounds):
        ours.append(measure_kinema(comparison, *extras))
        for variant, rounds in theirs.items():
            rounds.append(measure_peer(options.peer_python, comparison, *variant.split()))
    return report.row(comparison, ours, theirs)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help="names, such as spheres; by default all")
    parser.add_argument("--list", action="store_true", help="name the workloads and their peers, and time nothing")
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="3 by default")
    parser.add_argument("--peer-python", default=sys.executable, metavar="PYTHON", help="an interpreter with the peers")
    parser.add_argument("--model", type=Path, metavar="FILE", help="for raytrace, in place of its generated mesh")
    options = parser.parse_intermixed_args()
    names = dict.fromkeys(comparison.name for comparison in (*COMPARISONS, OBJ))
    for name in options.workloads:
        if name not in names:
            parser.error(f"no workload named {name!r}; choose from {', '.join(names)}")
    if options.rounds < 1:
        parser.error(f"--rounds must be at least 1, not {options.rounds}")
    if not shutil.which(options.peer_python):
        parser.error(f"--peer-python: {options.peer_python} is not a program")
    if options.model and not options.model.is_file():
        parser.error(f"--model: {options.model} is not a file")
    options.workloads = options.workloads or list(names)
    return options


def main() -> int:
    options, failed = parse_options(), False
    chosen = [comparison for comparison in (*COMPARISONS, OBJ) if comparison.name in options.workloads]
    hints = {peer: install_hint(options.peer_python, peer) for peer in dict.fromkeys(c.peer for c in chosen) if peer}
    ready = {peer for peer, hint in hints.items() if not hint}
    for hint in filter(None, hints.values()):
        print(hint, file=sys.stderr)
    if options.list:
        for comparison in chosen:
            print(f"{comparison.workload:28}{comparison.peer.name if comparison.peer else ''}".rstrip())
        return 0

    if chosen != [OBJ]:
        print(report.HEADER, flush=True)
    for comparison in chosen:
        # One failure, such as a machine without EGL, should not cost the rest of a long run.
        try:
            if comparison is not OBJ:
                print(compare(comparison, options, comparison.peer in ready), flush=True)
            elif OBJ.peer in ready:
                print()
                obj_loading.print_table(options.rounds, options.peer_python)
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
