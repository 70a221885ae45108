import numpy as np
import pytest

import kinema as km


@pytest.fixture
def camera(world):
    """A metre is 100 pixels, and the origin lies at (640, 360)."""
    world.spawn(transform := km.Transform((0, 0, 10)), km.Camera.orthographic(7.2), km.OrbitCamera())
    return transform


def drag(world, start, end, paused=False):
    world.input.move_mouse(*start)
    world.input.press("mouse_left")
    world.advance(1 / 60, paused=paused)
    world.input.move_mouse(*end)
    world.advance(1 / 60, paused=paused)


@pytest.mark.parametrize("paused", [False, True])
def test_the_nearest_handle_follows_the_pointer_and_the_camera_stays(world, camera, paused):
    world.spawn(other := km.Transform((0.12, 0, 0)), km.Handle())
    world.spawn(place := km.Transform(), handle := km.Handle(high=(9, 1.5, 9)))
    drag(world, (643, 360), (743, 160), paused)
    assert np.allclose([place.position, other.position, camera.position], [(1, 1.5, 0), (0.12, 0, 0), (0, 0, 10)])
    assert handle.held
    world.input.release("mouse_left")
    world.step()
    drag(world, (300, 300), (400, 300))
    assert (handle.held, place.position.x, camera.position.x < -1) == (False, 1, True)


def test_a_handle_keeps_to_its_plane_and_may_go_while_held(world):
    world.spawn(km.Transform.looking_at((3, 4, 5), (0, 0, 0)), km.Camera())
    entity = world.spawn(place := km.Transform((1, 0, 1)), km.Handle(normal=(0, 1, 0)))
    drag(world, world.pixel_of((1, 0, 1)), world.pixel_of((-2, 0, 0.5)))
    assert np.allclose(place.position, (-2, 0, 0.5), atol=1e-4)
    world.despawn(entity)
    world.step()
    assert world.pixel_of((6, 8, 10)) is None


def test_a_drag_stays_in_the_view_where_it_began(world):
    world.spawn(km.Transform((0, 0, 10)), km.Camera.orthographic(7.2, viewport=(0, 0, 0.5, 1)))
    right = world.spawn(km.Transform((50, 0, 10)), km.Camera.orthographic(7.2, viewport=(0.5, 0, 0.5, 1)))
    world.spawn(place := km.Transform(), km.Handle())
    drag(world, (320, 360), (720, 360))
    assert np.allclose(place.position, (4, 0, 0))
    assert np.allclose(world.pixel_of((51, 1, 0), right), (1060, 260))
