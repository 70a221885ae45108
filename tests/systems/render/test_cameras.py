import numpy as np
import pytest
from hypothesis import given
from pyglm import glm

import kinema as km
from kinema.systems.render.camera_controls import RADIANS_PER_PIXEL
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


def test_an_arcball_keeps_the_grabbed_point_under_the_pointer_and_goes_over_the_top(world):
    camera = world.get(
        world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(2), km.ArcballCamera()), km.Transform
    )
    world.spawn(km.Mesh.sphere(1))
    world.input.move_mouse(700, 300)
    world.step()
    grabbed = world.pick().point
    world.input.press("mouse_left")
    for pixel in ((600, 420), (500, 200), (760, 560)):
        world.input.move_mouse(*pixel)
        world.step()
        assert tuple(world.pick().point) == pytest.approx(tuple(grabbed), abs=0.01)
    for _ in range(2):
        world.input.release("mouse_left")
        world.input.move_mouse(640, 105)
        world.step()
        world.input.press("mouse_left")
        world.input.move_mouse(640, 360 + 125)
        world.step()
    assert camera.up.y < -0.5


def test_only_the_camera_under_the_pointer_is_controlled(world):
    left, right = (
        world.get(
            world.spawn(km.Transform((0, 0, 5)), km.Camera(viewport=(x, 0, 0.5, 1)), km.OrbitCamera()), km.Transform
        )
        for x in (0, 0.5)
    )
    world.input.move_mouse(1000, 300)
    world.input.scroll(1)
    world.step()
    assert left.position.z == 5 > right.position.z


def test_a_cameras_matrices_are_those_of_glm(world):
    world.input.window_size = (800, 400)
    world.spawn(km.Transform.looking_at((1, 2, 3), (0, 1, 0)), km.Camera(50, 0.5, 20))
    inset = world.spawn(km.Camera.orthographic(4, 1, 9, viewport=(0, 0, 0.25, 1)))
    feed = world.spawn(km.Camera(90, 1, 3, target=km.Texture.blank((30, 10))))
    assert np.allclose(world.view_matrix(), glm.lookAt((1, 2, 3), (0, 1, 0), (0, 1, 0)), atol=1e-6)
    assert np.allclose(world.projection_matrix(), glm.perspective(glm.radians(50), 2, 0.5, 20))
    assert np.allclose(world.projection_matrix(inset), glm.ortho(-1, 1, -2, 2, 1, 9))
    assert np.allclose(world.projection_matrix(feed), glm.perspective(glm.radians(90), 3, 1, 3))


def test_in_view_leaves_out_what_is_culled_or_on_another_layer(world):
    camera = world.spawn(km.Camera(90, 1, 10, layers=1))
    places = [(0, 0, -10.4), (0, 0, -5), (0, 0, -10.6), (0, 0, 3), (0, 7, -5)]
    balls = [world.spawn(km.Transform(place), km.Mesh.sphere(0.5)) for place in places]
    world.spawn(km.Transform((0, 0, -5)), km.Mesh.cube(), km.Layers(2))
    before = world.state_hash()
    assert world.in_view() == balls[:2]
    assert world.state_hash() == before
    world.get(camera, km.Transform).look_at((0, 0, 1))
    assert world.in_view(camera) == [balls[3]]


def test_a_drag_stays_with_the_camera_that_it_began_in(world):
    left, right = km.Transform((0, 0, 5)), km.Transform((0, 0, 5))
    for x, transform in ((0, left), (0.5, right)):
        world.spawn(transform, km.Camera(viewport=(x, 0, 0.5, 1)), km.OrbitCamera())
    world.input.move_mouse(600, 300)
    world.input.press("mouse_left")
    for x in (660, 700):
        world.input.move_mouse(x, 300)
        world.step()
    assert np.arctan2(left.position.x, left.position.z) == pytest.approx(-100 * RADIANS_PER_PIXEL)
    assert right.position == (0, 0, 5)
    world.input.release("mouse_left")
    drag(world, "mouse_left", 50, 0)
    assert right.position.x < 0
