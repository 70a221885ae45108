import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from pyglm import glm
from scipy.spatial.transform import Rotation, Slerp

import kinema as km

R = km.rotations
ORDERS = [*R.EULER_ORDERS, *map(str.upper, R.EULER_ORDERS)]
MANY, OTHERS = (Rotation.from_quat(np.random.default_rng(seed).normal(size=(200, 4))) for seed in (1, 2))
SHIFTS, POINTS = np.random.default_rng(3).normal(size=(2, 200, 3))


def nonzero(width):
    return st.tuples(*[st.floats(-1, 1)] * width).filter(lambda v: np.linalg.norm(v) > 1e-3)


def close(a, b, tolerance=1e-12):
    np.testing.assert_allclose(a, b, rtol=0, atol=tolerance)


def same(quaternions, rotation, tolerance=1e-12):
    close(np.linalg.norm(quaternions, axis=-1), 1)
    close((Rotation.from_quat(quaternions) * rotation.inv()).magnitude(), 0, tolerance)


def rigid(rotation, shift):
    matrix = np.tile(np.eye(4), (*np.shape(shift)[:-1], 1, 1))
    matrix[..., :3, :3], matrix[..., :3, 3] = rotation.as_matrix(), shift
    return matrix


@given(nonzero(4))
def test_matrices_and_axes_agree_with_scipy(q):
    theirs = Rotation.from_quat(q)
    close(R.to_matrix(q), theirs.as_matrix())
    same(R.from_matrix(theirs.as_matrix()), theirs)
    same(R.from_rotation_vector(theirs.as_rotvec()), theirs)
    same(Rotation.from_rotvec(R.to_rotation_vector(q)).as_quat(), theirs)
    axis, angle = R.to_axis_angle(q)
    close(angle, theirs.magnitude())
    close(R.rodrigues(axis, angle), theirs.as_matrix())
    same(R.from_axis_angle(axis, angle), theirs)


@given(nonzero(4), st.sampled_from(ORDERS))
def test_euler_angles_rebuild_any_rotation(q, order):
    same(q / np.linalg.norm(q), Rotation.from_euler(order, R.to_euler(q, order)), 1e-11)


@pytest.mark.parametrize("order", ORDERS)
def test_euler_angles_agree_with_scipy_and_survive_gimbal_lock(order):
    close(R.to_euler(MANY.as_quat(), order), MANY.as_euler(order))
    same(R.from_euler(3 * SHIFTS, order), Rotation.from_euler(order, 3 * SHIFTS))
    for lock in (0, np.pi) if order[0] == order[2] else (-np.pi / 2, np.pi / 2):
        for gap in (1e-5, -1e-8, 1e-11, 0):
            locked = Rotation.from_euler(order, SHIFTS * (1, 0, 1) + (0, lock + gap, 0))
            angles = R.to_euler(locked.as_quat(), order)
            same(locked.as_quat(), Rotation.from_euler(order, angles), 1e-11)
        close(angles[:, 1:], np.tile((lock, 0), (200, 1)))


def test_arrays_compose_and_rotate_as_in_scipy():
    a, b = MANY.as_quat(), OTHERS.as_quat()
    same(R.multiply(a, b), MANY * OTHERS)
    same(R.inverse(a), MANY.inv())
    same(R.from_matrix(MANY.as_matrix() * (2, 3, 0.1)), MANY)
    close(R.rotate(a, POINTS), MANY.apply(POINTS))
    close(R.angle_between(a, b), (MANY.inv() * OTHERS).magnitude())
    assert R.to_euler(R.from_matrix(R.to_matrix(a.reshape(10, 20, 4)))).shape == (10, 20, 3)
    assert R.from_matrix(np.zeros((0, 3, 3))).shape == (0, 4)


def test_glm_values_keep_their_meaning():
    q, theirs = glm.angleAxis(0.7, glm.vec3(0, 0.6, 0.8)), Rotation.from_rotvec((0, 0.42, 0.56))
    close(R.to_matrix([q, q]), [theirs.as_matrix()] * 2, 1e-6)
    close(R.rotate(q, glm.vec3(1, 2, 3)), q * glm.vec3(1, 2, 3), 1e-6)
    same(R.from_matrix(glm.translate(glm.vec3(5)) * glm.mat4_cast(q)), theirs, 1e-6)


@given(nonzero(4), nonzero(4), st.floats(0, 1))
def test_slerp_agrees_with_scipy_and_nlerp_keeps_to_its_path(a, b, t):
    ends = Rotation.from_quat([a, b])
    whole = (ends[0].inv() * ends[1]).magnitude()
    if whole < np.pi - 1e-6:
        same(R.slerp(a, b, t), Slerp([0, 1], ends)(t))
        same(R.slerp(a, np.negative(b), t), Slerp([0, 1], ends)(t))
    close((Rotation.from_quat(R.nlerp(a, b, t)).inv() * ends).magnitude().sum(), whole)


