import numpy as np
import pytest
from hypothesis import given

from kinema.engine.native.jit import kernel
from kinema.engine.physics.collision.grid import empty_grid, fill_grid, search_grid
from tests.support import seeds

pytest.importorskip("numba", reason="these tests make kernels of their own")

search = kernel(search_grid)


@given(seeds)
def test_the_grid_finds_what_comparing_every_pair_finds_at_any_mix_of_sizes(seed):
    random = np.random.default_rng(seed)
    low = random.uniform(-3, 3, (400, 3)) + random.choice([0, 1000])
    sizes = np.where(random.random((400, 1)) < 0.8, 0.5, 10 ** random.uniform(-4, 3, (400, 1)))
    boxes = np.hstack([low, low + sizes * random.uniform(0.6, 1, (400, 3))]).astype(np.float32)
    boxes[0] = (-1e30, -1e30, -1e30, 1e30, 0, 1e30)
    grid, found = empty_grid(400), np.zeros(401, np.int64)
    fill_grid(grid, boxes)
    for box in boxes[:60]:
        expected = np.flatnonzero(((boxes[:, :3] <= box[3:]) & (box[:3] <= boxes[:, 3:])).all(axis=1))
        assert sorted(found[: search(grid, box, found)]) == expected.tolist()
