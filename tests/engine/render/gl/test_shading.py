"""Pixels against the formulas of the textbooks."""

import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.support import front_camera, light_at_middle, linear, middle, sun, unit, unlit

pytestmark = pytest.mark.usefixtures("gl")

Z = np.array([0, 0, 1.0])


@pytest.fixture
def stage(world):
    front_camera(world)
    world.sky.ambient = 0
    return world


def solid(*rgba):
    return km.Texture(np.array([[rgba]], np.uint8))


@pytest.mark.parametrize("angle", [0.0, 0.3, 0.7])
@pytest.mark.parametrize("shading", ["phong", "blinn", "gouraud", "flat"])
def test_the_diffuse_and_specular_terms(stage, shading, angle):
    sun(stage, (math.sin(angle), 0, math.cos(angle)), 0.5)
    stage.spawn(km.Mesh.quad(), km.Material("red", shading, specular="lime", shininess=8))
    aligned = math.cos(angle if shading == "phong" else angle / 2)
    assert light_at_middle(stage) == approx((0.5 * math.cos(angle), 0.5 * aligned**8, 0), abs=0.005)


@pytest.mark.parametrize(("roughness", "metallic"), [(0.5, 0), (0.7, 1), (1, 0.5)])
def test_cook_torrance_head_on(stage, roughness, metallic):
    sun(stage, Z, 0.3)
    stage.spawn(km.Mesh.quad(), km.Material("white", roughness=roughness, metallic=metallic))
    fresnel, distribution = 0.04 + 0.96 * metallic, 1 / (math.pi * roughness**4)
    brdf = (1 - fresnel) * (1 - metallic) / math.pi + fresnel * distribution / 4
    assert light_at_middle(stage)[0] == approx(0.3 * math.pi * brdf, abs=0.005)


@pytest.mark.parametrize("bands", [2, 5])
def test_toon_shading_has_its_bands(stage, bands):
    sun(stage, Z, shadows=False)
    stage.spawn(km.Mesh.sphere(1.9), km.Material("white", "toon", bands=bands, specular="black"))
    levels = linear(np.unique(km.render(stage, (200, 200), samples=1)[..., 0]))
    assert levels == approx(np.arange(bands + 1) / bands, abs=0.006)


@pytest.mark.parametrize("distance", [0, -200])
def test_an_outline_has_its_width_in_pixels(world, distance):
    world.background = "black"
    world.spawn(km.Transform((0, 0, 10)), km.Camera())
    mesh = km.Mesh.sphere(0.25 * (10 - distance))
    world.spawn(km.Transform((0, 0, distance)), mesh, unlit("blue", outline=6, outline_color="red"))
    assert km.render(world, (200, 200))[100, :, 0].sum() / 255 == approx(12, abs=0.6)


@pytest.mark.parametrize("kind", [km.PointLight, km.SpotLight])
@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"attenuation": (1, 0.5, 0.25)}, 2 / (1 + 0.5 * 3 + 0.25 * 9)),
        ({"range": 4}, 2 / 9 * (1 - (3 / 4) ** 4) ** 2),
        ({"range": 2.9}, 0),
    ],
)
def test_attenuation(stage, kind, settings, expected):
    stage.spawn(km.Mesh.quad(), km.Material("white", "phong", roughness=1))
    stage.spawn(km.Transform((0, 0, 3)), kind(intensity=2, **settings))
    assert light_at_middle(stage)[0] == approx(expected, abs=0.004)


@pytest.mark.parametrize("degrees", [10, 23, 27, 31])
def test_a_spot_fades_between_its_cones(stage, degrees):
    stage.spawn(km.Mesh.quad(), km.Material("white", "phong", roughness=1))
    aimed = km.Transform((0, 0, 2), km.axis_angle((0, 1, 0), math.radians(degrees)))
    stage.spawn(aimed, km.SpotLight(intensity=2, inner_degrees=20, outer_degrees=30))
    here, inner, outer = np.cos(np.radians([degrees, 20, 30]))
    assert light_at_middle(stage)[0] == approx(0.5 * np.clip((here - outer) / (inner - outer), 0, 1) ** 2, abs=0.004)


