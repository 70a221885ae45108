"""The vertex shader against the CPU: each scene is drawn again with its deformed meshes baked."""

import numpy as np
import pytest

import kinema as km
from tests.support import front_camera, unlit
from tests.systems.animation.skinning.rigs import METHODS, chain, joint, limb, ramped, shake, tube

pytestmark = pytest.mark.usefixtures("gl")

SIZE = (128, 128)
BUMPS = km.Texture(np.random.default_rng(0).uniform((0.3, 0.3, 0.9), (0.7, 0.7, 1), (4, 4, 3)))
SWELL = km.Shader(vertex="void vertex(inout Vertex v) { v.position += 0.1 * v.normal; }")


def stage(world):
    world.spawn(km.Transform.looking_at((1, 3, 4.5), (0, 0.8, 0)), km.Camera())
    world.spawn(km.Transform.looking_at((-2, 4, 3), (0, 0, 0)), km.DirectionalLight())
    world.spawn(km.Mesh.plane(8))
    # These fix what the shadow map covers, which would otherwise differ with the bounds of a baked mesh.
    for corner in np.ndindex(2, 2, 2):
        world.spawn(km.Transform(np.multiply(corner, (7, 6, 7)) - (3.5, 2, 3.5)), km.Mesh.cube(0.01))


def bulging():
    plain = tube()
    mesh = km.Mesh(plain.positions, plain.indices, plain.normals, plain.uvs, tangents=plain.geometry.tangent_frames)
    swell = 1 + np.sin(mesh.positions[:, 1:2] * 3) ** 2 * (1, 0, 1)
    return mesh.with_morph_targets({"unused": -mesh.positions, "bulge": mesh.positions * swell})


def assert_same_when_baked(world, allowed=0.0005):
    """Rounding may tip a few pixels on an edge."""
    before = world.state_hash()
    picture = km.render(world, SIZE, samples=1).astype(int)
    assert world.state_hash() == before
    bodies = sorted({entity for kind in (km.Skin, km.Morph) for entity, _ in world.query(kind, km.Mesh)})
    baked = [
        (km.posed_mesh(world, body), *(c for c in world.components(body) if type(c) is km.Material)) for body in bodies
    ]
    for body in bodies:
        world.remove(body, km.Mesh)
    assert (picture != km.render(world, SIZE, samples=1)).any(axis=2).mean() > 0.02
    for parts in baked:
        world.spawn(*parts)
    assert (np.abs(picture - km.render(world, SIZE, samples=1)).max(axis=2) > 8).mean() < allowed


@pytest.mark.parametrize("method", METHODS)
def test_each_method_with_morphs_stretches_sizes_and_mirrors(world, method):
    stage(world)
    for x, mirror in ((-1, 1), (0, 1), (1, -1)):
        place = km.Transform((x, 0, 0), scale=(mirror * 0.8, 0.9, 1))
        skeleton, body = limb(world, method, 4, bulging(), place, [km.Morph([0, 0.4 + x / 2])])
        world.get(body, km.Mesh).size = (1.3, 1, 0.8)
        shake(world, skeleton, world.rng, stretch=0.2)
    assert_same_when_baked(world)


@pytest.mark.parametrize(
    ("material", "mode"),
    [
        (km.Material("coral", "gouraud"), "shaded"),
        (km.Material("coral", "flat"), "shaded"),
        (km.Material("coral", opacity=0.5), "shaded"),
        (km.Material(shader=SWELL), "shaded"),
        (km.Material(normal_map=BUMPS), "normals"),
        (km.Material(), "depth"),
    ],
)
def test_shadings_maps_hooks_and_view_modes(world, material, mode):
    stage(world)
    world.debug.mode = mode
    skeleton, _ = limb(world, mesh=bulging(), more=[material])
    shake(world, skeleton, world.rng)
    assert_same_when_baked(world)


def test_an_outline_follows_the_skin(world):
    front_camera(world)
    skeleton, _ = limb(world, mesh=km.Mesh.capsule(0.5), more=[unlit(outline=3, outline_color="red")])
    joint(world, skeleton, 0).rotate(1, (0, 0, 1))
    joint(world, skeleton, 0).position.x = 0.7
    assert (km.render(world, SIZE)[..., :3] == (255, 0, 0)).all(axis=2).sum() > 150
    assert_same_when_baked(world)


def test_both_ends_of_a_line_follow_their_own_joints(world):
    front_camera(world, 5)
    lines = km.Mesh(np.linspace((0, 0, 0), (0, 2, 0), 5), mode="line_strip")
    skeleton, _ = limb(world, mesh=lines, more=[unlit(line_width=9)])
    shake(world, skeleton, world.rng, 1)
    assert_same_when_baked(world)


def test_a_morph_without_a_skin_and_a_skin_of_600_joints_with_7_influences(world):
    stage(world)
    world.spawn(km.Transform((-1, 0, 0)), bulging(), km.Morph([0, 1]))
    root, skeleton = chain(world, 600)
    joints = (tube().positions[:, 1:2] * 260).astype(int) + np.arange(0, 70, 10)
    world.spawn(tube().with_weights(joints, world.rng.random(joints.shape)), km.Skin(root))
    for number in range(300, 600):
        joint(world, skeleton, number).rotate(-0.006, (0, 0, 1))
    assert_same_when_baked(world)


@pytest.mark.parametrize("name", ["CesiumMan", "Fox"])
def test_sample_characters(world, samples, name):
    model = km.load_model(samples / "gltf" / name / f"{name}.glb")
    stage(world)
    skeleton = world.get(model.spawn(world, km.Transform(scale=2.5 / np.ptp(model.bounds, axis=0).max())), km.Skeleton)
    for number in range(2, len(skeleton.joints)):
        joint(world, skeleton, number).rotate(0.3, world.rng.normal(size=3))
    assert_same_when_baked(world)


def test_a_thousand_characters_take_few_calls(world):
    world.spawn(km.Mesh.plane(50))
    mesh = ramped(tube(resolution=(4, 2)))
    for x, z in np.ndindex(40, 25):
        root, _ = chain(world, transform=km.Transform((x - 20, 0, z - 12)))
        world.spawn(mesh, km.Skin(root), parent=root)
    km.render(world, SIZE)
    assert world.stats.instances >= 2000
    assert world.stats.draw_calls <= 8


def test_bones_show_through_the_skin(world):
    front_camera(world)
    skeleton, _ = limb(world, more=[unlit("blue")], transform=km.Transform((0, -1, 0)))
    joint(world, skeleton, 1).rotate(-np.pi / 2, (0, 0, 1))
    assert not km.render(world, SIZE)[..., 0].any()
    skeleton.show_bones = True
    rows, columns = np.nonzero(km.render(world, SIZE)[..., 0])
    # From (0, −1) up to the origin and on to (1, 0), at 32 pixels to the metre, and dots of 7 pixels.
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == pytest.approx((60, 99, 60, 99), abs=1)
