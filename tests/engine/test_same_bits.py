"""A world's state has the same bits on every machine."""

import ast
import json
import platform
import re

import pytest
from numpy._core._multiarray_umath import __cpu_dispatch__

from kinema.engine.native import build, jit
from tests.engine import same_bits_scenes
from tests.support import ROOT, python

# After a change that is meant to alter results, `python -m tests.engine.same_bits_scenes` prints the new ones.
HASHES = {
    "rigid_bodies": "01cc90925b821cccf98c22827f2cdcb0",
    "joints_and_springs": "00f39a4646b84a20e661b8ddf7a1d3a1",
    "soft_bodies": "7e1c26b790f8071f62cecd5f562c9ebe",
    "characters_and_clips": "8a8037fa282df64e386fac8df071783b",
    "inverse_kinematics": "64cf1a4946e0cfa3c17d67c275b18de0",
    "particles": "fd2ef81a7f65266b6b54f7a91d6f65d5",
    "the_mouse": "55f036fcf5b132444bff8344bb710e85",
    "meshes_and_maths": "e67abb948807694764d52c0615424a6a",
}

OLD_PROCESSOR = {
    "KINEMA_CPU": "baseline",
    "NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__),
    "OPENBLAS_CORETYPE": "Nehalem",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA,-AVX512F",
}

on_x86 = pytest.mark.skipif(
    platform.machine().lower() not in ("x86_64", "amd64"), reason="elsewhere numpy and PyGLM may fuse operations"
)


@on_x86
@pytest.mark.parametrize("scene", same_bits_scenes.SCENES, ids=lambda scene: scene.__name__)
def test_a_scene_ends_in_the_same_state_as_on_other_machines(scene):
    assert same_bits_scenes.played(scene).state_hash() == HASHES[scene.__name__]


@on_x86
@pytest.mark.slow
def test_an_old_processor_gives_the_same_states():
    result = python("-m", "tests.engine.same_bits_scenes", timeout=900, **OLD_PROCESSOR)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout) == HASHES


INEXACT = r"a?(sin|cos|tan)h?|arc\w+|atan2|sincos|sinc|exp(2|10|m1)?|log(2|10|1p)?|pow(er|i)?|cbrt|hypot|dist|erfc?"
FUSED_OR_LOOSE = r"@llvm\.fmuladd|= f(add|sub|mul|div) (fast|reassoc|nsz|arcp|contract|afn)"


def inexact_parts_of(kernel):
    from llvmlite import binding

    module = binding.parse_bitcode(jit.bitcode_of(kernel))
    declared = [function.name for function in module.functions if function.is_declaration]
    names = [name for name in declared if re.fullmatch(rf"(llvm\.|numba_|_*)({INEXACT})(f|_fixed|\..*)?", name)]
    return names + sorted({found[0] for found in re.finditer(FUSED_OR_LOOSE, str(module))})


@pytest.mark.slow
def test_only_the_kernels_that_draw_round_as_they_like():
    found = {kernel.symbol: parts for kernel in build.all_kernels() if (parts := inexact_parts_of(kernel))}
    drawing = {symbol for symbol in found if symbol.startswith("kinema_engine_render_software_")}
    assert any(re.search("pow|exp", part) for symbol in drawing for part in found[symbol])
    assert {symbol: found[symbol] for symbol in found.keys() - drawing} == {}


SIMULATION = (
    "assets",
    "components",
    "demos/games",
    "demos/showcase",
    "engine/platform/audio/synthesis.py",
    *(f"engine/{name}" for name in ("animation", "files", "geometry", "maths", "particles", "physics")),
    *(f"engine/render/{name}.py" for name in ("billboards", "picking", "view")),
    *(f"systems/{name}" for name in ("animation", "files", "particles", "physics")),
    *(f"systems/render/{name}.py" for name in ("cameras", "camera_controls", "follow_camera")),
)
EXCEPTIONS = ("atlas.py", "laplacian.py", "lscm.py")
"""Unwrapping, smoothing and diffused skin weights rest on SciPy's sparse solver, as the manual says."""
LIBRARY = re.compile(
    rf"(math|np)\.({INEXACT}|angle|v?dot|inner|matmul|einsum|tensordot|(arg)?partition|(geom|log)space|linalg\.\w+)"
    r"|glm\.(a?(sin|cos|tan)|exp|log|pow|angle|angleAxis|slerp|rotate|eulerAngles)"
)


def varies_by_machine(node):
    if isinstance(node, ast.Call):
        name, keywords = ast.unparse(node.func), {keyword.arg for keyword in node.keywords}
        if name.endswith(".argsort"):
            return "kind" not in keywords
        # Along an axis, a norm is a plain sum of squares. Without one it goes to BLAS.
        return bool(LIBRARY.fullmatch(name)) and not (name == "np.linalg.norm" and "axis" in keywords)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
        # Arrays and kernels square by multiplying, and whole powers of 2 are exact.
        return "2" not in (ast.unparse(node.left), ast.unparse(node.right))
    return isinstance(node, ast.MatMult)


def suspects_in(source):
    return [ast.unparse(node) or "@" for node in ast.walk(ast.parse(source)) if varies_by_machine(node)]


def test_the_search_of_the_source_tells_portable_maths_from_the_rest():
    for source in ("math.sin(x)", "np.arctan2(y, x)", "a @ b", "x**1.5", "np.linalg.norm(v)", "keys.argsort()"):
        assert len(suspects_in(source)) == 1
    assert not suspects_in("portable.sin(np.sqrt(x**2)), np.linalg.norm(v, axis=1), keys.argsort(kind='stable')")


@pytest.mark.skipif(not (ROOT / "engine").exists(), reason="it reads the checkout")
@pytest.mark.parametrize("place", SIMULATION)
def test_the_simulation_calls_no_maths_that_varies_by_machine(place):
    paths = [ROOT / place] if place.endswith(".py") else list((ROOT / place).rglob("*.py"))
    found = {path.name: suspects_in(path.read_text("utf-8")) for path in paths if path.name not in EXCEPTIONS}
    assert found
    assert {name: suspects for name, suspects in found.items() if suspects} == {}
