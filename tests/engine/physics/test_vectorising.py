"""The contact solver is fast only while LLVM turns its loops over lanes into vector code."""

import re

import pytest

from kinema.engine.native import jit, targets
from kinema.engine.physics.dynamics import contact_solver

ARITHMETIC = re.compile(r"= f(?:add|sub|mul|div) [a-z ]*?(<\d+ x \w+>|float|double) ")
VECTOR_LOOP = re.compile(r"^vector\.body.*\n(?:.+\n)*", re.MULTILINE)


@pytest.mark.skipif("x86-64-v3" not in targets.TARGETS, reason="other processors have narrower registers")
@pytest.mark.parametrize(("name", "long_loops"), [("solve_contacts", 3), ("warm_start", 2)])
def test_the_loops_for_gaps_pushes_and_friction_work_on_eight_floats_at_once(name, long_loops):
    binding = pytest.importorskip("llvmlite.binding")

    (kernel,) = [each for each in jit.KERNELS if each.function is getattr(contact_solver, name).__wrapped__]
    code = str(binding.parse_bitcode(jit.bitcode_of(kernel)))
    assert "double" not in "".join(ARITHMETIC.findall(code)), f"a bare literal in {name} makes it float64"
    assert sum(ARITHMETIC.findall(loop).count("<8 x float>") > 100 for loop in VECTOR_LOOP.findall(code)) == long_loops
