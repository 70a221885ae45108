import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

import kinema as km

ITERATIVE = ["fabrik", "ccd", "dls", "pinv"]
EVERY = [*ITERATIVE, "two_bone"]
Z = (0, 0, 1)


def straight(bones):
    return np.arange(bones + 1.0)[:, None] * (1, 0, 0)


def unit(v):
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def lengths(joints):
    return np.linalg.norm(np.diff(joints, axis=-2), axis=-1)


def forward(bones, turns):
    """The tips of (..., n, 3) bones, each turned by a rotation vector relative to the one before."""
    matrices, tip = Rotation.from_rotvec(turns.reshape(-1, 3)).as_matrix().reshape(*turns.shape, 3), 0
    for k in reversed(range(bones.shape[-2])):
        tip = (matrices[..., k, :, :] @ (bones[..., k, :] + tip)[..., None])[..., 0]
    return tip


def local_turns(rotations):
    """Each bone's rotation vector relative to the bone before it, from (..., k, 4) world rotations."""
    own = rotations[..., :-1, :]
    above = np.concatenate([np.broadcast_to((0, 0, 0, 1), own[..., :1, :].shape), own[..., :-1, :]], axis=-2)
    turns = Rotation.from_quat(above.reshape(-1, 4)).inv() * Rotation.from_quat(own.reshape(-1, 4))
    return turns.as_rotvec().reshape(*own.shape[:-1], 3)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("kind", ["free", "nearly straight", "hinges", "limited hinges", "cones"])
