import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.support import CUBE_CORNERS, ball, box, terrain


def drawn_lines(world):
    """The ends of every line that would be drawn."""
    drawn = km.draw_list(world)
    rows = [drawn.instances[c.first : c.first + c.count] for c in drawn.calls if c.geometry.corners == 2]
    rows = np.concatenate([np.zeros((0, 4, 4)), *rows])
    return np.stack([rows[:, :3, 3], rows[:, :3, 3] + rows[:, :3, 0]], 1)


def test_what_a_system_draws_lasts_until_it_runs_again(world):
    world.debug.line((0, 0, 0), (1, 0, 0))
    before = world.state_hash()
    world.debug.line((0, 0, 0), (2, 0, 0))
    assert world.state_hash() == before
    system = world.add_system(lambda w, dt: w.time < 0.1 and w.debug.line((0, 0, 0), (0, 1, 0)), "fixed")
    world.step(3)
    world.advance(1e-4)
    world.advance(1, paused=True)
    assert len(drawn_lines(world)) == 3
    system.enabled = False
    assert len(drawn_lines(world)) == 2
    system.enabled = True
    world.step(10)
    assert len(drawn_lines(world)) == 2
    world.debug.clear()
    assert len(drawn_lines(world)) == 0


def test_shapes_have_their_geometry_and_share_a_draw_call(world):
    world.debug.box((1, 2, 3), (2, 4, 6))
    assert sorted(np.linalg.norm(np.diff(drawn_lines(world), axis=1), axis=2).ravel()) == [2] * 4 + [4] * 4 + [6] * 4
    world.debug.axes(world.spawn(km.Transform()))
    world.debug.arrow((0, 0, 0), (0, 0, 0))
    world.debug.sphere((0, 0, 0))
    world.debug.grid(width=2)
    world.debug.path(np.eye(3))
    assert len(km.draw_list(world).calls) == 1
    world.debug.clear()
    world.debug.frustum(world.spawn(km.Camera(90, 1, 3)), aspect=2)
    corners = {tuple(corner) for corner in drawn_lines(world).reshape(-1, 3).round(4).tolist()}
    assert corners == {(2 * z * x, z * y, -z) for x in (-1, 1) for y in (-1, 1) for z in (1, 3)}


@pytest.mark.parametrize(
    "collider",
    [
        km.Collider.sphere(0.7),
        km.Collider.box((1, 2, 3)),
        km.Collider.capsule(0.3, 2),
        km.Collider.convex(CUBE_CORNERS),
    ],
)
def test_a_colliders_outline_lies_on_its_surface(world, collider):
    world.spawn(km.Transform((1, 2, 3), (1, 2, 3, 4), 1.5), collider)
    world.debug.colliders = True
    ends = drawn_lines(world).reshape(-1, 3)[::5]
    assert len(ends) >= 4
    for end in ends:
        outward = end - (1, 2, 3)
        assert world.overlap(km.Collider.sphere(0.002), end)
        assert not world.overlap(km.Collider.sphere(0.002), end + 0.05 * outward)


def test_meshes_and_planes_are_outlined_and_sleep_changes_the_colour(world):
    world.spawn(km.Collider.mesh(terrain(cells=2)))
    world.debug.colliders = True
    assert len(drawn_lines(world)) == 16
    world.spawn(km.Collider.plane())
    ball(world, (0, 0.5, 0))
    awake = km.draw_list(world).instances[:, 3]
    world.step(90)
    assert len(np.unique(np.vstack([awake, km.draw_list(world).instances[:, 3]]), axis=0)) == 3


