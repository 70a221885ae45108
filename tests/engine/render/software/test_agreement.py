"""The renderers on the CPU against OpenGL, which is somebody else's rasteriser."""

import numpy as np
import pytest

import kinema as km
from tests.support import unlit

SIZE = (240, 135)
NOISE = np.random.default_rng(0).random((8, 8, 3))
SMOOTH = km.Texture(NOISE)
HOLES = km.Texture(np.dstack([NOISE, np.indices((8, 8)).sum(axis=0) % 2]), filter="nearest")


def stage(**material):
    world = km.World()
    world.spawn(km.Transform.looking_at((1, 2.5, 6), (0, 0.6, 0)), km.Camera())
    world.spawn(km.Transform.looking_at((2, 4, 3), (0, 0, 0)), km.DirectionalLight("#fff0e0", 0.7, shadows=False))
    world.spawn(km.Transform((-2, 2, 2)), km.PointLight("#80a0ff", 4, shadows=False))
    world.spawn(km.Mesh.plane(30), km.Material("#8a9a80", **material))
    world.spawn(km.Transform((-2, 1, 0)), km.Mesh.sphere(1), km.Material("tomato", **material))
    turn = km.axis_angle((0, 1, 0), 0.6)
    world.spawn(km.Transform((0.3, 0.8, 0), turn, (-1, 1.2, 1)), km.Mesh.cube(1.3), km.Material("gold", **material))
    world.spawn(
        km.Transform((2.4, 1, 0.5), km.axis_angle((1, 0, 0), 1)), km.Mesh.torus(0.7, 0.3), km.Material(**material)
    )
    return world


def assert_agree(world, renderers=("raster", "raytrace"), samples=1):
    pictures = [km.render(world, SIZE, renderer, samples).astype(int) for renderer in ("gl", *renderers)]
    assert len(np.unique(pictures[0].reshape(-1, 4), axis=0)) > 3
    for number, picture in enumerate(pictures):
        for other in pictures[:number]:
            assert (np.abs(picture - other).max(axis=2) <= 8).mean() >= 0.98, renderers[number - 1]


@pytest.mark.parametrize("samples", [1, 4])
@pytest.mark.parametrize("shading", ["unlit", "phong"])
def test_the_three_renderers_agree(gl, shading, samples):
    assert_agree(stage(shading=shading, shininess=30), samples=samples)


@pytest.mark.parametrize(
    "material",
    [
        {"shading": "pbr", "metallic": 0.5},
        {"shading": "blinn", "ambient": 0.3, "diffuse": 0.6, "emissive": "#400020"},
        {"shading": "gouraud"},
        {"shading": "flat"},
        {"shading": "unlit", "texture": SMOOTH, "height_map": SMOOTH},
        {"shading": "toon", "outline": 2},
        {"shading": "unlit", "texture": SMOOTH.using(scale=(3, 2), rotation=0.4, wrap=("mirror", "clamp"))},
        {"shading": "unlit", "texture": km.Texture(np.zeros((64, 64)), mipmaps=[np.ones((32, 32))], scale=3)},
        {"shading": "blinn", "normal_map": km.Texture(NOISE * (1, 1, 0) + (0, 0, 1)), "specular_map": SMOOTH},
        {"shading": "unlit", "texture": HOLES, "blend": "cutout", "double_sided": True},
        {"shading": "unlit", "opacity": 0.5, "blend": "additive"},
    ],
    ids=lambda material: "-".join(material),
)
def test_materials_agree(gl, material):
    assert_agree(stage(**material))


@pytest.mark.parametrize(
    "material",
    [
        {"opacity": 0.5, "writes_depth": True},
        {"shading": "unlit", "reflection": 0.7},
    ],
)
def test_the_rasteriser_also_shares_order_and_sky_images_with_opengl(gl, material):
    assert_agree(stage(**material), ["raster"])


def test_shadows_of_every_kind_of_light_agree(gl):
    world = stage(shading="blinn")
    world.spawn(km.Transform.looking_at((3, 4, -2), (0, 0, 0)), km.SpotLight("orange", 20))
    for kind in (km.DirectionalLight, km.PointLight, km.SpotLight):
        world.table(kind).shadows[:] = True
    assert_agree(world, ["raster"])


def test_sky_fog_and_post_processing_agree(gl):
    world = stage(roughness=0.6, emissive="#802000", emissive_strength=4)
    world.sky.environment, world.sky.fog = km.Environment.studio(), km.Fog.exponential(0.05)
    world.sky.tone_mapping, world.sky.bloom, world.sky.bloom_threshold = "filmic", 0.6, 0.5
    assert_agree(world)


@pytest.mark.parametrize("mode", ["normals", "uvs", "depth"])
def test_view_modes_agree(gl, mode):
    world = stage(opacity=0.5)
    world.debug.mode = mode
    assert_agree(world)


def test_viewports_layers_targets_and_orthographic_cameras_agree(gl):
    world, feed = stage(shading="unlit"), km.Texture.blank(32)
    world.spawn(km.Transform((0, 1, 6)), km.Camera(target=feed, layers=1))
    world.spawn(km.Transform((0, 0, 9)), km.Camera.orthographic(1.2, viewport=(0.6, 0.1, 0.3, 0.5), layers=2))
    world.spawn(km.Transform((0, 0, 7)), km.Mesh.quad(1), unlit(texture=feed), km.Layers(2))
    assert_agree(world)


def test_lines_points_labels_and_particles_agree(gl):
    world = stage(shading="unlit")
    world.debug.line((-9, 1, 0), (2, 1, 30), "cyan", width=4)
    world.debug.points([(-2, 1, -3), (1, 2, 0)], "white", width=30, on_top=True)
    world.debug.label("Rays", (0, 1, 0), size=40)
    emitter = km.ParticleEmitter(capacity=20, rate=0, lifetime=5, size=1.5, sheet=(2, 2))
    world.spawn(km.Transform((1, 1, 2)), emitter, unlit(texture=SMOOTH, opacity=0.5))
    emitter.burst(6)
    world.step(20)
    assert_agree(world)


@pytest.mark.parametrize("name", ["character", "flag"])
def test_skinned_and_soft_meshes_agree(gl, name):
    world = km.build(name)
    world.step(10)
    world.table(km.DirectionalLight).shadows[:] = False
    assert_agree(world)
