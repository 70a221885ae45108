import math

import numpy as np
import pytest
from pytest import approx

import kinema as km

ORDERS = {"explicit_euler": 1, "semi_implicit_euler": 1, "verlet": 2, "rk4": 4, "implicit_euler": 1, "newmark": 2}


def gravity(x, v):
    return -x / np.linalg.norm(x) ** 3


@pytest.mark.parametrize("integrator", km.INTEGRATORS)
def test_each_integrator_has_its_order_on_a_circular_orbit(integrator):
    ends = [km.integrate(gravity, (1, 0), (0, 1), 1 / steps, steps, integrator)[0][-1] for steps in (40, 80)]
    coarse, fine = (math.dist(end, (math.cos(1), math.sin(1))) for end in ends)
    assert math.log2(coarse / fine) == approx(ORDERS[integrator], abs=0.1)


@pytest.mark.parametrize("integrator", km.INTEGRATORS)
def test_a_damped_spring_moves_as_it_does_in_a_world(space, integrator):
    space.physics.integrator, space.physics.spring_substeps = integrator, 1
    mass = space.spawn(km.Transform((4, 0, 0)), km.RigidBody())
    space.spawn(km.Spring(space.spawn(km.Transform()), mass, 100, 2, rest_length=3))
    stretches = [space.step() or space.get(mass, km.Transform).position.x - 3 for _ in range(30)]
    positions, _ = km.integrate(lambda x, v: -100 * x - 2 * v, 1, 0, 1 / 60, 30, integrator)
    assert positions == approx([1, *stretches], abs=1e-5)


@pytest.mark.parametrize("integrator", ["verlet", "rk4", "newmark"])
def test_an_array_of_any_shape_falls_from_rest_on_a_parabola(integrator):
    rest, pull = np.zeros((4, 3)), np.arange(12).reshape(4, 3)
    positions, velocities = km.integrate(lambda x, v: pull, rest, rest, 0.5, 6, integrator)
    assert positions.shape == (7, 4, 3)
    assert positions[-1] == approx(pull * 3**2 / 2)
    assert velocities[-1] == approx(pull * 3)


@pytest.mark.parametrize("stiffness", [1, 1e4, 1e8])
def test_newmark_keeps_the_energy_of_a_stiff_spring(stiffness):
    x, v = km.integrate(lambda x, v: -stiffness * x, 1, 0, 0.1, 20, "newmark")
    assert x**2 + v**2 / stiffness == approx(1)


def test_a_blow_up_and_a_step_without_a_solution_end_in_nan():
    positions, _ = km.integrate(lambda x, v: -x, 1, 0, 10, 100)
    assert positions[1] == approx(1 - 10**2 / 2)
    assert np.isnan(positions[20:]).all()
    # x′ = 1 − h² / x′² has no positive root once h² exceeds 4/27.
    for dt, solved in ((0.38, True), (0.39, False)):
        positions, _ = km.integrate(lambda x, v: -(np.sqrt(x) ** -4), 1, 0, dt, 1, "implicit_euler")
        assert np.isfinite(positions[1]) == solved


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"acceleration": 3}, "acceleration must be a function"),
        ({"acceleration": lambda x, v: None}, "result of acceleration"),
        ({"position": (1, math.nan)}, "position"),
        ({"velocity": (0, 1, 0)}, "velocity must have the shape"),
        ({"dt": 0}, "dt"),
        ({"steps": -1}, "steps"),
        ({"steps": 10**12}, "steps"),
        ({"integrator": "rk"}, "rk4"),
        ({"position": np.ones(1001), "velocity": np.ones(1001), "integrator": "newmark"}, "at most 1000"),
    ],
)
def test_bad_arguments_are_named(change, words):
    with pytest.raises(ValueError, match=words):
        km.integrate(**{"acceleration": gravity, "position": (1, 0), "velocity": (0, 1), "dt": 0.1} | change)
