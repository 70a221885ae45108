import itertools
import math

import numpy as np
import pytest
from pyglm import glm
from pytest import approx

import kinema as km
from tests.systems.physics.character.levels import KINDS, SKIN, Character, block, floor


def watch(world, target, **fields):
    camera = world.spawn(km.FollowCamera(target, **{"offset": (0, 0, 0), "pitch_degrees": 0, **fields}))
    return world.get(camera, km.Transform), world.get(camera, km.FollowCamera)


def test_it_is_in_place_before_any_step(world):
    eye, follow = watch(world, world.spawn(km.Transform((1, 2, 3))), distance=4, yaw_degrees=90, pitch_degrees=30)
    assert tuple(eye.position) == approx((1 + 4 * math.cos(math.pi / 6), 4, 3))
    assert tuple(world.pixel_of((1, 2, 3))) == approx((640, 360))
    assert tuple(follow.heading((0, 1))) == approx((-1, 0, 0), abs=1e-6)
    assert tuple(follow.heading(glm.vec2(0.5, 0))) == approx(tuple(eye.right / 2), abs=1e-6)


def test_it_trails_the_drawn_target_by_its_smoothing_at_uneven_frames(world):
    floor(world)
    hero = Character(world, walk=(6, 0, 0), acceleration=1e6, air_acceleration=1e6)
    eye, _ = watch(world, hero.entity, smoothing=0.1)
    world.step(120)
    for dt in np.random.default_rng(0).uniform(0.002, 0.05, 40):
        world.advance(dt)
        assert eye.position.x == approx(6 * (world.time - 1 / 60 - 0.1), abs=1e-4)


def test_snap_skips_the_smoothing_and_a_lost_target_leaves_it_be(world):
    target = world.spawn(km.Transform())
    eye, follow = watch(world, target)
    world.step()
    world.get(target, km.Transform).position.x = 100
    follow.snap()
    world.step()
    world.despawn(target)
    world.step()
    assert tuple(eye.position) == approx((100, 0, 6))
    with pytest.raises(ValueError, match=r"FollowCamera\.target"):
        watch(world, target)


def test_mouse_stick_and_wheel_turn_it(world):
    _, follow = watch(world, world.spawn(km.Transform()))
    world.input.move_mouse(700, 360)
    world.step()
    assert follow.yaw_degrees == 0
    world.input.press("mouse_right")
    world.input.move_mouse(800, 410)
    world.input.scroll(1)
    world.step()
    assert (follow.yaw_degrees, follow.pitch_degrees, follow.distance) == approx((-20, 10, 6 * 0.88))
    world.input.release("mouse_right")
    world.input.capture_mouse = True
    world.input.nudge_mouse(-100, 9000)
    world.step()
    assert (follow.yaw_degrees, follow.pitch_degrees) == approx((0, 85), abs=1e-4)
    world.input.move_stick("right_stick_x", 1)
    world.step(30)
    follow.sensitivity = 0
    world.step(30)
    assert follow.yaw_degrees == approx(-75, abs=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_it_comes_in_at_once_for_a_wall_and_eases_out(world, kind):
    eye, _ = watch(world, world.spawn(km.Transform(), km.Collider.sphere(1)), recovery=0.5)
    world.spawn(km.Transform((0, 0, 2)), km.Collider.box(1, trigger=True))
    world.step()
    assert eye.position.z == approx(6)
    wall = block(world, (0, 0, 3.5), (9, 9, 1), kind=kind)
    world.step()
    half = 0.1 * math.tan(math.radians(22.5))
    stop = 3 - math.hypot(0.1, half, half * 16 / 9) - SKIN
    assert eye.position.z == approx(stop)
    world.despawn(wall)
    world.step(30)
    assert eye.position.z == approx(6 - (6 - stop) / math.e)


@pytest.mark.parametrize("near", [0.1, 0.5])
def test_its_near_plane_stays_inside_a_room(world, near):
    random, size = np.random.default_rng(0), np.array((6, 2.4, 5))
    block(world, (0, 1.2, 0), size, kind="mesh")
    hero = Character(world)
    _, follow = watch(world, hero.entity, offset=(0.5, 1, 0), smoothing=0.3)
    world.get(follow.entity, km.Camera).near = near
    corners = [glm.vec4(x, y, -1, 1) for x, y in itertools.product((-1, 1), repeat=2)]
    for _ in range(60):
        hero.controller.walk = random.uniform(-9, 9, 3)
        hero.controller.jump()
        follow.yaw_degrees, follow.pitch_degrees = random.uniform(-180, 180), random.uniform(-85, 85)
        for _ in range(5):
            world.step()
            to_world = glm.inverse(world.projection_matrix() * world.view_matrix())
            points = np.array([to_world * corner for corner in corners])
            assert (np.abs(points[:, :3] / points[:, 3:] - (0, 1.2, 0)) < size / 2).all()
