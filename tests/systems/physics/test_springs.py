import math

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.integrate import solve_ivp

import kinema as km
from tests.support import G, ball, box, position, seeds, velocity

ORDERS = {"explicit_euler": 1, "semi_implicit_euler": 1, "verlet": 2, "rk4": 4, "implicit_euler": 1, "newmark": 2}


def oscillator(integrator, substeps=0, stiffness=100, damping=0, dt=1 / 60):
    """One kilogram, a metre out from rest."""
    world = km.World(gravity=(0, 0, 0), fixed_dt=dt)
    world.physics.integrator, world.physics.spring_substeps = integrator, substeps
    mass = world.spawn(km.Transform((101, 0, 0)), km.RigidBody())
    world.spawn(km.Spring(world.spawn(km.Transform()), mass, stiffness, damping, rest_length=100))
    return world, mass


def energies(world, steps):
    return np.array([world.energy().total] + [world.step() or world.energy().total for _ in range(steps)])


@pytest.mark.parametrize("damping", [0, 1])
@pytest.mark.parametrize("integrator", km.INTEGRATORS)
def test_each_integrator_has_its_order(integrator, damping):
    errors, rate = [], math.sqrt(100 - damping**2 / 4)
    exact = math.exp(-damping / 4) * (math.cos(rate / 2) + damping / (2 * rate) * math.sin(rate / 2))
    for substeps in (4, 8):
        world, mass = oscillator(integrator, substeps, damping=damping)
        world.step(30)
        errors.append(abs(position(world, mass)[0] - 100 - exact))
    assert math.log2(errors[0] / errors[1]) == approx(ORDERS[integrator], abs=0.15)


@pytest.mark.parametrize(("integrator", "power"), [("explicit_euler", 1), ("implicit_euler", -1), ("newmark", 0)])
def test_each_step_multiplies_the_energy_by_a_power_of_one_plus_h2_w2(integrator, power):
    series = energies(oscillator(integrator, 1)[0], 40)
    assert series[1:] / series[:-1] == approx((1 + 100 / 60**2) ** power, rel=1e-7)


@pytest.mark.parametrize(("integrator", "swing"), [("semi_implicit_euler", 1 / 11), ("verlet", 1 / 144)])
def test_symplectic_integrators_keep_the_energy_bounded(integrator, swing):
    world, _ = oscillator(integrator, 1)
    world.step(3000)
    assert np.abs(energies(world, 100) / 50 - 1).max() == approx(swing, rel=0.02)


def test_the_integrator_can_be_switched_while_it_runs():
    world, _ = oscillator("newmark", 1)
    world.step(10)
    world.physics.integrator = "explicit_euler"
    world.step(10)
    assert world.energy().total == approx(50 * (1 + 100 / 60**2) ** 10)
    with pytest.raises(ValueError, match="rk4"):
        world.physics.integrator = "rk"


@pytest.mark.parametrize("stiffness", [1e2, 1e5, 1e8, 1e12])
def test_the_default_stays_stable_at_any_stiffness(space, stiffness):
    mass = space.spawn(km.Transform((1.001, 0, 0)), km.RigidBody())
    space.spawn(km.Spring(space.spawn(km.Transform()), mass, stiffness, rest_length=1))
    series = energies(space, 120)
    assert series.max() <= series[0] * 1.001


@pytest.mark.parametrize("integrator", ["verlet", "rk4", "newmark"])
def test_a_swinging_spring_follows_scipys_solution(world, integrator):
    world.physics.integrator, world.physics.spring_substeps = integrator, 16
    mass = world.spawn(km.Transform((1.2, -0.3, 0)), km.RigidBody(2, (0, 0, 1)))
    world.spawn(km.Spring(world.spawn(km.Transform()), mass, 60, 0.5, 1))

    def slope(time, state):
        line = state[:3] / np.linalg.norm(state[:3])
        tension = 60 * (np.linalg.norm(state[:3]) - 1) + 0.5 * state[3:] @ line
        return [*state[3:], *(-tension * line / 2 + (0, -G, 0))]

    world.step(120)
    expected = solve_ivp(slope, (0, 2), [1.2, -0.3, 0, 0, 0, 1], rtol=1e-10, atol=1e-10).y[:3, -1]
    assert position(world, mass) == approx(expected, abs=2e-4)


@given(seeds)
def test_a_free_network_keeps_its_momentum_and_energy(seed):
    random, world = np.random.default_rng(seed), km.World(gravity=(0, 0, 0))
    masses = [
        world.spawn(km.Transform(random.normal(0, 3, 3)), km.RigidBody(random.uniform(0.5, 3), random.normal(size=3)))
        for _ in range(5)
    ]
    for _ in range(7):
        a, b = random.choice(masses, 2, replace=False).tolist()
        world.spawn(km.Spring(a, b, random.uniform(5, 200), offset_a=random.normal(0, 0.1, 3)))
    energy, (linear, angular) = world.energy().total, world.momentum()
    world.step(60)
    assert tuple(world.momentum().linear) == approx(tuple(linear), abs=1e-9)
    assert tuple(world.momentum().angular) == approx(tuple(angular), abs=0.02)
    assert world.energy().total == approx(energy, rel=0.02)


def test_energy_and_momentum_have_their_formulas_and_change_nothing(world):
    box(world, (1, 2, 0), (1, 2, 3), mass=6, velocity=(0, 0, 4), angular_velocity=(2, 0, 0), force=(1, 0, 0))
    ball(world, (9, 9, 9), kinematic=True, velocity=(1, 0, 0))
    before, inertia = world.state_hash(), 6 * (4 + 9) / 12
    assert tuple(world.energy()) == approx((48 + inertia * 2, 12 * G, 0))
    assert np.array(world.momentum()) == approx(np.array([(0, 0, 24), (48 + 2 * inertia, -24, 0)]))
    assert world.state_hash() == before
    assert km.World().energy().total == 0


