import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.systems.physics.character.levels import KINDS, RADIUS, SKIN, Character, G, above_slope, block, floor, slope


def test_it_speeds_up_at_its_acceleration_and_turns_to_face_its_way(world):
    ground, hero = floor(world), Character(world, acceleration=6, turn_speed=3)
    path, grounded = hero.go(15, (3, 99, 0))
    assert tuple(hero.controller.velocity) == approx((1.5, 0, 0))
    assert hero.transform.forward.x == approx(math.sin(0.75))
    assert path[-1] == approx((6 * sum(range(16)) / 3600, 0, 0), abs=1e-9)
    assert grounded.all()
    assert (hero.controller.ground, tuple(hero.controller.ground_normal)) == (ground, (0, 1, 0))
    hero.go(30)
    assert tuple(hero.transform.forward) == approx((1, 0, 0), abs=1e-6)


@pytest.mark.parametrize("kind", [*KINDS, "plane"])
@pytest.mark.parametrize("degrees", [45, 20, -45])
def test_it_stands_on_a_slope_and_keeps_to_it_at_full_speed(world, kind, degrees):
    slope(world, degrees, kind)
    hero = Character(world, (0, above_slope(degrees), 0), acceleration=1e6)
    assert np.ptp(hero.go(30)[0], axis=0) == approx(0, abs=1e-9)
    path, grounded = hero.go(60, (8, 0, 1))
    assert grounded.all()
    assert path[-1, ::2] == approx((8, 1), abs=1e-4)
    assert path[:, 1] == approx(path[:, 0] * math.tan(math.radians(degrees)) + above_slope(degrees), abs=1e-4)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("walk", [(0, 0, 0), (5, 0, 0)])
def test_it_slides_down_a_steeper_slope_at_g_sin_theta(world, kind, walk):
    slope(world, 50, kind)
    hero = Character(world, (0, above_slope(50), 0), settle=0)
    path, grounded = hero.go(60, walk)
    assert not grounded.any()
    assert -path[-1, 0] / math.cos(math.radians(50)) == approx(G * math.sin(math.radians(50)) / 2, rel=0.02)


@pytest.mark.parametrize("kind", KINDS)
def test_it_can_neither_walk_nor_hop_up_a_steep_slope(world, kind):
    floor(world), slope(world, 50, kind)
    hero = Character(world, (-1, 0, 0))
    path, grounded = hero.go(60, (5, 0, 0))
    assert grounded.all()
    assert path[-20:] == approx(np.tile((-(RADIUS + SKIN) * math.tan(math.radians(25)), 0, 0), (20, 1)), abs=1e-4)
    assert max(hero.controller.jump() or hero.go(1)[0][0, 1] for _ in range(300)) < 1.2 + 1e-3


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("speed", [0.3, 2, 9])
@pytest.mark.parametrize(("rise", "climbs"), [(0.05, True), (0.2, True), (0.35, True), (0.36, False)])
def test_it_climbs_a_step_up_to_its_step_height(world, kind, speed, rise, climbs):
    floor(world), block(world, (5.5, rise / 2, 0), (10, rise, 10), kind=kind)
    path, grounded = Character(world, acceleration=1e6).go(round(54 / speed), (speed, 0, 0))
    assert grounded.all()
    assert path[-1] == approx((0.9, rise, 0) if climbs else (0.5 - RADIUS - SKIN, 0, 0), abs=2e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_it_keeps_to_stairs_both_ways_and_can_rest_on_them(world, kind):
    floor(world)
    for stair in range(8):
        block(world, (6 + 0.28 * stair, 0.2 * stair + 0.1, 0), (10, 0.2, 10), kind=kind)
    hero = Character(world, acceleration=1e6)
    assert hero.go(40, (3, 0, 1))[1].all()
    path, grounded = hero.go(20, (0, 0, 0))
    assert grounded.all()
    assert np.ptp(path, axis=0) == approx(0, abs=1e-9)
    for walk, end in (((3, 0, 0), (4, 1.6)), ((-6, 0, 0), (0, 0))):
        path, grounded = hero.go(40, walk)
        assert grounded.all()
        assert path[-1, :2] == approx(end, abs=2e-3)


def test_it_does_not_step_up_under_a_low_ceiling(world):
    floor(world), block(world, (3, 0.15, 0), (4, 0.3, 4)), block(world, (3, 2.3, 0), (4, 1, 4))
    path, _ = Character(world).go(90, (3, 0, 0))
    assert path[-1, 0] < 1
    assert path[:, 1].max() <= 0.1 + 1e-6
    assert np.ptp(path[-20:], axis=0) == approx(0, abs=1e-6)


def test_seams_between_triangles_and_tiles_are_not_felt(world):
    world.spawn(km.Collider.mesh(km.Mesh.height_field(np.zeros((120, 120)), 10)))
    for tile in range(12):
        block(world, (5.25 + tile / 2, -0.5, 0), (0.5, 1, 10))
        block(world, (tile - 1, 1, 1.5), (1, 2, 1), kind="mesh")
    path, grounded = Character(world, acceleration=1e6).go(120, (5, 0, 2))
    assert grounded.all()
    assert np.diff(path[:, 0]) == approx(5 / 60, abs=1e-5)
    assert path[-60:, 1:] == approx(np.tile((0, 1 - RADIUS - SKIN), (60, 1)), abs=1e-4)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("degrees", [30, 90, 150])
def test_it_comes_to_rest_in_a_corner(world, kind, degrees):
    floor(world)
    half = math.radians(degrees / 2)
    for side in (-1, 1):
        center = (5 + math.sin(half), 1, side * math.cos(half))
        block(world, center, (30, 4, 2), kind=kind, rotation=km.axis_angle((0, 1, 0), side * half))
    path, grounded = Character(world, (0, 0, 0.4)).go(240, (5, 0, 0.3))
    assert grounded.all()
    assert path[-1] == approx((5 - (RADIUS + SKIN) / math.sin(half), 0, 0), abs=1e-4)
    assert np.ptp(path[-60:], axis=0) == approx(0, abs=1e-7)


def test_a_groove_between_steep_slopes_is_ground(world):
    slope(world, 65), slope(world, -65)
    hero = Character(world, (0.2, 2, 0), settle=90)
    path, grounded = hero.go(30, (0, 0, 2))
    assert grounded.all()
    assert path[-1, :2] == approx((0, above_slope(65)), abs=2e-3)
    hero.controller.jump()
    assert hero.go(40)[0][:, 1].max() == approx(above_slope(65) + 1.2, abs=5e-3)


@pytest.mark.parametrize("collider", [km.Collider.sphere(4), km.Collider.capsule(4, 20)])
def test_it_walks_over_a_round_thing_until_that_is_too_steep(world, collider):
    world.spawn(km.Transform((0, -4, 0), km.axis_angle((1, 0, 0), math.pi / 2)), collider)
    path, grounded = Character(world).go(240, (1, 0, 0))
    x, y = path[grounded, 0], path[grounded, 1] + 4 + RADIUS + SKIN
    assert np.hypot(x, y) == approx(4 + RADIUS + SKIN, abs=1e-4)
    assert math.degrees(math.atan2(x[-1], y[-1])) == approx(46, abs=1.5)
    assert not grounded[-1]
