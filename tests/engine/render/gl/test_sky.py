import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from kinema.engine.render.environment import panorama_directions
from tests.support import front_camera, light_at_middle, linear, unit, unlit

pytestmark = pytest.mark.usefixtures("gl")

COMPASS = km.Environment.panorama(panorama_directions(64) / 2 + 0.5)
"""Its light from a direction d is (d + 1) / 2."""


def look(world, direction, up=(0, 1, 0)):
    world.spawn(km.Transform.looking_at((0, 0, 0), direction, up), km.Camera(90))
    return km.render(world, (32, 32), samples=1)[..., :3]


def test_each_face_of_a_skybox_is_seen_upright_and_unmirrored(world):
    faces = np.random.default_rng(0).integers(0, 256, (6, 32, 32, 3))
    world.sky.environment = km.Environment.cube(*faces)
    views = [((1, 0, 0),), ((-1, 0, 0),), ((0, 1, 0), (0, 0, 1)), ((0, -1, 0), (0, 0, -1)), ((0, 0, -1),), ((0, 0, 1),)]
    for face, view in zip(faces, views, strict=True):
        assert np.abs(look(world, *view) - face).max() <= 2
        assert world.sky.environment.radiance(np.array(view[0])) in linear(face[15:17, 15:17]).astype(np.float16)


def test_a_panorama_has_its_middle_ahead_and_runs_to_the_right(world):
    image = np.zeros((32, 64, 3), np.uint8)
    image[:16, :, 0], image[:, 32:, 1] = 255, 255
    world.sky.environment = km.Environment.panorama(image)
    assert look(world, (0, 0, -1))[4::23, 4::23, :2].tolist() == [[[255, 0], [255, 255]], [[0, 0], [0, 255]]]


@pytest.mark.parametrize(("roughness", "metallic"), [(0, 0), (0.3, 1), (0.6, 0.5), (1, 1)])
def test_a_white_ball_vanishes_under_an_even_sky(world, roughness, metallic):
    front_camera(world)
    world.spawn(km.DirectionalLight(intensity=0))
    world.sky.environment = km.Environment.panorama(np.full((4, 8, 3), 0.5))
    world.spawn(km.Mesh.sphere(1.5), km.Material("white", roughness=roughness, metallic=metallic))
    darkest = 0.5 if metallic in (0, 1) else 0.5 * (1 - 0.48 * 0.5)
    light = linear(km.render(world, (64, 64))[..., :3])
    assert (light.min(), light.max()) == approx((darkest, 0.5), abs=0.006)


@pytest.fixture
def tilted(world):
    """A quad under the compass sky, lit by nothing else. Returns its normal and a function that gives its light."""
    front_camera(world)
    world.spawn(km.DirectionalLight(intensity=0))
    world.sky.environment, normal = COMPASS, unit((0.4, -0.3, 1))
    quad = world.spawn(km.Transform.looking_at((0, 0, 0), -normal), km.Mesh.quad())
    return normal, lambda material: world.add(quad, material) and light_at_middle(world)


def test_a_matte_surface_gets_two_thirds_of_a_linear_skys_slope(tilted):
    normal, light = tilted
    assert light(km.Material("white", "phong")) == approx(0.5 + normal / 3, abs=0.008)


def test_mirrors_and_polished_metal_show_the_reflected_direction(tilted):
    normal, light = tilted
    expected = (2 * normal[2] * normal - (0, 0, 1)) / 2 + 0.5
    assert light(unlit(reflection=1)) == approx(expected, abs=0.01)
    assert light(km.Material("white", metallic=1, roughness=0)) == approx(expected, abs=0.01)


def test_the_roughest_metal_blurs_the_sky_as_a_matte_surface_does(tilted):
    normal, light = tilted
    assert light(km.Material("white", metallic=1, roughness=1)) == approx(0.5 + normal / 3, abs=0.02)


def test_refraction_follows_snells_law(tilted):
    normal, light = tilted
    sine = math.sqrt(1 - normal[2] ** 2) / 1.5
    along = unit(np.array((0, 0, -1)) + normal[2] * normal)
    bent, mirrored = sine * along - math.sqrt(1 - sine**2) * normal, 2 * normal[2] * normal - (0, 0, 1)
    assert light(unlit(refraction=1, ior=1.5)) == approx((0.96 * bent + 0.04 * mirrored) / 2 + 0.5, abs=0.01)


def test_daylight_puts_its_sun_where_asked_and_fog_takes_its_horizon(world):
    world.sky.environment = km.Environment.daylight((1, 1, 0), horizon="#808080", glow="red")
    world.spawn(km.Transform.looking_at((0, 0, 0), (1, 1, 0)), km.Camera(90))
    assert np.argwhere(km.render(world, (33, 33))[..., 0] == 255).tolist() == [[16, 16]]
    world.sky.fog = km.Fog.linear(0, 1)
    world.spawn(km.Transform((0, 0, -3)), km.Mesh.quad(), unlit("blue"))
    assert look(world, (0, 0, -1))[16, 16] == approx((128, 128, 128), abs=4)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: km.Environment.cube(*[np.zeros((4, 4, 3))] * 5, np.zeros((4, 5, 3))), "back must be 4x4"),
        (lambda: km.Environment.panorama(np.full((2, 4, 3), np.nan)), "image"),
        (lambda: km.Environment.daylight((0, 0, 0)), "sun"),
        (lambda: km.Fog.linear(5, 5), "Fog.end"),
        (lambda: km.Fog.exponential(-1), "Fog.density"),
        (lambda: km.Sky(tone_mapping="film"), "filmic"),
    ],
)
def test_bad_values_are_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()
