import math

import numpy as np
import pytest

import kinema as km
from tests.support import front_camera


@pytest.mark.parametrize(
    ("collider", "distance", "normal"),
    [
        (km.Collider.sphere(1), 10 - 0.8, (0.6, 0.8, 0)),
        (km.Collider.box((2, 4, 2)), 8, (0, 1, 0)),
        (km.Collider.plane(), 10, (0, 1, 0)),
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
