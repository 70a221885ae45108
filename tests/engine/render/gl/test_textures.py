import numpy as np
import pytest
from PIL import Image
from pytest import approx

import kinema as km
from tests.support import front_camera, linear, unlit

pytestmark = pytest.mark.usefixtures("gl")


def shown(texture, size, mesh=None):
    world = km.World()
    front_camera(world, height=1)
    world.spawn(mesh or km.Mesh.quad((size[0] / size[1], 1)), unlit(texture=texture))
    return km.render(world, size, samples=1)[..., 0]


def test_nearest_keeps_steps_and_linear_blends_light():
    texture = km.Texture([[0, 255]], wrap="clamp")
    assert shown(texture.using(filter="nearest"), (8, 1))[0].tolist() == [0] * 4 + [255] * 4
    assert linear(shown(texture, (8, 1))[0]) == approx([0, 0, 1 / 8, 3 / 8, 5 / 8, 7 / 8, 1, 1], abs=0.04)


def test_mipmaps_average_what_a_plain_filter_aliases():
    noise = km.Texture(np.random.default_rng(0).random((256, 256)) < 0.5)
    assert shown(noise, (9, 9)).std() < 6 < 30 < shown(noise.using(filter="linear"), (9, 9)).std()


def test_anisotropic_filtering_keeps_stripes_that_mipmaps_blur():
    stripes = km.Texture(np.tile(np.arange(64) // 4 % 2 == 0, (512, 1)))
    assert shown(stripes, (64, 64)).std() < 10 < 70 < shown(stripes.using(filter="anisotropic"), (64, 64)).std()


@pytest.mark.parametrize(("wrap", "row"), [("repeat", [0, 1, 0, 1]), ("mirror", [0, 1, 1, 0]), ("clamp", [0, 1, 1, 1])])
def test_wrapping(wrap, row):
    assert (shown(km.Texture([[0, 255]], filter="nearest", wrap=wrap, scale=2), (4, 1))[0] // 255).tolist() == row


def test_uvs_can_be_moved_turned_and_taken_from_the_second_set():
    pixels, quad = np.arange(16).reshape(4, 4) * 16, km.Mesh.quad()
    texture = km.Texture(pixels, filter="nearest")
    assert shown(texture.using(offset=(0.25, 0)), (4, 4)) == approx(np.roll(pixels, -1, axis=1), abs=1)
    assert shown(texture.using(rotation=np.pi / 2), (4, 4)) == approx(np.rot90(pixels, -1), abs=1)
    mesh = km.Mesh(quad.positions, quad.indices, uvs=quad.uvs, uvs2=1 - quad.uvs)
    assert shown(texture.using(uv_set=1), (4, 4), mesh) == approx(pixels[::-1, ::-1], abs=1)


def test_a_pillow_image_is_a_texture():
    assert km.Texture(Image.new("P", (3, 2), "red")).pixels.tolist() == [[[255, 0, 0, 255]] * 3] * 2


def test_a_live_texture_is_updated_alone():
    first, second = km.Texture.blank(2), km.Texture.blank(2)
    variant = first.using(filter="nearest")
    assert shown(variant, (2, 2)).max() == 0
    first.update(np.full((3, 5), 200))
    assert shown(variant, (2, 2)).min() == 200
    assert shown(second.using(filter="nearest"), (2, 2)).max() == 0
    with pytest.raises(ValueError, match="pixels"):
        first.update([[np.nan]])
    assert first.size == (5, 3)
    with pytest.raises(ValueError, match="live=True"):
        km.Texture([[0]]).update([[1]])


def test_a_camera_draws_into_a_texture_in_the_same_frame(world):
    front_camera(world, height=1)
    screen = km.Texture.blank((8, 8))
    world.spawn(km.Mesh.quad(), unlit(texture=screen))
    world.spawn(km.Transform((50, 0, 5)), km.Camera.orthographic(2, target=screen))
    world.spawn(km.Transform((50.5, 0.5, 0)), km.Mesh.quad(), unlit("#c86432"))
    expected = np.zeros((8, 8, 3))
    expected[:4, 4:] = 200, 100, 50
    assert km.render(world, (8, 8))[..., :3] == approx(expected, abs=1)
    assert screen.pixels[..., :3] == approx(expected, abs=1)
    with pytest.raises(ValueError, match=r"Camera\.target"):
        km.Camera(target=km.Texture([[0]]))


def test_an_impostor_looks_like_its_mesh_from_all_around(world):
    cube = km.Mesh.cube((2, 1, 0.5))
    mesh = km.Mesh(cube.positions + np.array((0.5, 0.5, 0)), cube.indices, colors=np.abs(cube.normals))
    real = world.spawn(mesh, unlit())
    fake = world.spawn(*km.impostor(mesh, unlit(), views=8), km.Layers(2))
    world.get(fake, km.Transform).rotation = world.get(real, km.Transform).rotation = km.axis_angle(
        (0, 1, 0), np.pi / 4
    )
    for eye in ((0, 0, 9), (6, 0, 6), (-9, 0, 0)):
        world.spawn(km.Transform.looking_at(eye, (0, 0, 0)), camera := km.Camera.orthographic(4))
        expected, camera.layers = km.render(world, (128, 128)).astype(int), 2
        assert (np.abs(km.render(world, (128, 128)) - expected).max(axis=2) > 60).mean() < 0.015
        assert (expected.max(axis=2, where=[True] * 3 + [False], initial=0) > 200).mean() > 0.025


@pytest.mark.parametrize(("axial", "height"), [(False, 40), (True, 40 * 0.6)])
def test_a_billboard_faces_the_camera(world, axial, height):
    world.background = "black"
    world.spawn(km.Transform.looking_at((-3, 4, 0), (0, 0, 0)), km.Camera.orthographic(4))
    world.spawn(km.Transform(scale=(1, 2, 1)), km.Mesh.quad(), unlit(), km.Billboard(axial))
    image = km.render(world, (80, 80))
    assert (image[40, :, 0].sum() / 255, image[:, 40, 0].sum() / 255) == approx((20, height), abs=0.5)
    assert tuple(world.pick().normal) == approx((-1, 0, 0) if axial else (-0.6, 0.8, 0), abs=1e-5)


@pytest.mark.parametrize(("side", "grey"), [(16, 0), (8, 100), (4, 200), (1, 200)])
def test_given_mipmaps_are_chosen_by_the_size_on_screen(side, grey):
    texture = km.Texture(np.zeros((16, 16)), mipmaps=[np.full((8, 8), 100), np.full((4, 4), 200)])
    assert shown(texture, (side, side)) == approx(np.full((side, side), grey), abs=1)
    assert not shown(texture.using(filter="linear"), (side, side)).any()
    assert not shown(km.Texture(texture.pixels), (side, side)).any()


def test_a_given_mipmap_has_its_top_row_first():
    level = np.array([[0, 80], [160, 240]])
    assert shown(km.Texture(np.zeros((4, 4)), mipmaps=[level]), (2, 2)) == approx(level, abs=1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"mipmaps": [np.zeros((2, 2))]}, r"mipmaps\[0\] must be 2x1 pixels, not 2x2"),
        ({"mipmaps": [np.zeros((1, 2)), [[0]], [[0]]]}, "room for 2"),
        ({"mipmaps": True}, "a list of images"),
        ({"mipmaps": [np.zeros((1, 2))], "live": True}, "live texture"),
    ],
)
def test_mipmaps_that_do_not_fit_are_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        km.Texture(np.zeros((2, 5)), **keywords)