def test_thirty_lights_of_all_kinds_add_up(stage):
    stage.spawn(km.Mesh.quad(), km.Material("white", "phong", roughness=1))
    for _ in range(10):
        stage.spawn(km.DirectionalLight(intensity=0.01))
        stage.spawn(km.Transform((0, 0, 1)), km.PointLight(intensity=0.02))
        stage.spawn(km.Transform((0, 0, 1)), km.SpotLight(intensity=0.04, shadows=True))
    assert light_at_middle(stage)[0] == approx(0.7, abs=0.006)


@pytest.mark.parametrize("outer", [50, 85])
def test_a_spot_casts_a_shadow_without_acne(stage, outer):
    stage.spawn(km.Transform((0, 0, 2)), light := km.SpotLight(intensity=3, inner_degrees=49, outer_degrees=outer))
    stage.spawn(km.Mesh.quad(100), km.Material(roughness=1))
    stage.spawn(km.Transform((0.75, 0, 1)), km.Mesh.quad(0.4))
    without = km.render(stage, (200, 200)).astype(int)
    light.shadows = True
    image = km.render(stage, (200, 200))
    columns = np.flatnonzero(image[100, :, 0] < 30)
    assert (columns.min(), columns.max()) == approx((155, 194), abs=1)
    assert np.abs(image - without)[:, :150].max() <= 1


@pytest.mark.parametrize("light", [km.DirectionalLight(), km.PointLight(intensity=20, shadows=True)])
def test_a_ball_has_no_acne(stage, light):
    light = stage.get(stage.spawn(km.Transform.looking_at((3, 2, 3), (0, 0, 0)), light), type(light))
    stage.spawn(km.Mesh.sphere(1.5), km.Material(roughness=1))
    stage.spawn(km.Transform((0, 0, -30)), km.Mesh.quad(1))
    stage.spawn(km.Transform((0, 0, -40)), km.Mesh.quad(20), unlit("black"))
    shadowed, light.shadows = km.render(stage).astype(int), False
    assert np.abs(shadowed - km.render(stage)).max() <= 4


def test_a_suns_shadow_stays_still_as_the_camera_moves(world):
    camera = world.get(front_camera(world, height=4), km.Transform)
    sun(world, (1, 0.3, 1))
    world.spawn(km.Mesh.quad(500))
    for x in (-200, 3, 200):
        world.spawn(km.Transform((x, 1, 3), km.axis_angle(Z, 0.4)), km.Mesh.quad(1))
    first = km.render(world, (200, 200), samples=1).astype(int)
    camera.position.x = 7 * 4 / 200
    assert first[..., 0].min() == 0
    assert np.abs(km.render(world, (200, 200), samples=1)[:, :-7] - first[:, 7:]).max() <= 3


@pytest.mark.parametrize(
    ("fog", "through"),
    [
        (km.Fog.linear(4, 12, "blue"), 0.25),
        (km.Fog.linear(11, 12, "blue"), 1),
        (km.Fog.exponential(0.05, "blue"), math.exp(-0.5)),
        (km.Fog.exponential(0.05, "blue", squared=True), math.exp(-0.25)),
    ],
)
def test_fog(world, fog, through):
    world.spawn(km.Transform((0, 0, 10)), km.Camera())
    world.spawn(km.Mesh.quad(), material := unlit("red"))
    world.sky.fog = fog
    assert light_at_middle(world) == approx((through, 0, 1 - through), abs=0.005)
    material.fog = False
    assert light_at_middle(world) == approx((1, 0, 0))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, (50 + 0.75 * 40, 0.75 * 100)),
        ({"blend": "alpha"}, (50 + 0.75 * 40, 0.75 * 100)),
        ({"blend": "additive"}, (50 + 40, 100)),
        ({"blend": "opaque"}, (200, 0)),
        ({"blend": "cutout", "cutoff": 0.2}, (200, 0)),
        ({"blend": "cutout", "cutoff": 0.3}, (40, 100)),
    ],
)
def test_blending(stage, settings, expected):
    stage.background = (40 / 255, 100 / 255, 0)
    stage.spawn(km.Mesh.quad(), unlit((200 / 255, 0, 0), opacity=0.25, **settings))
    image = km.render(stage)
    assert middle(image)[:2] == approx(expected, abs=1)
    assert (image[..., 3] == 255).all()


