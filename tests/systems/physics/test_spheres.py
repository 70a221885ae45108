import math

import numpy as np
import pytest
from hypothesis import given

import kinema as km
from tests.support import G, ball, position, seeds, spin, velocity


def floor(world, kind="plane", **surface):
    if kind == "plane":
        return world.spawn(km.Collider.plane(**surface))
    return world.spawn(km.Transform((0, -0.5, 0)), km.Collider.box((100, 1, 100), **surface))


def test_free_flight_is_a_parabola(world):
    thrown = ball(world, (0, 0, 0), velocity=(3, 10, 0))
    world.step(120)
    assert position(world, thrown) == pytest.approx((6, 20 - 2 * G, 0), abs=1e-9)


def test_damping_is_exponential(space):
    slowed = ball(space, (0, 0, 0), velocity=(1, 0, 0), angular_velocity=(0, 1, 0), damping=2, angular_damping=3)
    space.step(60)
    assert (velocity(space, slowed)[0], spin(space, slowed)[1]) == pytest.approx((math.exp(-2), math.exp(-3)))


@pytest.mark.parametrize("kind", ["plane", "box"])
@pytest.mark.parametrize("restitution", [0.3, 0.5, 0.8, 1])
@pytest.mark.parametrize("height", [0.5, 1.37, 2, 10])
def test_a_ball_rebounds_to_e_squared_of_its_height(world, kind, restitution, height):
    floor(world, kind)
    dropped = ball(world, (0, height + 0.1, 0), 0.1, restitution=restitution)
    while velocity(world, dropped)[1] <= 0:
        world.step()
        assert world.time < 3
    apex = position(world, dropped)[1] - 0.1 + velocity(world, dropped)[1] ** 2 / (2 * G)
    assert apex == pytest.approx(height * restitution**2, rel=0.03)


def test_a_perfectly_elastic_ball_neither_gains_nor_loses_height(world):
    floor(world)
    dropped = ball(world, (0, 1.5, 0), restitution=1)
    world.step(1800)
    assert position(world, dropped)[1] + velocity(world, dropped)[1] ** 2 / (2 * G) == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize("speed", [0.1, 2, 90])
def test_equal_balls_swap_velocities(space, speed):
    left = ball(space, (-0.51 - speed / 7, 0, 0), restitution=1, velocity=(speed, 0, 0))
    right = ball(space, (0.5, 0, 0), restitution=1, velocity=(-speed / 2, 0, 0))
    space.step(30)
    assert (velocity(space, left)[0], velocity(space, right)[0]) == pytest.approx((-speed / 2, speed), rel=1e-4)


@pytest.mark.parametrize("gap", [0, 0.001, 0.1])
def test_a_blow_passes_down_a_row(space, gap):
    row = [ball(space, (k * (1 + gap), 0, 0), restitution=1) for k in (2, 0, 3, 1)]
    striker = ball(space, (-1.3, 0, 0), restitution=1, velocity=(2, 0, 0))
    space.step(60)
    assert [velocity(space, b)[0] for b in (striker, *row)] == pytest.approx([0, 0, 0, 2, 0], abs=0.01)


@pytest.mark.parametrize("kind", ["plane", "box"])
@pytest.mark.parametrize("radius", [0.05, 0.5])
def test_a_sliding_ball_ends_up_rolling_at_five_sevenths(world, kind, radius):
    floor(world, kind, friction=0.2)
    slid = ball(world, (0, radius, 0), radius, friction=0.8, velocity=(7, 0, 0))
    world.step(15)
    assert velocity(world, slid)[0] == pytest.approx(7 - 0.4 * G * 0.25, rel=0.01)
    world.step(120)
    assert velocity(world, slid)[0] == pytest.approx(5, rel=0.003)
    assert spin(world, slid)[2] == pytest.approx(-5 / radius, rel=0.005)