@given(nonzero(3), nonzero(3), st.sampled_from([1, 1e-7, 1e-13, 0]))
def test_between_takes_the_smallest_turn_even_to_the_opposite(a, offset, size):
    a = a / np.linalg.norm(a)
    b = size * 0.9 * np.array(offset) / np.linalg.norm(offset) - a
    turn = Rotation.from_quat(R.between(a, b))
    close(turn.apply(a), b / np.linalg.norm(b))
    close(turn.as_rotvec() @ a, 0)


def test_swing_and_twist_make_up_the_rotation():
    swing, twist = map(Rotation.from_quat, R.swing_twist(MANY.as_quat(), POINTS))
    same((swing * twist).as_quat(), MANY)
    close(twist.apply(POINTS), POINTS)
    close((swing.as_rotvec() * POINTS).sum(axis=1), 0)


def test_dual_quaternions_move_points_as_matrices_do():
    a, b = R.to_dual(MANY.as_quat(), SHIFTS), R.to_dual(OTHERS.as_quat(), (1, 2, 3))
    close(R.dual_apply(R.dual_multiply(a, b), POINTS), MANY.apply(OTHERS.apply(POINTS) + np.array([1, 2, 3])) + SHIFTS)
    close(R.dual_apply(R.dual_inverse(a), POINTS), MANY.inv().apply(POINTS - SHIFTS))
    close(R.from_dual(-3 * a)[1], SHIFTS)


@pytest.mark.parametrize("t", [0, 0.3, 1, 1.5])
def test_dual_slerp_is_the_power_of_the_matrix(t):
    for first, second in [(MANY[0], OTHERS[0]), (MANY[1], OTHERS[1]), (MANY[2], MANY[2])]:
        a, b = rigid(first, SHIFTS[0]), rigid(second, SHIFTS[1])
        expected = a @ scipy.linalg.expm(t * scipy.linalg.logm(np.linalg.solve(a, b)))
        q, shift = R.from_dual(
            R.dual_slerp(R.to_dual(first.as_quat(), a[:3, 3]), -R.to_dual(second.as_quat(), b[:3, 3]), t)
        )
        close(rigid(Rotation.from_quat(q), shift), expected, 1e-10)


def test_a_blend_of_turns_about_one_pivot_keeps_the_radius():
    pivot, turn = np.array([2.0, 0, 0]), Rotation.from_rotvec((0, 3, 0))
    duals = [R.to_dual((0, 0, 0, 1)), -R.to_dual(turn.as_quat(), pivot - turn.apply(pivot))]
    moved = R.dual_apply(R.dual_blend(duals, [(1, 0), (2, 2), (0, 5)]), (3, 0, 0))
    close(moved, [(2 + np.cos(angle), 0, -np.sin(angle)) for angle in (0, 1.5, 3)])


def test_polar_agrees_with_scipy_and_never_returns_a_mirror():
    matrices = np.random.default_rng(4).normal(size=(60, 3, 3))
    matrices[50:, 2], matrices[59] = 0, 0
    turns, stretches = R.polar(matrices)
    close(turns @ stretches, matrices)
    close(np.linalg.det(turns), 1)
    for matrix, stretch in zip(matrices, stretches, strict=True):
        close(stretch, scipy.linalg.polar(matrix)[1] * (-1 if np.linalg.det(matrix) < 0 else 1))


@pytest.mark.parametrize("mirror", [1, -1])
def test_affine_interpolation_turns_without_shrinking(mirror):
    def pose(t):
        turned = rigid(Rotation.from_rotvec((0, 3 * t, 0)), (4 * t, 0, 1))
        return turned @ np.diag([mirror * (1 + t), 1, 2 - t, 1])

    times = np.linspace(0, 1, 7)
    close(R.interpolate_affine(pose(0), pose(1), times), [pose(t) for t in times])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: R.to_matrix((0, 0, 0, 0)), "rotation must be of non-zero length"),
        (lambda: R.to_matrix((0, 0, 1)), "rotation must have the shape"),
        (lambda: R.from_euler((0, np.nan, 0)), "angles"),
        (lambda: R.to_euler((0, 0, 0, 1), "xxy"), "order"),
        (lambda: R.from_matrix(np.diag([1, 1, -1])), "matrix must not mirror"),
        (lambda: R.slerp(np.ones((2, 4)), np.ones((3, 4)), 0.5), r"b has \(3,\)"),
        (lambda: R.dual_blend(np.ones((2, 8)), (0, 0)), "weights"),
        (lambda: R.dual_blend(np.ones((2, 8)), (1, 1, 1)), "weights"),
        (lambda: R.interpolate_affine(np.eye(4), np.ones((4, 4)), 0), "b must be affine"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
