import math

import numpy as np
import pytest
from hypothesis import given

import kinema as km
from tests.support import CUBE_CORNERS, front_camera, seeds, terrain


@pytest.mark.parametrize(
    ("collider", "distance", "normal"),
    [
        (km.Collider.sphere(1), 10 - 0.8, (0.6, 0.8, 0)),
        (km.Collider.box((2, 4, 2)), 8, (0, 1, 0)),
        (km.Collider.plane(), 10, (0, 1, 0)),
        (km.Collider.capsule(1, 4), 10 - 1.8, (0.6, 0.8, 0)),
        (km.Collider.convex(CUBE_CORNERS * (2, 4, 2)), 8, (0, 1, 0)),
    ],
)
def test_a_ray_hits_each_shape_before_any_step(world, collider, distance, normal):
    entity = world.spawn(collider)
    hit = world.raycast((0.6, 10, 0), (0, -5, 0))
    assert (hit.entity, hit.distance) == (entity, pytest.approx(distance))
    assert np.allclose([hit.point, hit.normal], [(0.6, 10 - distance, 0), normal], atol=1e-6)
    assert world.raycast((0.6, 10, 0), (0, 1, 0)) is None
    assert world.raycast((0, -0.1, 0), (0, -1, 0)) is None


def test_a_ray_follows_rotation_scale_and_parents(world):
    parent = world.spawn(km.Transform((5, 0, 0), km.axis_angle((0, 1, 0), math.pi / 4), 2))
    world.spawn(km.Collider.box(1), parent=parent)
    assert world.raycast((0, 0, 0), (1, 0, 0)).distance == pytest.approx(5 - math.sqrt(2))


def test_the_nearest_hit_wins_unless_it_is_ignored_gone_or_too_far(world):
    far, near = (world.spawn(km.Transform((x, 0, 0)), km.Collider.sphere()) for x in (6, 3))
    assert world.raycast((0, 0, 0), (1, 0, 0)).entity == near
    assert world.raycast((0, 0, 0), (1, 0, 0), ignore=near).entity == far
    world.despawn(near)
    assert world.raycast((0, 0, 0), (1, 0, 0), max_distance=5) is None
    with pytest.raises(ValueError, match="direction"):
        world.raycast((0, 0, 0), (0, 0, 0))


def test_picking_finds_the_face_under_the_pointer(world):
    front_camera(world, height=7.2)
    back = world.spawn(km.Mesh.quad(6))
    cube = world.spawn(km.Transform((2, 1, 1), scale=(1, -1, 2)), km.Mesh.cube())
    world.input.move_mouse(640 + 200, 360 - 100)
    hit = world.pick()
    assert hit.entity == cube
    assert np.allclose([hit.point, hit.normal], [(2, 1, 2), (0, 0, 1)], atol=1e-5)
    assert world.pick((640 + 255, 260)).entity == back
    assert world.pick((0, 0)) is None


def test_the_mouse_ray_spans_the_field_of_view(world):
    world.spawn(km.Transform((0, 1, 0)), km.Camera(90))
    ray = world.mouse_ray((640, 720))
    assert np.allclose(ray.meets_plane(), (0, 0, -1), atol=1e-6)


def cubes():
    return km.Collider.box(1), km.Collider.convex(CUBE_CORNERS), km.Collider.mesh(km.Mesh.cube())


@given(seeds)
def test_a_cube_is_the_same_as_a_box_a_hull_and_a_mesh(seed):
    random = np.random.default_rng(seed)
    pose = random.normal(size=3), random.normal(size=4), random.uniform(0.5, 2, 3) * random.choice([-1, 1], 3)
    origin = pose[0] + 5 * np.array(km.Transform(rotation=random.normal(size=4)).up)
    direction, radius = pose[0] + random.uniform(-0.14, 0.14, 3) - origin, random.choice([0, 0.4])
    matrix = np.array(km.Transform(*pose).world_matrix, float)
    hits = []
    for collider in cubes():
        world = km.World()
        world.spawn(km.Transform(*pose), collider)
        hit = world.sphere_cast(origin, direction, radius)
        assert np.abs(np.linalg.solve(matrix, (*hit.point, 1))[:3]).max() == pytest.approx(0.5, abs=1e-5)
        hits.append((hit.distance, *hit.normal))
    assert np.allclose(hits, hits[0], atol=1e-5)


@given(seeds)
def test_rays_find_the_height_of_terrain(seed):
    random, world = np.random.default_rng(seed), km.World()
    heights = random.normal(size=(14, 14))
    world.spawn(km.Collider.mesh(terrain(lambda x, z: heights.ravel(), 13, 13)))
    for row, column in random.integers(0, 14, (10, 2)):
        assert world.raycast((column - 6.5, 9, row - 6.5), (0, -1, 0)).point.y == pytest.approx(heights[row, column])


def test_a_sphere_cast_catches_an_edge_that_a_ray_misses(world):
    world.spawn(km.Collider.box(2))
    assert world.raycast((1.3, 5, 0), (0, -1, 0)) is None
    hit = world.sphere_cast((1.3, 5, 0), (0, -1, 0), 0.5)
    assert np.allclose([*hit.point, *hit.normal, hit.distance], [1, 1, 0, 0.6, 0.8, 0, 3.6], atol=1e-6)


@pytest.mark.parametrize("probe", [km.Collider.sphere(), km.Collider.capsule(0.2, 1), *cubes()[:2]])
def test_overlaps_are_exact_for_every_shape(world, probe):
    things = [world.spawn(km.Transform((0, -0.5, 0)), shape) for shape in (km.Collider.sphere(), *cubes())]
    things.append(world.spawn(km.Collider.plane()))
    gate = world.spawn(km.Collider.box(9, trigger=True))
    before = world.state_hash()
    assert world.overlap(probe, (0, 0.499, 0)) == things
    assert world.overlap(probe, (0, 0.501, 0)) == []
    assert world.overlap(probe, km.Transform((0, 0.9, 0), scale=2), things[1:], triggers=True) == [things[0], gate]
    assert world.state_hash() == before
