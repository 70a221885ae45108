"""The contact solver is fast only while LLVM turns its loops over lanes into vector code."""

import json
import platform
import re

import pytest

from tests.support import python

SCRIPT = """
import json, numba, numpy as np
from kinema.engine.native.jit import dispatcher
from kinema.engine.physics.dynamics import contact_blocks as blocks, contact_solver as solver, motion, tuning

layout = blocks.Blocks(np.zeros(1, blocks.BLOCK), np.zeros((4, 1), blocks.POINT))
shared, code = (layout, np.zeros(1, motion.MOTION), np.zeros(1, solver.GATHERED)), {}
spring = tuning.tuning_for(1 / 60, 4, 1).contacts
for kernel, own in ((solver.solve_contacts, (spring, solver.PUSH)), (solver.warm_start, (np.float32(1),))):
    compiler, types = dispatcher(kernel.__wrapped__), tuple(map(numba.typeof, shared + own))
    compiler.compile(types)
    code[kernel.__name__] = compiler.inspect_llvm(types)
print(json.dumps(code))
"""
ARITHMETIC = re.compile(r"= f(?:add|sub|mul|div) [a-z ]*?(<\d+ x \w+>|float|double) ")
VECTOR_LOOP = re.compile(r"^vector\.body.*\n(?:.+\n)*", re.MULTILINE)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="LLVM can aim at AVX2 only from an x86")
@pytest.mark.slow
def test_the_loops_for_gaps_pushes_and_friction_work_on_eight_floats_at_once(tmp_path):
    # The code is never run, so it can be for one processor, whichever this is. Cached code cannot be inspected.
    result = python("-c", SCRIPT, KINEMA_CACHE_DIR=str(tmp_path), NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES="")
    assert result.returncode == 0, result.stderr
    long_loops = {}
    for name, code in json.loads(result.stdout).items():
        assert "double" not in "".join(ARITHMETIC.findall(code)), f"a bare literal in {name} makes it float64"
        long_loops[name] = sum(
            ARITHMETIC.findall(loop).count("<8 x float>") > 100 for loop in VECTOR_LOOP.findall(code)
        )
    assert long_loops == {"solve_contacts": 3, "warm_start": 2}