def test_random_reachable_targets_are_reached_within_the_limits(method, kind):
    random, missed, sizes = np.random.default_rng(5), 0, [2] if method == "two_bone" else [2, 3, 5, 10]
    for size in sizes:
        shape = (400 // len(sizes), size, 3)
        bones, axes, share = random.normal(size=shape), unit(random.normal(size=shape)), random.random((*shape[:2], 1))
        bones = np.abs(bones) * (1, 0, 0) if kind == "nearly straight" else bones
        axes = unit(np.cross(axes, bones)) if kind == "cones" else axes
        low, high = {"nearly straight": (0, 0.2), "limited hinges": (-0.5, 1.2), "cones": (0, 0.6)}.get(kind, (-3, 3))
        starts = np.cumsum(np.concatenate([random.normal(size=(shape[0], 1, 3)), bones], axis=1), axis=1)
        targets = starts[:, 0] + forward(bones, axes * (low + share * (high - low)))
        more = {"limited hinges": {"limits": (low, high)}, "cones": {"cones": high}}.get(kind, {})
        results = [
            km.solve_ik(start, target, method, hinges if "hinges" in kind else None, **more)
            for start, target, hinges in zip(starts, targets, axes, strict=True)
        ]
        joints, turns = np.array([r.joints for r in results]), local_turns(np.array([r.rotations for r in results]))
        errors = np.linalg.norm(joints[:, -1] - targets, axis=1)
        missed += (errors > 1e-3).sum()
        assert [(r.error, r.reached) for r in results] == [(approx(e, abs=1e-12), e <= 1e-3) for e in errors]
        assert (joints[:, 0] == starts[:, 0]).all()
        assert np.abs(lengths(joints) - lengths(starts)).max() < 1e-12
        assert np.abs(starts[:, 0] + forward(bones, turns) - joints[:, -1]).max() < 1e-9
        if "hinges" in kind:
            assert np.abs(np.cross(turns, axes)).max() < 1e-9
        if kind == "limited hinges":
            assert np.abs((turns * axes).sum(axis=2) - (low + high) / 2).max() < (high - low) / 2 + 1e-9
        if kind == "cones":
            swung = forward(unit(bones)[..., None, :], turns[..., None, :])
            assert (swung * unit(bones)).sum(axis=2).min() > np.cos(high) - 1e-9
    assert missed <= 4


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("hinges", [None, Z])
@pytest.mark.parametrize("x", [1.7, 1, 0.3, 0, -1, -1.6, -2])
def test_a_straight_chain_reaches_its_own_line_its_root_and_its_joints(method, hinges, x):
    for bones in [2] if method == "two_bone" else [2, 3, 6]:
        result = km.solve_ik(straight(bones), (x, 0, 0), method, hinges)
        assert result.joints[-1] == approx((x, 0, 0), abs=1e-3)
        assert lengths(result.joints) == approx(1)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("more", [{}, {"hinges": Z}, {"cones": 2.5}])
def test_bones_of_zero_length(method, more):
    bones = 1 if method == "two_bone" else 3
    for repeated in range(bones + 1):
        start = np.insert(straight(bones), repeated, straight(bones)[repeated], axis=0)
        result = km.solve_ik(start, (0.6, 0.8, 0), method, **more)
        assert result.reached
        assert lengths(result.joints) == approx(lengths(start))
    joints, error, _, reached = km.solve_ik(np.ones((3, 3)), (1, 1, 3), method, **more)
    assert (joints.tolist(), error, reached) == ([[1, 1, 1]] * 3, 2, False)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("target", [(3, 30, 0), (-20, 0, 0), (20, 0, 0), (0, -1e9, 0)])
@pytest.mark.parametrize("hinges", [None, Z])
def test_out_of_reach_the_chain_points_at_the_target_and_stays_still(method, target, hinges):
    start = np.array([(0, 0, 0), (1, 0, 0), (1, 2, 0), (3, 3, 0), (4, 2, 0)])[: 3 if method == "two_bone" else 5]
    first = km.solve_ik(start, target, method, hinges)
    assert not first.reached
    assert first.joints[1:] == approx(np.cumsum(lengths(start))[:, None] * unit(np.array(target)), abs=1e-6)
    assert km.solve_ik(first.joints, target, method, hinges).joints == approx(first.joints, abs=1e-6)


@pytest.mark.parametrize("method", ITERATIVE)
def test_against_its_limits_it_comes_as_near_as_scipy_does(method):
    axes, bones = np.array([Z, (0, 1, 0)] * 2), np.diff(straight(4), axis=0)
    for target in np.array([(1, 1, 1), (2, 6, 3), (6, -1, 1)]):

        def miss(angles, target=target):
            return np.linalg.norm(forward(bones, axes * angles[:, None]) - target)

        best = minimize(miss, np.zeros(4), bounds=[(-0.6, 0.6)] * 4).fun
        assert km.solve_ik(straight(4), target, method, axes, limits=(-0.6, 0.6)).error < best + 2e-3


@pytest.mark.parametrize("method", EVERY)
def test_awkward_input_never_gives_nan_or_outlasts_its_iterations(method):
    random = np.random.default_rng(1)
    for case in range(150):
        size = 10.0 ** random.choice([-200, -20, -6, 0, 0, 0, 6, 28])
        start = random.integers(-1, 2, (3 if method == "two_bone" else random.integers(2, 7), 3)) * size
        more = [{}, {"hinges": Z}, {"hinges": (1, 0, 0), "limits": (1, 1)}, {"cones": 0}, {"pole": start[1]}][case % 5]
        result = km.solve_ik(start, random.integers(-2, 3, 3) * size, method, tolerance=0, max_iterations=40, **more)
        assert np.isfinite(result.rotations).all()
        assert result.iterations <= 40
        assert lengths(result.joints / size) == approx(lengths(start / size), abs=1e-9)


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize("hinges", [None, [None, Z]])
def test_the_knee_points_to_the_pole(method, hinges):
    for pole in [(0, 0, 9), (0, 0, -9), (-4, 3, 0)]:
        knee = km.solve_ik([(0, 0, 0), (3, 0, 0), (7, 0, 0)], (0, -5, 0), method, hinges, pole=pole).joints[1]
        assert knee == approx(np.add((0, -1.8, 0), 2.4 * unit(np.multiply(pole, (1, 0, 1)))), abs=3e-3)


@pytest.mark.parametrize("method", ITERATIVE)
def test_free_bones_do_not_roll(method):
    for target in np.random.default_rng(2).normal(size=(20, 3)) * 2:
        assert local_turns(km.solve_ik(straight(6), target, method).rotations)[:, 0] == approx(0, abs=1e-9)


@pytest.mark.parametrize("method", ITERATIVE)
def test_a_tree_reaches_several_targets(method):
    spine, arm = [(0, 1, 0), (0, 1, 0)], np.array([(0.5, 0, 0), (1, 0, 0), (1, 0, 0)])
    start = np.vstack([[(0, 0, 0), (0, 1, 0)], *(np.add(np.cumsum(arm * side, axis=0), (0, 2, 0)) for side in (1, -1))])
    start, parents = np.insert(start, 2, (0, 2, 0), axis=0), [-1, 0, 1, 2, 3, 4, 2, 6, 7]
    for turns in np.random.default_rng(3).normal(size=(30, 7, 3)) * 0.6:
        left, right = (
            forward(np.vstack([spine, arm]), turns[:5]),
            forward(np.vstack([spine, -arm]), turns[[0, 1, 2, 5, 6]]),
        )
        joints = km.solve_ik(start, {5: left, 8: right}, method, parents=parents).joints
        assert joints[[5, 8]] == approx(np.array([left, right]), abs=1e-3)
        assert np.linalg.norm(joints[1:] - joints[parents[1:]], axis=1) == approx([1, 1, 0.5, 1, 1, 0.5, 1, 1])
        assert np.linalg.norm(joints[3] - joints[6]) == approx(1)


def test_one_iteration_is_that_of_the_textbook():
    start, target = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1.0)]), np.array([1.1, 1.2, 0.8])

    def once(method):
        return km.solve_ik(start, target, method, max_iterations=1, rescue=False).joints

    points = np.vstack([start[:-1], target])
    for k in (2, 1):
        points[k] = points[k + 1] + unit(points[k] - points[k + 1])
    for k in (1, 2, 3):
        points[k] = points[k - 1] + unit(points[k] - points[k - 1])
    assert once("fabrik") == approx(points)

    points = start.copy()
    for k in (2, 1, 0):
        turn = Rotation.align_vectors(target - points[k], points[-1] - points[k])[0]
        points[k:] = points[k] + turn.apply(points[k:] - points[k])
    assert once("ccd") == approx(points)

    jacobian = np.vstack([np.cross(np.eye(3), start[-1] - joint) for joint in start[:-1]]).T
    turns = (np.linalg.pinv(jacobian) @ (target - start[-1])).reshape(3, 3)
    assert once("pinv")[-1] == approx(forward(np.diff(start, axis=0), turns))


