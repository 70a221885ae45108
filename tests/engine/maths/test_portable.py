"""Our own elementary functions and linear algebra, against the C library, exact arithmetic and LAPACK."""

import itertools
import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kinema import portable
from kinema.engine.maths import linalg

COUNT = 4000
SPECIAL = [0.0, -0.0, 1.0, -1.0, 4.0, -3.0, 0.5, -0.5, 5e-324, 1e-300, 1e300, -1e300, math.inf, -math.inf, math.nan]
NUMPY = {"asin": np.arcsin, "acos": np.arccos, "atan2": np.arctan2}


def even(low, high):
    return lambda rng: rng.uniform(low, high, COUNT)


def sizes(low, high, signs=(-1, 1)):
    return lambda rng: 10 ** rng.uniform(low, high, COUNT) * rng.choice(signs, COUNT)


def near_right_angles(rng):
    return rng.integers(-600_000, 600_000, COUNT) * (math.pi / 2)


def near_one(rng):
    return 1 - 10 ** rng.uniform(-16, 0, COUNT)


def precisely(formula):
    def reference(*arguments):
        with localcontext(prec=60):
            return float(formula(*map(Decimal, arguments)))

    return reference


REFERENCES = {
    "exp": precisely(Decimal.exp),
    "expm1": precisely(lambda x: x.exp() - 1),
    "log": precisely(Decimal.ln),
    "power": precisely(lambda x, y: (y * x.ln()).exp()),
    "hypot": precisely(lambda x, y: (x * x + y * y).sqrt()),
}
CASES = [
    *((name, 1, [x]) for name in ("sin", "cos") for x in (even(-7, 7), sizes(-12, 6))),
    ("tan", 2, [even(-7, 7)]),
    *((name, 2, [x]) for name in ("asin", "acos") for x in (even(-1, 1), sizes(-20, 0), near_one)),
    *(("atan2", 2, [x, x]) for x in (even(-1, 1), sizes(-100, 100))),
    *(("exp", 1, [x]) for x in (even(-2, 2), even(-745, 709))),
    *(("expm1", 2, [x]) for x in (even(-2, 2), sizes(-20, 2))),
    *(("log", 1, [x]) for x in (even(0.5, 2), sizes(-320, 308, [1]), near_one)),
    ("power", 1, [even(0, 3), even(-8, 8)]),
    ("power", 1, [sizes(-100, 100, [1]), even(-3, 3)]),
    *(("hypot", 1, [x, x]) for x in (even(-1, 1), sizes(-300, 300))),
]


@pytest.mark.parametrize(("name", "ulps", "draws"), CASES)
def test_a_function_is_accurate_and_has_the_same_bits_in_python_and_in_a_kernel(name, ulps, draws):
    rng, function = np.random.default_rng(0), getattr(portable, name)
    arrays = [draw(rng) for draw in draws]
    lists = [array.tolist() for array in arrays]
    expected = np.array(list(map(REFERENCES.get(name) or getattr(math, name), *lists)))
    assert (np.abs(function(*arrays) - expected) / np.spacing(np.abs(expected))).max() <= ulps
    assert function(*arrays).tobytes() == np.array(list(map(function, *lists))).tobytes()


def test_sines_and_cosines_keep_their_digits_where_they_cross_zero():
    angles = near_right_angles(np.random.default_rng(0))
    assert_allclose(portable.sincos(angles), (np.sin(angles), np.cos(angles)), rtol=1e-14)


def test_a_huge_angle_is_off_by_less_than_its_own_last_place():
    angles = sizes(6, 308)(np.random.default_rng(0))
    sines, cosines = portable.sincos(angles)
    assert (np.abs(sines - np.sin(angles)) <= np.spacing(np.abs(angles))).all()
    assert_allclose(sines**2 + cosines**2, 1, rtol=1e-15)


@pytest.mark.parametrize("name", sorted({name for name, _, _ in CASES}))
def test_zeros_infinities_and_nan_behave_as_in_c(name):
    values = [x for x in SPECIAL if abs(x) != 1e300 or name not in ("sin", "cos", "tan")]
    arrays = np.array(list(itertools.product(values, repeat=2 if name in ("atan2", "power", "hypot") else 1))).T
    with np.errstate(all="ignore"):
        expected = (NUMPY.get(name) or getattr(np, name))(*arrays)
    function, numbers = getattr(portable, name), ~np.isnan(expected)
    assert_allclose(function(*arrays), expected, rtol=5e-16)
    assert (np.signbit(function(*arrays)) == np.signbit(expected))[numbers].all()
    assert function(*arrays).tobytes() == np.array(list(map(function, *arrays.tolist()))).tobytes()


def test_arguments_broadcast_and_widen():
    assert portable.power([[1], [2]], np.arange(3)).tolist() == [[1, 1, 1], [1, 2, 4]]
    assert portable.sin(np.float32(0.1)) == portable.sin(np.full(9, 0.1, np.float32))[0] != portable.sin(0.1)
    assert (portable.hypot(2, 3, 6), portable.hypot(-2), portable.hypot()) == (7, 2, 0)
    assert portable.cos(np.zeros((0, 3))).shape == portable.sincos(np.zeros((0, 3)))[1].shape == (0, 3)
    assert portable.sincos(np.eye(3)[:, ::2].T)[0].tolist() == portable.sin([[1, 0, 0], [0, 0, 1]]).tolist()
    with pytest.raises(TypeError):
        portable.sin("1")


@pytest.mark.parametrize(
    "shapes",
    [((3,), (3,)), ((3,), (3, 5)), ((500, 3), (3,)), ((3, 3), (3, 500)), ((7, 1, 2, 9), (4, 9, 3)), ((4,), (6, 4, 2))],
)
def test_matmul_follows_numpy(shapes):
    a, b = map(np.random.default_rng(0).random, shapes)
    assert_allclose(portable.matmul(a, b), a @ b, rtol=1e-14, strict=True)
    with pytest.raises(ValueError, match="shapes"):
        portable.matmul(a[..., :1], b)


def test_a_dot_product_does_not_depend_on_how_many_are_taken_at_once():
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 500, 4))
    assert portable.dot(a, b).tolist() == list(map(portable.dot, a, b))


def test_solving_and_inverting():
    rng = np.random.default_rng(0)
    matrix, x = rng.uniform(-1, 1, (9, 9)) * (1 - np.eye(9)), rng.random(9)
    assert_allclose(linalg.solve(matrix, matrix @ x), x, atol=1e-12)
    assert_allclose(linalg.inverse(matrix) @ matrix, np.eye(9), atol=1e-12)
    with pytest.raises(ZeroDivisionError):
        linalg.inverse(np.ones((2, 2)))


@pytest.mark.parametrize("rank", range(4))
@pytest.mark.parametrize("scale", [1e-200, 1, 1e30])
def test_the_singular_value_decomposition(rank, scale):
    rng = np.random.default_rng(rank)
    matrices = rng.uniform(-1, 1, (300, 3, rank)) @ rng.uniform(-1, 1, (300, rank, 3))
    left, values, right = linalg.svd(matrices * scale)
    assert_allclose(values / scale, np.linalg.svd(matrices)[1], atol=1e-14)
    assert_allclose(left * values[:, None] / scale @ right, matrices, atol=1e-14)
    assert_allclose([left @ left.mT, right @ right.mT] - np.eye(3), 0, atol=1e-14)
    assert_allclose(linalg.determinant(matrices), np.linalg.det(matrices), atol=1e-14)
    assert_allclose(matrices @ linalg.pseudoinverse(matrices) @ matrices, matrices, atol=1e-10)
