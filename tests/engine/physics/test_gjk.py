import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import nnls
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from kinema.engine.native.jit import kernel
from kinema.engine.physics.collision import box_contacts, gjk
from tests.support import CUBE_CORNERS, seeds

pytest.importorskip("numba", reason="these tests make kernels of their own")

separate, separate_boxes = kernel(gjk.separate), kernel(box_contacts.separate_boxes)


def signed_distance(a, b):
    """By Qhull inside the set of differences, and by constrained least squares outside."""
    differences = (b[:, None] - a).reshape(-1, 3)
    if len(differences) > 4 and np.linalg.matrix_rank(differences - differences[0]) == 3:
        depth = ConvexHull(differences).equations[:, 3].max()
        if depth < 0:
            return depth
    weights = nnls(np.vstack([differences.T, np.full(len(differences), 1e5)]), (0, 0, 0, 1e5), maxiter=9999)[0]
    return np.linalg.norm(weights @ differences)


@given(seeds)
def test_distances_and_depths_match_scipy(seed):
    random = np.random.default_rng(seed)
    for _ in range(10):
        a, b = (random.normal(size=(random.choice([1, 2, 3, 8, 20]), 3)) for _ in range(2))
        shift = random.normal(size=3) * random.choice([0.3, 3])
        gap, normal, _ = separate(a, b, tuple(shift), gjk.empty_polytope())
        assert gap == pytest.approx(signed_distance(a, b + shift), abs=1e-5)
        assert ((b + shift) @ normal).min() - (a @ normal).max() == pytest.approx(gap, abs=1e-5)


@given(seeds)
def test_aligned_and_touching_cubes_are_no_special_case(seed):
    random = np.random.default_rng(seed)
    for _ in range(20):
        turn = Rotation.random(rng=random).as_matrix() if random.random() < 0.5 else np.eye(3)
        shift = random.choice([0, 0.5, 1, -1, 0.9999, 1.0001], 3)
        cube = CUBE_CORNERS @ turn
        gap, normal, _ = separate(cube, cube, tuple(shift @ turn), gjk.empty_polytope())
        outside = np.abs(shift) - 1
        assert gap == pytest.approx(np.linalg.norm(outside.clip(0)) + min(outside.max(), 0), abs=1e-6)
        assert ((cube + shift @ turn) @ normal).min() - (cube @ normal).max() == pytest.approx(gap, abs=1e-5)


@given(seeds)
def test_the_separating_axis_of_overlapping_boxes_is_the_shortest_way_out(seed):
    random = np.random.default_rng(seed)
    axes, sizes, offset = (
        Rotation.random(2, rng=random).as_matrix(),
        random.uniform(1, 3, (2, 3)),
        random.uniform(-0.5, 0.5, 3),
    )
    frames = [part for k in range(2) for part in (tuple(map(tuple, axes[k])), tuple(sizes[k] / 2))]
    expected = signed_distance(CUBE_CORNERS * sizes[0] @ axes[0], CUBE_CORNERS * sizes[1] @ axes[1] + offset)
    assert separate_boxes(*frames, tuple(offset))[0] == pytest.approx(expected, abs=1.1e-4)
