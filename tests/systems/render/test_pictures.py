import math

import numpy as np
import pytest

import kinema as km
from tests.support import front_camera, linear, middle, sun, unlit

pytestmark = pytest.mark.usefixtures("gl")
LIT = ("pbr", "phong", "gouraud", "flat", "toon")


def test_an_empty_world_is_its_background(world):
    world.background = "#123456"
    image = km.render(world, (33, 17))
    assert (image.shape, image.dtype) == ((17, 33, 4), np.uint8)
    assert (image == (0x12, 0x34, 0x56, 255)).all()


def test_every_unlit_colour_comes_out_exactly(world):
    front_camera(world, height=1)
    quads = world.spawn_batch(256, km.Mesh.quad(), unlit("white"), km.Tint())
    quads[km.Transform].position[:, 0] = np.arange(256) - 127.5
    colors = np.stack([np.arange(256), 255 - np.arange(256), np.arange(256) * 7 % 256], 1)
    quads[km.Tint].color = colors / 255
    assert (km.render(world, (256, 1))[0, :, :3] == colors).all()
    assert world.stats.draw_calls == 1


def test_perspective_puts_things_where_the_formula_does(world):
    world.background = "black"
    world.spawn(km.Camera(90))
    world.spawn(km.Transform((1, 1, -4)), km.Mesh.quad(1), unlit("white"))
    rows, columns = np.nonzero(km.render(world, (160, 80), samples=1)[..., 0])
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (25, 34, 85, 94)


@pytest.mark.parametrize("pixels", [6, 20, 150])
def test_a_sphere_is_round_at_every_level_of_detail(world, pixels):
    front_camera(world, height=400)
    world.spawn(km.Transform((0, 0, -200)), km.Mesh.sphere(pixels), unlit("white"))
    area = km.render(world, (400, 400))[..., 0].sum() / 255
    assert math.sqrt(area / math.pi) == pytest.approx(pixels, abs=0.5)


def test_antialiasing_softens_edges_and_can_be_switched_off(world):
    front_camera(world)
    world.spawn(km.Transform(rotation=km.axis_angle((0, 0, 1), 0.3)), km.Mesh.quad(2), unlit("white"))
    assert len(np.unique(km.render(world, samples=1)[..., 0])) == 2 < len(np.unique(km.render(world)[..., 0]))


def test_back_faces_are_culled_unless_double_sided(world):
    front_camera(world)
    world.spawn(km.Transform(rotation=(0, 1, 0, 0)), km.Mesh.quad(), material := unlit("white"))
    assert middle(km.render(world))[0] == 0
    material.double_sided = True
    assert middle(km.render(world))[0] == 255


def test_a_texture_is_upright_and_keeps_its_colours(world):
    front_camera(world, height=1)
    pixels = np.random.default_rng(0).integers(0, 256, (8, 8, 3))
    world.spawn(km.Mesh.quad(), unlit("white", texture=km.Texture(pixels)))
    assert np.abs(km.render(world, (8, 8), samples=1)[..., :3] - pixels).max() <= 1


@pytest.mark.parametrize("shading", ["phong", "gouraud", "flat"])
@pytest.mark.parametrize("angle", [0, 0.6, 1.2, 2])
def test_a_matte_surface_follows_lamberts_law(world, shading, angle):
    front_camera(world)
    sun(world, (math.sin(angle), 0, math.cos(angle)), intensity=0.8)
    world.spawn(km.Mesh.quad(), km.Material("white", shading, roughness=1))
    assert linear(middle(km.render(world))) == pytest.approx([0.8 * max(math.cos(angle), 0)] * 3, abs=0.008)


def test_a_point_light_follows_the_inverse_square(world):
    front_camera(world)
    world.sky.ambient = 0
    world.spawn(km.Mesh.quad(), km.Material("white", "phong", roughness=1))
    world.spawn(lamp := km.Transform(), km.PointLight(intensity=2))
    for distance in (2, 4):
        lamp.position.z = distance
        assert linear(middle(km.render(world)))[0] == pytest.approx(2 / distance**2, rel=0.02)


@pytest.mark.parametrize("shading", LIT)
@pytest.mark.parametrize("scale", [(2, 0.5, 1), (-2, 0.5, 1), (-2, -0.5, -1)])
def test_a_scaled_mesh_is_lit_like_one_that_was_built_that_way(shading, scale):
    sphere, images = km.Mesh.sphere(1), []
    built = km.Mesh(sphere.positions * np.abs(scale), sphere.indices, sphere.normals / np.abs(scale))
    for transform, mesh in (
        (km.Transform(scale=scale), km.Mesh(sphere.positions, sphere.indices, sphere.normals)),
        (km.Transform(), built),
    ):
        world = km.World()
        front_camera(world)
        sun(world, (1, 2, 2), shadows=False)
        world.spawn(transform, mesh, km.Material("gray", shading))
        images.append(km.render(world).astype(float))
    assert images[0][..., 0].max() > 100
    assert np.abs(images[0] - images[1]).mean() < 0.05