def test_a_hanging_mass_settles_sleeps_and_wakes_when_its_spring_changes(world):
    anchor, mass = world.spawn(km.Transform()), ball(world, (0, -1, 0), mass=2)
    spring = world.spawn(km.Spring(anchor, mass, 100, damping=20))
    world.step(300)
    assert position(world, mass)[1] == approx(-1 - 2 * G / 100, abs=1e-4)
    assert world.get(mass, km.RigidBody).sleeping
    world.get(anchor, km.Transform).position.y = 1
    world.step(300)
    assert position(world, mass)[1] == approx(-2 * G / 100, abs=1e-4)
    world.get(spring, km.Spring).stiffness = 200
    world.step(300)
    assert position(world, mass)[1] == approx(-2 * G / 200, abs=1e-4)
    world.despawn(anchor)
    world.step(60)
    assert velocity(world, mass)[1] == approx(-G)


def test_a_spring_off_centre_turns_a_box_until_it_hangs_by_that_corner(world):
    crate = box(world, (0, 0, 0), damping=2, angular_damping=2)
    world.spawn(km.Spring(world.spawn(km.Transform((0.5, 2, 0))), crate, 200, 5, offset_b=(0.5, 0.5, 0)))
    world.step(900)
    assert position(world, crate) == approx((0.5, 0.5 - G / 200 - math.sqrt(0.5), 0), abs=0.003)


@pytest.mark.parametrize("stiffness", [10, 100, 1000])
def test_a_ball_that_a_spring_pulls_to_the_floor_sleeps_there(world, stiffness):
    world.spawn(km.Collider.plane())
    mass = ball(world, (0, 2, 0))
    world.spawn(km.Spring(world.spawn(km.Transform((0, -0.2, 0))), mass, stiffness, rest_length=0))
    world.step(180)
    assert position(world, mass)[1] == approx(0.5, abs=0.02)
    assert world.get(mass, km.RigidBody).sleeping


def test_a_block_that_friction_holds_against_a_spring_sleeps_where_it_is(world):
    world.spawn(km.Collider.plane())
    block = box(world, (10.03, 0.5, 0))
    world.spawn(km.Spring(world.spawn(km.Transform((0, 0.5, 0))), block, 100, rest_length=10))
    world.step(120)
    assert position(world, block)[0] == approx(10.03, abs=0.001)
    assert world.get(block, km.RigidBody).sleeping


def test_a_block_on_ice_oscillates_as_a_free_one_does(world):
    world.spawn(km.Collider.plane(friction=0))
    block = box(world, (10.2, 0.5, 0))
    world.spawn(km.Spring(world.spawn(km.Transform((0, 0.5, 0))), block, 100, rest_length=10))
    path = np.array([world.step() or position(world, block)[0] - 10 for _ in range(600)])
    assert path == approx(0.2 * np.cos(10 * np.arange(1, 601) / 60), abs=0.01)


@pytest.mark.parametrize("integrator", km.INTEGRATORS)
@pytest.mark.parametrize("rest_length", [0, 1])
def test_ends_at_the_very_same_point_are_fine(space, integrator, rest_length):
    space.physics.integrator = integrator
    a, b = (space.spawn(km.RigidBody()) for _ in range(2))
    space.spawn(km.Spring(a, b, 50, 10, rest_length))
    space.step(180)
    assert np.linalg.norm(position(space, a) - position(space, b)) == approx(rest_length, abs=1e-3)


def test_an_unstable_spring_warns_once_and_the_rest_runs_on():
    world, mass = oscillator("explicit_euler", 1, stiffness=1e5)
    other = ball(world, (0, 9, 0), velocity=(1, 0, 0))
    with pytest.warns(km.SimulationWarning, match=rf"entities \d+ and {mass}.*explicit_euler.*100000") as caught:
        world.step(120)
    assert len(caught) == 1
    assert position(world, other)[0] == approx(2)
    assert np.isfinite(position(world, mass)).all()


def test_a_coil_is_drawn_from_end_to_end(space):
    a, b = space.spawn(km.Transform((1, 0, 0))), space.spawn(km.Transform((1, 0, 4)))
    space.spawn(km.Spring(a, b, 1), km.Mesh.cylinder(0.1))
    assert km.draw_list(space).instances[0, :3] @ (0, 0.5, 0, 1) == approx((1, 0, 4), abs=1e-5)


def test_bad_springs_are_refused(world):
    a, b = world.spawn(km.Transform()), world.spawn(km.Transform())
    for arguments, field in [
        ((a, a, 1), "b"),
        ((a, 99, 1), "b"),
        ((a, b, -1), "stiffness"),
        ((a, b, 1, 0, -1), "rest"),
    ]:
        with pytest.raises(ValueError, match=f"Spring.{field}"):
            world.spawn(km.Spring(*arguments))
    assert len(world) == 2


@pytest.mark.parametrize("integrator", km.INTEGRATORS)
def test_a_damped_body_settles_where_its_spring_bears_its_weight(world, integrator):
    world.physics.integrator = integrator
    weight = world.spawn(place := km.Transform((0, -1, 0)), km.RigidBody(mass=2, damping=8, can_sleep=False))
    world.spawn(km.Spring(world.spawn(km.Transform()), weight, stiffness=50))
    world.step(400)
    assert place.position.y == pytest.approx(-1 - 2 * 9.81 / 50, abs=1e-4)
