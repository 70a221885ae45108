import ast
import re
import sys
import tomllib
import venv

import pytest

from benchmarks import report
from benchmarks.comparisons import COMPARISONS, NUMPY, OBJ, RAPIER, Comparison
from benchmarks.processes import BenchmarkError, install_hint, measure_peer
from tests.support import ROOT, python

FOLDER = ROOT / "benchmarks"
ALL = [*COMPARISONS, OBJ]


def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text("utf-8"))))


def workloads_of(path):
    """The functions that a script both defines and offers on its command line."""
    nodes = nodes_of(path)
    (call,) = [node for node in nodes if isinstance(node, ast.Call) and ast.unparse(node.func) == "harness.main"]
    return set(map(ast.unparse, call.args[2:])) & {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


def test_the_runner_lists_each_workload_with_its_peer(tmp_path):
    result = python(FOLDER / "run.py", "--list", cwd=tmp_path, PYTHONPATH="")
    assert result.returncode == 0, result.stderr
    rows = [re.split(r"  +", line) for line in result.stdout.splitlines()]
    assert [row[0] for row in rows] == [comparison.workload for comparison in ALL]
    assert ["spheres 10000", "Rapier"] in rows


def test_an_unknown_workload_is_refused_with_the_known_ones():
    result = python(FOLDER / "run.py", "sphere")
    assert result.returncode == 2
    assert "no workload named 'sphere'; choose from hierarchy, cubes, spheres" in result.stderr


@pytest.mark.parametrize("comparison", ALL, ids=lambda comparison: comparison.workload)
def test_each_side_has_a_script_for_the_workload(comparison):
    assert comparison.name in workloads_of(FOLDER / "kinema_side" / f"{comparison.script}.py")
    if comparison.peer:
        assert comparison.name in workloads_of(FOLDER / "peers" / f"{comparison.peer.script}.py")


def test_what_benchmarks_and_the_picture_script_import_of_the_engine_exists(gl):
    paths = [*FOLDER.rglob("*.py"), *(ROOT / "docs").rglob("*.py")]
    imports = [node for path in paths for node in nodes_of(path) if isinstance(node, ast.ImportFrom)]
    lines = {ast.unparse(node) for node in imports if not node.level and node.module.startswith("kinema.")}
    assert lines
    exec("\n".join(sorted(lines)), {})


def test_the_bench_extra_installs_every_peer():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["bench"]
    needed = {package for comparison in ALL if comparison.peer for package in comparison.peer.packages}
    assert needed <= {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}


def test_a_missing_peer_gives_its_pip_command(tmp_path):
    venv.create(tmp_path, symlinks=sys.platform != "win32")
    bare = tmp_path / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    result = python(FOLDER / "run.py", "obj", "--peer-python", bare)
    assert result.returncode == 0, result.stderr
    (line,) = result.stderr.splitlines()
    assert line.startswith("trimesh is left out.")
    assert str(bare) in line
    assert line.endswith(" -m pip install numpy trimesh")
    assert install_hint(sys.executable, NUMPY) == ""


def test_a_script_returns_its_result_or_its_error():
    cloth = Comparison("cloth 4", "cloth", NUMPY)
    # Hung from its two corners, a square metre reaches a metre down.
    assert measure_peer(sys.executable, cloth)["lowest_z"] == pytest.approx(-1, abs=0.05)
    with pytest.raises(BenchmarkError, match="unexpected keyword argument 'colour'"):
        measure_peer(sys.executable, cloth, "colour=red")


@pytest.mark.parametrize(("fast", "slow"), [RAPIER.variants, RAPIER.variants[::-1]])
def test_the_faster_variant_of_a_peer_counts(fast, slow):
    # The slow one has the best single round, but not the best median.
    times = {fast: (4, 4, 9), slow: (1, 8, 8)}
    variants = {v: [{"median_ms": ms, "escaped": int(v == slow)} for ms in times[v]] for v in RAPIER.variants}
    row = report.row(Comparison("pile 9", "rigid", RAPIER, ("escaped",)), [{"median_ms": 2, "escaped": 3}], variants)
    assert row == f"| `pile 9` | 2 | Rapier 4 with {fast}, 8 with {slow} | 0.500 | escaped 3 (0) |"
