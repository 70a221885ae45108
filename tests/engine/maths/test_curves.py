import copy
import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.interpolate import BPoly, CubicHermiteSpline

import kinema as km

POINTS, TANGENTS = np.random.default_rng(0).normal(size=(2, 7, 3))
T = np.linspace(0, 1, 41)


@pytest.mark.parametrize("degree", [None, 1, 2, 3])
def test_bezier_curves_agree_with_scipy(degree):
    curve, step = km.Curve.bezier(POINTS, degree), degree or 6
    pieces = np.stack([POINTS[k : k + step + 1] for k in range(0, 6, step)], axis=1)
    theirs, t = BPoly(pieces, np.linspace(0, 1, 6 // step + 1)), T * 0.99 + 0.003
    assert curve.point(T) == approx(theirs(T))
    assert curve.velocity(t) == approx(theirs(t, 1))
    assert curve.tangent(t) == approx(theirs(t, 1) / np.linalg.norm(theirs(t, 1), axis=1, keepdims=True))


def test_a_hermite_curve_and_its_lengths_agree_with_scipy():
    curve, theirs = km.Curve.hermite(POINTS, TANGENTS), CubicHermiteSpline(np.arange(7), POINTS, TANGENTS)
    assert curve.point(T) == approx(theirs(6 * T))
    for share in (0.13, 0.6, 1):
        end = 6 * curve.t_at(share * curve.length)
        travelled = quad(lambda u: np.linalg.norm(theirs(u, 1)), 0, end, points=np.arange(end), limit=200)[0]
        assert travelled == approx(share * curve.length, rel=1e-6)


@pytest.mark.parametrize("alpha", [0, 0.5, 1])
def test_catmull_rom_is_the_pyramid_of_barry_and_goldman(alpha):
    curve = km.Curve.catmull_rom(POINTS, closed=True, alpha=alpha)
    for piece in range(7):
        level = POINTS[np.arange(piece - 1, piece + 3) % 7]
        knots = np.cumsum([0, *np.linalg.norm(np.diff(level, axis=0), axis=1) ** alpha])
        t = knots[1] + 0.3 * (knots[2] - knots[1])
        for spans in ([(0, 1), (1, 2), (2, 3)], [(0, 2), (1, 3)], [(1, 2)]):
            shares = [(t - knots[a]) / (knots[b] - knots[a]) for a, b in spans]
            level = [level[k] + share * (level[k + 1] - level[k]) for k, share in enumerate(shares)]
        assert curve.point((piece + 0.3) / 7) == approx(level[0])
    assert curve.point(-0.25) == approx(curve.point(0.75))


def test_the_speed_is_constant_even_where_control_points_bunch_or_repeat():
    line = np.array([0, 0, 0.1, 0.1, 0.1, 1, 10])[:, None] * (1, 0, 0)
    for curve in (km.Curve.bezier(line), km.Curve.bezier(line, 1), km.Curve.catmull_rom(line)):
        assert curve.spaced(101)[:, 0] == approx(np.linspace(0, 10, 101), abs=1e-8)
        assert curve.point_at([-1, 99])[:, 0] == approx([0, 10])
    assert km.Curve.bezier(line).tangent(0) == approx((1, 0, 0))
    assert km.Curve.catmull_rom([(1, 2, 3)] * 3).point_at(1) == approx((1, 2, 3))


def test_a_curve_cannot_change():
    given = POINTS.copy()
    curve = km.Curve.bezier(given)
    given += 1
    assert curve == km.Curve.bezier(POINTS) == pickle.loads(pickle.dumps(curve)) != km.Curve.bezier(POINTS, 3)
    assert copy.deepcopy(curve) is curve
    with pytest.raises(ValueError, match="read-only"):
        curve.controls[0] = 0
    with pytest.raises(AttributeError, match="cannot change"):
        curve.degree = 2


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: km.Curve.bezier([(0, 0, 0)]), "points"),
        (lambda: km.Curve.bezier(POINTS, 4), "points"),
        (lambda: km.Curve.bezier(np.zeros((50, 3))), "points"),
        (lambda: km.Curve.catmull_rom(np.zeros((10**6, 3))), "points"),
        (lambda: km.Curve.catmull_rom(POINTS, alpha=2), "alpha"),
        (lambda: km.Curve.hermite(POINTS, TANGENTS[1:]), "tangents"),
        (lambda: km.Curve.bezier(POINTS).point_at(math.nan), "distance"),
        (lambda: km.FollowPath(POINTS), "FollowPath.path"),
    ],
)
def test_bad_input_is_named(call, field):
    with pytest.raises(ValueError, match=field):
        call()


def test_the_distance_along_a_parabola_is_its_arc_length():
    curve, t = km.Curve.bezier([(0, 0, 0), (0.5, 0, 0), (1, 1, 0)]), np.linspace(0, 1, 23)
    assert np.allclose(curve.distance_at(t), t * np.hypot(1, 2 * t) / 2 + np.arcsinh(2 * t) / 4, atol=1e-9)
    assert curve.t_at(curve.distance_at(0.3)) == pytest.approx(0.3)
