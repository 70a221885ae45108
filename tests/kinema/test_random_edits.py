"""Whatever is done to a world, its snapshot holds all that its future depends on."""

import pytest

from tests.kinema.random_edits import outcomes
from tests.support import ROOT, python


@pytest.mark.parametrize("seed", range(30))
def test_a_restored_world_a_clone_and_another_world_play_on_alike(seed):
    first, restored, cloned, other = outcomes(seed)
    assert len({entry[1] for entry in first if isinstance(entry, tuple) and isinstance(entry[1], str)}) > 3
    assert restored == first
    assert cloned == first
    assert other == first


@pytest.mark.slow
def test_no_kernel_reads_out_of_bounds():
    result = python("-m", "tests.kinema.random_edits", 100, 140, cwd=ROOT, timeout=900, NUMBA_BOUNDSCHECK="1")
    assert result.returncode == 0, result.stderr
