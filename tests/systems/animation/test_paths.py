import math

import numpy as np
import pytest
from pytest import approx

import kinema as km

LINE = km.Curve.bezier([(0, 0, 0), (0.1, 0, 0), (0.2, 0, 0), (4, 0, 0)])


@pytest.mark.parametrize(
    ("mode", "speed", "x", "heading"),
    [
        ("loop", 3, 3, 1),
        ("loop", 5, 1, 1),
        ("loop", -1, 3, -1),
        ("ping_pong", 5, 3, -1),
        ("ping_pong", 9, 1, 1),
        ("ping_pong", -1, 1, 1),
        ("ping_pong", 805, 3, -1),
        ("once", 5, 4, 1),
    ],
)
def test_where_it_is_after_a_second(world, mode, speed, x, heading):
    follower, transform = km.FollowPath(LINE, speed, mode), km.Transform()
    world.spawn(follower, transform)
    assert not follower.finished
    world.step(60)
    assert tuple(transform.position) == approx((x, 0, 0), abs=1e-6)
    assert (*transform.forward, *transform.up) == approx((heading, 0, 0, 0, 1, 0), abs=1e-6)
    assert follower.finished == (mode == "once")


def test_a_batch_circles_at_a_constant_speed_and_changes_tracks(world):
    angles = np.linspace(0, math.tau, 64, endpoint=False)
    ring = km.Curve.catmull_rom(np.stack([np.cos(angles), 0 * angles, np.sin(angles)], axis=1), closed=True)
    cars, speeds = world.spawn_batch(50, km.FollowPath(ring)), np.linspace(0, 20, 50)
    cars[km.FollowPath].speed = speeds
    snapshot = world.snapshot()
    world.step(30)
    x, _, z = np.asarray(cars[km.Transform].position).T
    assert x + 1j * z == approx(np.exp(0.5j * speeds), abs=1e-4)
    reached = world.state_hash()

    cars[km.FollowPath].path = [LINE, None] * 25
    world.step()
    assert np.asarray(cars[km.Transform].position)[::2, 2] == approx(0)
    world.restore(snapshot)
    world.step(30)
    assert world.state_hash() == reached


def test_facing_is_optional_and_survives_a_vertical_or_empty_path(world):
    fixed = world.spawn(km.FollowPath(LINE, face_forward=False))
    rocket = world.spawn(km.FollowPath(km.Curve.bezier([(0, 0, 0), (0, 5, 0)])))
    stuck = world.spawn(km.FollowPath(km.Curve.bezier([(1, 1, 1)] * 2)))
    world.step(5)
    assert tuple(world.get(fixed, km.Transform).forward) == (0, 0, -1)
    assert tuple(world.get(rocket, km.Transform).forward) == approx((0, 1, 0), abs=1e-6)
    assert tuple(world.get(stuck, km.Transform).position) == (1, 1, 1)