def test_transparent_layers_blend_in_order_and_hide_nothing(world):
    front_camera(world)
    world.spawn(km.Transform((0, 0, 2)), km.Mesh.quad(), unlit("red", opacity=0.5))
    world.spawn(km.Transform((0, 0, 0)), km.Mesh.quad(), unlit("blue"))
    world.spawn(km.Transform((0, 0, 1)), km.Mesh.cube(0.5), unlit("lime", opacity=0.5))
    assert middle(km.render(world)) == pytest.approx((127.5, 63.75, 63.75), abs=1)


def test_a_transparent_thing_writes_no_depth(world):
    front_camera(world)
    world.spawn(km.Mesh.cube(2), unlit("red", opacity=0.5))
    world.spawn(km.Transform((0, 0, 0.5)), km.Mesh.quad(), unlit("lime", opacity=0.5))
    assert middle(km.render(world))[1] == pytest.approx(127.5, abs=1)


@pytest.mark.parametrize("shading", LIT)
def test_a_shadow_falls_where_geometry_says_even_from_out_of_view(world, shading):
    front_camera(world)
    light = sun(world, (1, 0, 1))
    world.spawn(km.Mesh.quad(100), km.Material("white", shading, roughness=1))
    world.spawn(km.Transform((6, 0, 5)), km.Mesh.quad(1))
    image = km.render(world, (200, 200))[..., 0]
    rows, columns = np.nonzero(image < 100)
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == pytest.approx((75, 124, 125, 174), abs=1)
    assert np.ptp(image[:, :120]) <= 2
    world.get(light, km.DirectionalLight).shadows = False
    assert km.render(world, (200, 200))[..., 0].min() > 100


def test_a_shadows_edge_is_filtered(world):
    front_camera(world, height=0.2)
    sun(world, (1, 0, 1))
    world.spawn(km.Mesh.quad(100))
    world.spawn(km.Transform((25, 0, 5)), km.Mesh.quad(40))
    assert len(np.unique(km.render(world, (200, 200), samples=1)[100, :, 0])) > 10


def test_a_lamp_casts_a_shadow_that_grows_with_distance(world):
    front_camera(world)
    world.sky.ambient = 0
    world.spawn(km.Transform((0, 0, 2)), km.PointLight(shadows=True))
    world.spawn(km.Mesh.quad(100), km.Material(roughness=1))
    world.spawn(km.Transform((0.75, 0, 1)), km.Mesh.quad(0.4))
    columns = np.flatnonzero(km.render(world, (200, 200))[100, :, 0] < 30)
    assert (columns.min(), columns.max()) == pytest.approx((155, 194), abs=1)


def test_drawing_changes_no_state_and_frees_what_is_no_longer_drawn(world):
    from kinema.engine.render.gl.renderer import shared_renderer

    entity = world.spawn(km.Mesh.cube())
    for step in range(300):
        world.add(entity, km.Mesh([(0, 0, 0), (1, 0, step), (0, 1, 0)], [0, 1, 2]))
        before = world.state_hash()
        km.render(world, (8, 8))
    assert world.state_hash() == before
    assert len(shared_renderer().submitter.geometries) < 130


@pytest.mark.parametrize(
    "arguments", [{"size": (0, 10)}, {"size": (10**6, 10)}, {"size": 5}, {"samples": 0}, {"renderer": "vulkan"}]
)
def test_bad_arguments_are_named(world, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        km.render(world, **arguments)


def test_layers_hold_for_descendants_down_to_the_next_that_has_its_own(world):
    world.spawn(km.Transform((0, 0, 9)), km.Camera())
    loose, chain = world.spawn(km.Mesh.cube()), [world.spawn(km.Layers(0))]
    for depth in range(40):
        chain.append(world.spawn(km.Mesh.cube(), *[km.Layers(1)] * (depth == 37), parent=chain[-1]))
    assert world.in_view() == [loose, *chain[-3:]]


def test_a_bare_mesh_has_a_material_of_its_own(world):
    first, second = (world.get(world.spawn(km.Mesh.cube()), km.Material) for _ in range(2))
    first.color = "red"
    assert tuple(second.color) == (1, 1, 1)