def test_vertex_colours_multiply_and_may_be_see_through(stage):
    quad = km.Mesh.quad()
    stage.spawn(km.Mesh(quad.positions, quad.indices, colors=[(1, 1, 0, 0.5)] * 4), unlit("cyan"))
    assert middle(km.render(stage)) == approx((0, 127.5, 0), abs=1)


def test_a_cutout_casts_the_shadow_of_its_holes(stage):
    sun(stage, (1, 0, 1))
    stage.spawn(km.Mesh.quad(100), km.Material("white", "phong", roughness=1))
    half = km.Texture([[(255, 255, 255, 255), (255, 255, 255, 0)]], filter="nearest")
    stage.spawn(km.Transform((6, 0, 5)), km.Mesh.quad(1), km.Material(texture=half, blend="cutout"))
    columns = np.flatnonzero(km.render(stage, (200, 200))[100, :, 0] < 100)
    assert (columns.min(), columns.max()) == approx((125, 149), abs=1)


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (1, -1, 1), (-1, 1, -1)])
def test_a_normal_map_tilts_along_the_uvs_even_when_mirrored_or_from_behind(stage, scale):
    bent, to_light = unit((0.4, 0.3, 0.8)), unit((2, 1, 3))
    sun(stage, to_light, 0.8)
    bumps = km.Texture([[bent / 2 + 0.5]])
    material = km.Material("white", "phong", roughness=1, normal_map=bumps, double_sided=True)
    stage.spawn(km.Transform(scale=scale), km.Mesh.quad(), material)
    # From behind, the whole normal is turned round.
    assert light_at_middle(stage)[0] == approx(0.8 * (bent * scale * scale[2]) @ to_light, abs=0.01)


@pytest.mark.parametrize(
    ("mapped", "plain"),
    [
        ({"roughness": 1, "roughness_map": solid(0, 153, 0)}, {"roughness": 0.6}),
        ({"metallic": 1, "metallic_map": solid(0, 0, 153)}, {"metallic": 0.6}),
        ({"emissive": "white", "emissive_map": solid(0, 153, 0)}, {"emissive": (0, 0.6, 0)}),
        (
            {"shading": "phong", "specular": "white", "specular_map": solid(153, 0, 0)},
            {"shading": "phong", "specular": (0.6, 0, 0)},
        ),
    ],
)
def test_an_even_map_is_like_its_value(stage, mapped, plain):
    sun(stage, (1, 1, 2), 0.6)
    ball, images = stage.spawn(km.Mesh.sphere(1.8)), []
    for settings in (mapped, plain, {}):
        stage.add(ball, km.Material("tan", **settings))
        images.append(km.render(stage, (64, 64)).astype(int))
    assert np.abs(images[0] - images[1]).max() <= 2 < 10 < np.abs(images[0] - images[2]).max()


def test_occlusion_dims_only_the_light_from_all_around(stage):
    sun(stage, Z, 0.2)
    stage.sky.environment = km.Environment.panorama(np.full((4, 8, 3), 0.5))
    stage.spawn(km.Mesh.quad(), km.Material("white", "phong", roughness=1, occlusion_map=solid(102, 255, 255)))
    assert light_at_middle(stage)[0] == approx(0.2 + 0.4 * 0.5, abs=0.006)


@pytest.mark.parametrize("parallax", ["simple", "steep"])
def test_parallax_shows_a_sunken_floor_where_the_line_of_sight_meets_it(world, parallax):
    world.spawn(km.Transform.looking_at((3, 0, 4), (0, 0, 0)), km.Camera.orthographic(1))
    ramp = km.Texture(np.linspace(0, 1, 256)[None])
    relief = {"height_map": solid(51, 51, 51), "height_scale": 0.25, "parallax": parallax}
    world.spawn(km.Mesh.quad(), unlit(texture=ramp, **relief))
    assert middle(km.render(world, (65, 65)))[0] / 255 == approx(0.5 - 0.8 * 0.25 * 3 / 4, abs=0.01)


