import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.systems.physics.character.levels import HEIGHT, KINDS, RADIUS, SKIN, Character, G, block, floor


@pytest.mark.parametrize(("height", "gravity_scale", "rate"), [(1.2, 1, 60), (3, 2.5, 60), (0.5, 1, 240)])
def test_a_jump_is_the_parabola_that_reaches_its_height(height, gravity_scale, rate):
    world, g = km.World(fixed_dt=1 / rate), G * gravity_scale
    floor(world)
    hero, speed = Character(world, jump_height=height, gravity_scale=gravity_scale), math.sqrt(2 * g * height)
    hero.controller.jump()
    t = np.arange(1, math.ceil(2 * speed / g * rate)) / rate
    path, grounded = hero.go(len(t))
    assert path[:, 1] == approx(speed * t - g * t**2 / 2, abs=1e-9)
    assert not grounded.any()
    assert hero.go(1)[1][0]
    assert hero.controller.landing_speed == approx(speed, abs=g / rate)
    assert hero.go(1)[1][0]
    assert hero.controller.landing_speed == 0


@pytest.mark.parametrize(("late", "jumps"), [(0, True), (6, True), (8, False)])
def test_it_can_jump_for_a_moment_after_an_edge_but_only_once(world, late, jumps):
    block(world, (-4, -0.5, 0), (10, 1, 10))
    hero = Character(world, walk=(5, 0, 0), jump_buffer=0)
    while hero.controller.grounded:
        world.step()
    assert 1 < hero.feet[0] < 1 + RADIUS + 5 / 60
    world.step(late)
    for expected in (jumps, False):
        hero.controller.jump()
        world.step()
        assert hero.controller.jumped == expected


@pytest.mark.parametrize(("early", "jumps"), [(1, True), (7, True), (9, False)])
def test_a_jump_just_before_landing_waits_for_the_ground(world, early, jumps):
    floor(world)
    hero = Character(world, (0, G * (39.5 / 60) ** 2 / 2, 0), settle=40 - early)
    hero.controller.jump()
    assert hero.go(early)[1].tolist() == [False] * (early - 1) + [True]
    assert hero.go(40)[0][:, 1].max() == approx(1.2 * jumps, abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_it_bumps_its_head_and_falls_at_once(world, kind):
    floor(world), block(world, (0, 2.7, 0), (20, 1, 20), kind=kind)
    hero = Character(world, walk=(2, 0, 0), acceleration=1e6)
    hero.controller.jump()
    path, grounded = hero.go(40)
    clearance, top = 2.2 - HEIGHT - 2 * SKIN, path[:, 1].argmax()
    assert path[top, 1] == approx(clearance, abs=1e-6)
    assert grounded.argmax() - top == math.ceil(60 * math.sqrt(2 * clearance / G))
    assert np.diff(path[:, 0]) == approx(2 / 60)


def test_a_wall_does_not_slow_a_jump_along_it(world):
    floor(world), block(world, (1 + RADIUS + SKIN, 2, 0), (2, 4, 20))
    hero = Character(world, walk=(4, 0, 0))
    hero.controller.jump()
    assert hero.go(60)[0].max(axis=0) == approx((0, 1.2, 0), abs=1e-3)


def test_an_upward_velocity_launches_it(world):
    floor(world)
    hero = Character(world)
    hero.controller.velocity.y = 10
    hero.controller.jump_buffer = 0
    world.step()
    hero.controller.jump()
    assert hero.go(90)[0][:, 1].max() == approx(100 / (2 * G), abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("speed", [30, 1e3, 1e5])
def test_no_speed_takes_it_through_a_thin_wall_or_floor(world, kind, speed):
    block(world, (2, 0, 0), (6, 1e-3, 2), kind=kind), block(world, (3, 2, 0), (1e-3, 6, 2), kind=kind)
    hero = Character(world, (0, 2, 0), settle=0, walk=(speed, 0, 0), velocity=(speed, -speed, 0))
    path, _ = hero.go(30)
    assert path[-1] == approx((3 - 5e-4 - RADIUS - SKIN, 5e-4, 0), abs=1e-4)


@pytest.mark.parametrize("kind", [*KINDS, "plane"])
def test_one_that_starts_waist_deep_in_the_floor_comes_out_on_top(world, kind):
    floor(world) if kind == "plane" else block(world, (0, -0.05, 0), (9, 0.1, 9), kind=kind)
    hero = Character(world, (0.5, -HEIGHT / 2, 0.2), settle=10)
    assert hero.feet == approx((0.5, 0, 0.2), abs=1e-4)