def test_a_ball_rolls_down_a_slope_at_five_sevenths_of_g_sine(world):
    world.spawn(km.Transform(rotation=km.axis_angle((0, 0, 1), 0.3)), km.Collider.plane())
    rolled = ball(world, (-0.5 * math.sin(0.3), 0.5 * math.cos(0.3), 0))
    world.step(120)
    assert np.linalg.norm(velocity(world, rolled)) == pytest.approx(2 * 5 / 7 * G * math.sin(0.3), rel=0.01)


@given(seeds)
def test_collisions_conserve_momentum_and_gain_no_energy(seed):
    random, world = np.random.default_rng(seed), km.World(gravity=(0, 0, 0))
    starts = (np.indices((2, 2, 2)).reshape(3, -1).T - 0.5) * 1.4 + random.uniform(-0.15, 0.15, (8, 3))
    masses = random.uniform(0.5, 5, 8)
    balls = [
        ball(world, at, 0.5, random.random(), random.random(), mass=mass, velocity=-3 * at + random.normal(size=3))
        for at, mass in zip(starts, masses, strict=True)
    ]

    def totals():
        v, w = (np.array([read(world, b) for b in balls]) for read in (velocity, spin))
        return masses @ v, masses @ (v * v + 0.1 * w * w).sum(axis=1) / 2

    momentum, energy = totals()
    world.step(60)
    assert totals()[0] == pytest.approx(momentum, abs=1e-3)
    assert totals()[1] < energy


@pytest.mark.parametrize("restitution", [0, 0.6])
@pytest.mark.parametrize("start", [-2, -2.02, -2.045])
def test_a_glancing_blow_conserves_angular_momentum(space, restitution, start):
    balls = [ball(space, (start, 0.6, 0), 0.5, 1, restitution, velocity=(4, 0, 0)), ball(space, (0, 0, 0), 0.5, 1)]
    space.step(60)
    total = sum(np.cross(position(space, b), velocity(space, b)) + 0.1 * spin(space, b) for b in balls)
    assert abs(spin(space, balls[1])[2]) > 1
    assert total == pytest.approx((0, 0, -2.4), rel=0.01)


def test_a_fast_ball_passes_a_corner_untouched(space):
    space.spawn(km.Collider.box(1))
    fast = ball(space, (-2, 0.61, 0), 0.1, velocity=(200, 0, 0))
    space.step(2)
    assert velocity(space, fast) == pytest.approx((200, 0, 0))


def test_a_pile_settles_in_its_box_and_sleeps(world):
    floor(world)
    for x, z in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        world.spawn(km.Transform((x * 2.5, 2, z * 2.5)), km.Collider.box(4))
    balls = world.spawn_batch(125, km.RigidBody(angular_damping=2), km.Collider.sphere(0.1))
    grid = np.indices((4, 8, 4)).reshape(3, -1).T[:125] * 0.23 + (-0.35, 0.2, -0.35)
    balls[km.Transform].position = grid + world.rng.uniform(-0.01, 0.01, (125, 3))
    world.step(600)
    points = np.array(balls[km.Transform].position)
    distances = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(125)
    assert distances.min() > 0.195
    assert np.abs(points[:, [0, 2]]).max() < 0.405
    assert balls[km.RigidBody].sleeping.all()


def test_a_body_under_a_parent_falls_in_the_world(world):
    parent = world.spawn(km.Transform((1, 2, 3), km.axis_angle((1, 1, 0), 1), 2))
    child = world.spawn(km.RigidBody(), km.Collider.sphere(0.25), parent=parent)
    floor(world)
    world.step(120)
    assert position(world, child) == pytest.approx((1, 0.5, 3), abs=1e-3)


def test_a_slow_drifter_does_not_fall_asleep(space):
    drifter = ball(space, (0, 0, 0), velocity=(0.001, 0, 0))
    space.step(300)
    assert position(space, drifter)[0] == pytest.approx(0.005)