def test_only_steep_parallax_lets_a_ridge_hide_what_is_behind_it(world):
    world.spawn(km.Transform.looking_at((4, 0, 4), (0, 0, 0)), km.Camera.orthographic(1))
    u = np.linspace(0, 1, 256)[None]
    ridge = km.Texture(np.abs(u - 0.37) < 0.05)
    world.spawn(km.Mesh.quad(), material := unlit(texture=ridge, height_map=ridge, height_scale=0.3))
    assert middle(km.render(world, (65, 65)))[0] > 100
    material.parallax = "simple"
    assert middle(km.render(world, (65, 65)))[0] == 0


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"tone_mapping": "reinhard"}, 3 / 4),
        ({"exposure": 0.1}, 0.3),
        ({"tone_mapping": "filmic"}, 1.8 * (2.51 * 1.8 + 0.03) / (1.8 * (2.43 * 1.8 + 0.59) + 0.14)),
    ],
)
def test_tone_mapping(stage, settings, expected):
    stage.spawn(km.Mesh.quad(), unlit("black", emissive="white", emissive_strength=3))
    stage.sky.assign(km.Sky(**settings))
    assert light_at_middle(stage)[0] == approx(expected, abs=0.008)


def test_only_light_past_the_threshold_blooms(stage):
    stage.spawn(km.Mesh.quad(0.5), material := unlit("black", emissive="red"))
    plain, stage.sky.bloom = km.render(stage, (128, 128)).astype(int), 0.5
    assert np.abs(km.render(stage, (128, 128)) - plain).max() <= 1
    material.emissive_strength = 5
    glow = km.render(stage, (128, 128))[64, :, 0].astype(int)
    assert glow[75] > glow[85] > glow[100] > 0
    assert np.abs(glow - glow[::-1]).max() <= 2


@pytest.mark.parametrize("shading", ["pbr", "phong", "gouraud", "toon"])
def test_the_ambient_and_diffuse_shares_each_scale_their_own_term(stage, shading):
    light = stage.get(sun(stage, (0.2, 0, 1), 0.4, shadows=False), km.DirectionalLight)
    stage.spawn(km.Mesh.quad(), material := km.Material("red", shading, roughness=0.7))
    direct = light_at_middle(stage)
    light.intensity, stage.sky.ambient = 0, 0.4
    around = light_at_middle(stage)
    light.intensity, material.ambient, material.diffuse = 0.4, 0.25, 0.5
    # A red surface scatters no green, so that channel holds the highlight alone.
    highlight = direct[1]
    assert light_at_middle(stage) == approx(0.25 * around + 0.5 * (direct - highlight) + highlight, abs=0.006)


@pytest.mark.parametrize(
    ("sort", "writes_depth", "expected"),
    [(True, False, (128, 0, 64)), (True, True, (128, 0, 64)), (False, False, (64, 0, 128)), (False, True, (128, 0, 0))],
)
def test_blending_out_of_order_and_with_depth_writes(stage, sort, writes_depth, expected):
    stage.rendering.sort_transparent = sort
    for z, color in ((1, "red"), (0, "blue")):
        stage.spawn(km.Transform((0, 0, z)), km.Mesh.quad(), unlit(color, opacity=0.5, writes_depth=writes_depth))
    assert middle(km.render(stage, (9, 9), samples=1)) == approx(expected, abs=1)


def test_without_instancing_the_picture_is_the_same(stage):
    sun(stage, (1, 1, 2))
    cubes = stage.spawn_batch(20, km.Mesh.cube(0.5), km.Tint())
    cubes[km.Transform].position = stage.rng.uniform(-1.5, 1.5, (20, 3))
    cubes[km.Tint].color = stage.rng.random((20, 3))
    together, calls = km.render(stage, (64, 64)), stage.stats.draw_calls
    stage.rendering.instancing = False
    assert (km.render(stage, (64, 64)) == together).all()
    assert (calls, stage.stats.draw_calls) == (2, 40)
