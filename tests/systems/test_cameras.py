import numpy as np
import pytest
from hypothesis import given
from pyglm import glm

import kinema as km
from tests.support import seeds


def drag(world, button, x, y):
    world.input.press(button)
    world.input.move_mouse(*(world.input.mouse + glm.vec2(x, y)))
    world.step()
    world.input.release(button)


def test_an_orbit_camera_circles_zooms_and_pans(world):
    transform, orbit = km.Transform((1, 0, 5)), km.OrbitCamera((1, 0, 0))
    world.spawn(transform, orbit)
    drag(world, "mouse_left", 100, 5000)
    offset = transform.position - orbit.target
    assert glm.length(offset) == pytest.approx(5)
    assert offset.x < 0 < transform.up.y
    assert np.allclose(transform.forward, -offset / 5, atol=1e-5)
    world.input.scroll(2)
    world.step()
    assert glm.distance(transform.position, orbit.target) < 4
    before = world.mouse_ray().meets_plane(orbit.target, transform.forward)
    drag(world, "mouse_middle", 80, -40)
    assert np.allclose(world.mouse_ray().meets_plane(orbit.target, transform.forward), before, atol=1e-4)


def test_a_fly_camera_goes_where_it_looks_even_while_paused(world):
    world.spawn(transform := km.Transform(), km.FlyCamera(speed=2))
    drag(world, "mouse_right", 200, 0)
    world.input.press("w")
    world.advance(0.5, paused=True)
    assert transform.forward.x > 0.3
    assert np.allclose(transform.position, transform.forward, atol=1e-6)


@given(seeds)
def test_a_scene_without_a_camera_is_framed_at_any_scale(seed):
    random, world = np.random.default_rng(seed), km.World()
    size = 10 ** random.uniform(-3, 4)
    cubes = world.spawn_batch(5, km.Mesh.cube(size))
    cubes[km.Transform].position = centers = (random.normal(size=(5, 3)) + 9) * size
    view = km.draw_list(world, (int(random.integers(100, 900)), 400)).view
    clip = np.column_stack([centers, np.ones(5)]) @ view.matrix.T
    assert 0.1 < np.abs(clip[:, :2] / clip[:, 3:]).max() < 1
    assert np.abs(clip[:, 2] / clip[:, 3]).max() < 1
