"""Several cameras, view modes, lines and points, and meshes that change."""

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.support import front_camera, middle, unit, unlit

pytestmark = pytest.mark.usefixtures("gl")


@pytest.mark.parametrize("bloom", [0, 0.5])
def test_each_half_of_a_split_screen_is_that_cameras_own_picture(world, bloom):
    world.sky.bloom = bloom
    world.spawn(km.Mesh.plane(8))
    world.spawn(km.Transform((0, 1, 0)), km.Mesh.cube(), km.Material("tomato", emissive="red"))
    world.spawn(km.Transform((1, 1, 1)), km.Mesh.sphere(), km.Material("blue", opacity=0.5))
    cameras, alone = [], []
    for eye in ((4, 3, 5), (-3, 5, 1)):
        world.spawn(km.Transform.looking_at(eye, (0, 0, 0)), camera := km.Camera())
        cameras.append(camera)
        alone.append(km.render(world, (60, 80)))
    cameras[0].viewport, cameras[1].viewport = (0, 0, 0.5, 1), (0.5, 0, 0.5, 1)
    assert (km.render(world, (120, 80)) == np.hstack(alone)).all()


def test_a_picture_in_a_picture_has_its_place_its_layers_and_its_rays(world):
    front_camera(world, height=1)
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(1, viewport=(0.5, 0, 0.5, 0.25), layers=2))
    red = world.spawn(km.Mesh.quad(9), unlit("red"))
    blue = world.spawn(km.Transform((0, 0, -1)), km.Mesh.quad(9), unlit("blue"), km.Layers(2))
    expected = np.zeros((8, 8), bool)
    expected[:2, 4:] = True
    image = km.render(world, (8, 8))
    assert ((image[..., 2] == 255) == expected).all()
    assert ((image[..., 0] == 255) != expected).all()
    assert tuple(world.mouse_ray((960, 90)).origin) == approx((0, 0, 5))
    assert (world.pick((960, 90)).entity, world.pick((100, 600)).entity) == (blue, red)


def test_view_modes(world):
    camera, normal = world.get(front_camera(world), km.Camera), unit((0.5, -0.3, 1))
    world.spawn(km.Transform.looking_at((0, 0, 0), -normal), km.Mesh.quad(3), km.Material(opacity=0.5))
    camera.mode = "normals"
    assert middle(km.render(world)) == approx((normal + 1) * 127.5, abs=1)
    camera.mode = "uvs"
    assert middle(km.render(world, (65, 65))) == approx((127.5, 127.5, 0), abs=1)
    camera.mode = "depth"
    row = km.render(world, (65, 65), samples=1)[32, 20:45, 0]
    depths = 10 + np.arange(-12, 13) * 4 / 65 * normal[0] / normal[2]
    assert row == approx(255 * 10 / (10 + depths), abs=1)
    world.debug.mode = "wireframe"
    assert 0.003 < (km.render(world, samples=1)[..., 0] > 0).mean() < 0.02


@pytest.mark.parametrize(
    ("mode", "order"),
    [("triangle_strip", [0, 1, 3, 2]), ("triangle_fan", [0, 1, 2, 3]), ("triangles", [0, 1, 2, 0, 2, 3])],
)
def test_strips_and_fans_face_the_front(world, mode, order):
    front_camera(world, height=1)
    world.spawn(km.Mesh(km.Mesh.quad().positions[order], mode=mode), unlit())
    assert km.render(world, (8, 8)).min() == 255


@pytest.mark.parametrize(
    ("mode", "area"), [("points", 4 * 36), ("lines", 400), ("line_strip", 592), ("line_loop", 784)]
)
def test_lines_and_points_have_their_size_in_pixels(world, mode, area):
    front_camera(world, height=2)
    world.spawn(km.Mesh(km.Mesh.quad().positions, mode=mode), km.Material(line_width=4, point_size=6))
    assert km.render(world, (100, 100))[..., 0].sum() / 255 == approx(area, abs=2)


def test_a_line_that_passes_behind_the_camera_keeps_its_width(world):
    world.background = "black"
    world.spawn(km.Camera(90))
    world.debug.line((0, -1, -50), (0, -1, 50), width=8)
    image = km.render(world, (100, 100))[..., 0]
    assert image[55:].sum(axis=1) / 255 == approx(8, abs=0.3)
    assert image[:50].max() == 0


def test_a_mesh_edited_each_frame_keeps_its_buffers_and_rewinds(world):
    from kinema.engine.render.gl.renderer import shared_renderer

    front_camera(world)
    world.spawn(mesh := km.Mesh.quad(), other := unlit())
    world.spawn(km.Transform((-1.5, 0, 0)), km.Mesh.quad(), other)
    corners, snapshot = mesh.positions, world.snapshot()
    km.render(world, (40, 40))
    held = len(shared_renderer().submitter.geometries)
    for height in np.linspace(1, 3, 11):
        mesh.update(corners * (1, height, 1))
        assert km.render(world, (40, 40))[..., 0].sum() / 255 == approx(100 + 100 * height, abs=1)
    assert len(shared_renderer().submitter.geometries) <= held + 1
    with pytest.raises(ValueError, match="positions"):
        mesh.update(corners[:3])
    world.restore(snapshot)
    assert km.render(world, (40, 40))[..., 0].sum() / 255 == approx(200, abs=1)


def test_a_label_is_centred_in_front_and_shows_its_text_as_it_is(world):
    front_camera(world)
    world.spawn(km.Transform((0, 0, 3)), km.Mesh.quad(9), unlit("black"))
    images = []
    for text in ("%s {0} ##x", "\x1b[1m"):
        world.debug.clear()
        world.debug.label(text, (1, 1, 0), "red")
        images.append(km.render(world, (200, 200)))
        rows, columns = np.nonzero(images[-1][..., 0])
        assert ((rows.min() + rows.max()) / 2, (columns.min() + columns.max()) / 2) == approx((50, 150), abs=2)
    assert images[0][..., 1].max() == 0