def test_a_target_that_is_met_changes_nothing_and_the_input_is_left_alone():
    start = straight(3)
    assert km.solve_ik(start, (3, 0, 0)).iterations == 0
    assert km.solve_ik(start, (1, 1, 1)).reached
    assert (start == straight(3)).all()


@pytest.mark.parametrize(
    ("field", "more"),
    [
        ("joints", {"joints": [(0, 0, 0)]}),
        ("joints", {"joints": np.zeros((2000, 3))}),
        ("joints", {"joints": [(0, 0, 0), (np.nan, 0, 0)]}),
        ("joints", {"method": "two_bone"}),
        ("target", {"target": (1, np.inf, 0)}),
        ("target", {"target": {9: (0, 0, 0)}}),
        ("method", {"method": "newton"}),
        ("tolerance", {"tolerance": -1}),
        ("max_iterations", {"max_iterations": 10**9}),
        ("hinges", {"hinges": [Z, Z]}),
        ("hinges", {"hinges": [Z, Z, (0, 0, 0)]}),
        ("hinges", {"hinges": [Z, Z, (0, np.nan, 0)]}),
        ("limits", {"limits": (0, 1)}),
        ("limits", {"hinges": Z, "limits": (1, 0)}),
        ("limits", {"hinges": [Z, None, Z], "limits": [None, (0, 1), None]}),
        ("cones", {"cones": -1}),
        ("cones", {"hinges": Z, "cones": 1}),
        ("parents", {"parents": [-1, 2, 1, 0]}),
        ("pole", {"pole": (0, 1, 0), "target": {2: Z, 3: Z}}),
    ],
)
def test_bad_input_is_named(field, more):
    with pytest.raises(ValueError, match=field):
        km.solve_ik(**{"joints": straight(3), "target": (1, 1, 0), **more})