@pytest.mark.parametrize(
    "floor", [km.Collider.plane(), km.Collider.box((9, 1e-3, 9)), km.Collider.convex(CUBE_CORNERS * (9, 1e-3, 9))]
)
def test_contacts_show_at_the_corners_and_the_broad_phase_around_the_body(world, floor):
    world.spawn(km.Transform.looking_at((2, 9, 1), (2, 0, 1), up=(0, 0, -1)), km.Camera.orthographic())
    world.spawn(floor)
    box(world, (2, 0.5, 1))
    world.step(20)
    world.debug.contacts = True
    drawn = km.draw_list(world)
    (discs,) = [call for call in drawn.calls if call.material_key.on_top and call.geometry.corners == 3]
    dots = drawn.instances[discs.first : discs.first + discs.count, :3, 3]
    # A dot comes towards the camera by its own width.
    lift = drawn.instances[discs.first, 0, 0]
    assert np.abs(dots - (2, lift, 1)) == approx(np.tile((0.5, 0, 0.5), (4, 1)), abs=0.01)
    world.debug.contacts, world.debug.broad_phase = False, True
    around = drawn_lines(world)[-12:].reshape(-1, 3) - (2, 0.5, 1)
    assert 0.5 < np.abs(around).min() <= np.abs(around).max() < 1


def test_bad_input_is_named(world):
    with pytest.raises(ValueError, match="end"):
        world.debug.line((0, 0, 0), (0, math.nan, 0))
    with pytest.raises(ValueError, match="length of text"):
        world.debug.label("x" * 10**6, (0, 0, 0))
    with pytest.raises(ValueError, match="wireframe"):
        world.debug.mode = "wire"
    with pytest.raises(AttributeError):
        world.debug.collider = True


@pytest.mark.parametrize("camera", [km.Camera, km.Camera.orthographic])
def test_a_dot_is_a_disc_of_its_width_on_the_surface_that_it_marks(gl, world, camera):
    world.spawn(km.Transform.looking_at((0, 5, 5), (0, 0, 0)), camera())
    world.spawn(km.Mesh.plane(100), km.Material("black", "unlit"))
    world.debug.points((1, 0, -1), "red", width=30)
    world.input.window_size = (400, 300)
    red = np.argwhere(km.render(world, (400, 300), samples=1)[..., 0] > 0)
    assert len(red) == approx(math.pi * 15**2, rel=0.05)
    assert red.mean(axis=0)[::-1] + 0.5 == approx(np.array(world.pixel_of((1, 0, -1))), abs=0.3)


def test_debug_draw_shows_only_to_cameras_on_its_layers(world):
    camera = km.Camera()
    world.spawn(km.Transform((0, 0, 5)), camera)
    for layers in (1, 2, 3):
        world.debug.line((0, 0, 0), (layers, 0, 0), layers=layers)
    for camera.layers, lengths in ((1, [1, 3]), (2, [2, 3]), (4, [])):
        assert drawn_lines(world)[:, 1, 0].tolist() == lengths
    with pytest.raises(ValueError, match="layers"):
        world.debug.label("lost", (0, 0, 0), layers=-1)


@pytest.mark.parametrize("camera", [km.Camera, km.Camera.orthographic])
def test_a_caption_keeps_its_place_in_the_viewport(gl, world, camera):
    world.background = "black"
    world.spawn(km.Transform.looking_at((3, 4, 5), (9, 0, 0)), camera(viewport=(0.5, 0, 0.5, 1)))
    world.debug.caption("H", (0.25, 0.8))
    rows, columns = np.nonzero(km.render(world, (200, 100))[..., 0] > 128)
    assert (columns.mean(), rows.mean()) == approx((125, 80), abs=1.5)


def test_a_debug_mesh_is_drawn_but_is_no_state(gl, world):
    world.background = "black"
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(4))
    before = world.state_hash()
    world.debug.mesh(km.Mesh.quad((2, 1)), "red", opacity=0.5)
    red = km.render(world, (40, 40), samples=1)[..., 0]
    assert (np.count_nonzero(red), red.max()) == approx((20 * 10, 128), abs=1)
    assert world.state_hash() == before
    with pytest.raises(ValueError, match="mesh must be a Mesh"):
        world.debug.mesh([(0, 0, 0)])
