"""Kernels that are compiled on first use, and their cache."""

import shutil
import sys

import pytest

from tests.support import ROOT, python

pytestmark = pytest.mark.slow

KERNELS = "from kinema.engine.jit import kernel\n{} import value\n@kernel\ndef answer(): return value()\n"
HELPER = "from kinema.engine.jit import inline\n@inline\ndef value(): return {}\n"
SCRIPT = """
from kinema.engine.jit import on_compile
from package.kernels import answer
names = set()
with on_compile(names.add):
    print(answer(), names or "cached")
"""


@pytest.mark.parametrize("source", ["from .helper", "from package.helper"])
def test_the_cache_is_used_and_notices_an_edit_in_another_file(tmp_path, source):
    (tmp_path / "package").mkdir()
    (tmp_path / "package/kernels.py").write_text(KERNELS.format(source))
    outputs = []
    for value in (1, 1, 2):
        (tmp_path / "package/helper.py").write_text(HELPER.format(value))
        outputs.append(python("-B", "-c", SCRIPT, cwd=tmp_path, KINEMA_CACHE_DIR=str(tmp_path / "cache")).stdout)
    assert outputs == ["1 {'answer'}\n", "1 cached\n", "2 {'answer'}\n"]
    assert not list((tmp_path / "package").rglob("*.nb*"))


def test_a_helper_compiles_once_for_all_its_callers_and_the_profile_shows_it(tmp_path):
    (tmp_path / "kernels.py").write_text(
        "from kinema.engine.jit import inline, kernel, subroutine\n"
        "@inline\ndef twice(x): return 2 * x\n"
        "@subroutine\ndef longer(x): return twice(x) + 1\n"
        "@kernel\ndef answer(x): return twice(x) + longer(x)\n"
    )
    script = (
        "import kernels, kinema as km; from numba.core import event\n"
        "world = km.World()\n"
        "with event.install_recorder('numba:compile') as recorder:\n"
        "    world.run_system(lambda world, dt: print(kernels.answer(3)))\n"
        "print(*sorted(e.data['dispatcher'].__name__ for _, e in recorder.buffer if e.is_start))\n"
        "print([mark.name for mark in world.profiler.frames[-1].marks if mark.stage == 'compile'])"
    )
    result = python("-B", "-c", script, cwd=tmp_path, KINEMA_CACHE_DIR=str(tmp_path / "cache"))
    assert result.stdout == "13\nanswer longer twice\n['answer']\n", result.stderr


def test_a_cache_that_cannot_be_written_costs_only_a_warning(tmp_path):
    (tmp_path / "file").touch()
    script = "import kinema as km; w = km.World(); w.spawn(km.Transform()); w.step(); print(w.frame)"
    result = python("-c", script, KINEMA_CACHE_DIR=str(tmp_path / "file" / "cache"), KINEMA_KERNELS="jit")
    assert result.stdout == "1\n"
    assert "KINEMA_CACHE_DIR" in result.stderr


def test_a_cached_kernel_loads_without_the_compilers_libraries_and_another_still_compiles(tmp_path):
    (tmp_path / "kernels.py").write_text(
        "import math\nfrom kinema.engine.jit import kernel, subroutine\n"
        "@subroutine\ndef wave(x): return math.sin(x) ** 2 + math.cos(x) ** 2\n"
        "@kernel\ndef first(x): return wave(x)\n"
        "@kernel\ndef second(x): return 2 * wave(x)\n"
    )
    first = "import sys, kernels; print(round(kernels.first(1.0), 9), 'numba.np.arraymath' in sys.modules)"
    outputs = [
        python("-B", "-c", script, cwd=tmp_path, KINEMA_CACHE_DIR=str(tmp_path / "cache")).stdout
        for script in (first, first + "; print(round(kernels.second(1.0), 9))")
    ]
    assert outputs == ["1.0 True\n", "1.0 False\n2.0\n"]


BOTH_KINDS = """
import sys, kinema as km, kernels
world = km.World()
world.spawn(km.Transform(), parent=world.spawn(km.Transform((1, 2, 3))))
print(kernels.twice(4), world.step(), "numba.np.arraymath" in sys.modules)
"""


def run_both_kinds(folder, prelude=""):
    """One of the engine's kernels and one of a user's. The last word says whether anything was compiled."""
    if not (source := folder / "kernels.py").exists():
        source.write_text("from kinema.engine.jit import kernel\n@kernel\ndef twice(x): return 2 * x\n")
    script = prelude + BOTH_KINDS
    return python("-B", "-c", script, cwd=folder, KINEMA_CACHE_DIR=str(folder / "cache"), KINEMA_KERNELS="jit")


def test_a_damaged_cache_heals_itself(tmp_path):
    assert run_both_kinds(tmp_path).stdout == "8 None True\n"
    for damage in (lambda whole: b"", lambda whole: whole[: len(whole) // 2]):
        files = [file for file in (tmp_path / "cache").rglob("*") if file.is_file()]
        assert {file.suffix for file in files} == {".bc", ".o", ".nbi", ".nbc"}
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        result = run_both_kinds(tmp_path)
        assert (result.stdout, result.stderr) == ("8 None True\n", "")
    assert run_both_kinds(tmp_path).stdout == "8 None False\n"


@pytest.mark.skipif(sys.platform == "win32", reason="a limit on the size of files stands in for the full disk")
def test_a_full_disk_costs_only_a_warning_and_leaves_no_file(tmp_path):
    result = run_both_kinds(tmp_path, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
    assert result.stdout == "8 None True\n", result.stderr
    assert "kernels are compiled on every start: cannot write to" in result.stderr
    assert [file for file in (tmp_path / "cache").rglob("*") if file.is_file()] == []


def test_an_edit_of_an_engines_kernel_takes_effect_at_the_next_run(tmp_path):
    for layer in ("kinema", "engine"):
        # Wine lacks the system call that the default copy uses.
        skipped = shutil.ignore_patterns("__pycache__", "built")
        shutil.copytree(ROOT / layer, tmp_path / layer, ignore=skipped, copy_function=shutil.copyfile)
    (tmp_path / "engine/probe.py").write_text(
        "from .maths import vec\nfrom .native.jit import kernel\n"
        "@kernel\ndef up(k: float): return vec.scale(vec.UP, k)\n"
    )
    script, outputs, helper = "from kinema.engine.probe import up; print(up(2))", [], tmp_path / "engine/maths/vec.py"
    for _ in range(2):
        outputs.append(python("-B", "-c", script, cwd=tmp_path, KINEMA_CACHE_DIR=str(tmp_path / "cache")).stdout)
        helper.write_text(helper.read_text("utf-8") + "UP = (0.0, 0.0, 1.0)\n", "utf-8")
    assert outputs == ["(0.0, 2.0, 0.0)\n", "(0.0, 0.0, 2.0)\n"]


def test_a_kernel_that_is_loaded_again_notices_an_edit_of_its_helper(tmp_path):
    (tmp_path / "kernels.py").write_text(KERNELS.format("from helper"))
    script = (
        "import pathlib, sys\n"
        "for value in (1, 22):\n"
        f"    pathlib.Path('helper.py').write_text({HELPER!r}.format(value))\n"
        "    sys.modules.pop('helper', None), sys.modules.pop('kernels', None), sys.path_importer_cache.clear()\n"
        "    import kernels; print(kernels.answer())"
    )
    result = python("-B", "-c", script, cwd=tmp_path, KINEMA_CACHE_DIR=str(tmp_path / "cache"))
    assert result.stdout == "1\n22\n", result.stderr
