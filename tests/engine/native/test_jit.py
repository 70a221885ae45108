import pytest

from tests.support import python

pytestmark = pytest.mark.slow

KERNELS = "from kinema.engine.jit import kernel\nfrom .helper import value\n@kernel\ndef answer(): return value()\n"
HELPER = "from kinema.engine.jit import inline\n@inline\ndef value(): return {}\n"
SCRIPT = """
from kinema.engine.jit import on_compile
from package.kernels import answer
names = set()
with on_compile(names.add):
    print(answer(), names or "cached")
"""


def test_the_cache_is_used_and_notices_an_edit_in_another_file(tmp_path):
    (tmp_path / "package").mkdir()
    (tmp_path / "package/kernels.py").write_text(KERNELS)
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
    result = python("-c", script, KINEMA_CACHE_DIR=str(tmp_path / "file" / "cache"))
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
