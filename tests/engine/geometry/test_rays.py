import numpy as np
import pytest
import trimesh
from hypothesis import given

import kinema as km
from tests.engine.geometry.oracles import sheet
from tests.support import front_camera, seeds

TRIANGLE = (0, 0, 0), (4, 0, 0), (0, 2, 0)


@given(seeds)
def test_barycentric_weights_agree_with_trimesh(seed):
    points, *corners = np.random.default_rng(seed).normal(size=(4, 5, 3))
    expected = trimesh.triangles.points_to_barycentric(np.stack(corners, 1), points)
    assert np.allclose(km.barycentric(points, *corners), expected)


def test_barycentric_weights_in_the_plane_and_without_area():
    assert km.barycentric((1, 1), (0, 0), (4, 0), (0, 2)).tolist() == [0.25, 0.25, 0.5]
    assert km.barycentric(np.zeros((5, 7, 3)), *TRIANGLE).shape == (5, 7, 3)
    assert np.isnan(km.barycentric((1, 1), (0, 0), (1, 0), (2, 0))).all()


def test_a_ray_hits_either_side_but_not_behind_beside_or_along():
    distance, weights = km.ray_triangle((1, 1, 3), (0, 0, -10), *TRIANGLE)
    assert (distance, weights.tolist()) == (3, [0.25, 0.25, 0.5])
    origins = [(1, 1, -2), (1, 1, 2), (3, 1, -2), (-1, 1, 0)]
    directions = [(0, 0, 1), (0, 0, 1), (0, 0, 1), (1, 0, 0)]
    assert km.ray_triangle(origins, directions, *TRIANGLE)[0].tolist() == [2, np.inf, np.inf, np.inf]


@given(seeds)
def test_rays_find_the_nearest_of_many_triangles(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 300)
    mesh = km.Mesh((rng.normal(size=(count, 1, 3)) + 0.5 * rng.normal(size=(count, 3, 3))).reshape(-1, 3))
    origins, directions = rng.normal(size=(2, 20, 3))
    directions[:5] = np.eye(3)[rng.integers(3, size=5)]
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)

    a, b, c = mesh.positions[mesh.indices.T]
    systems = np.stack(np.broadcast_arrays(-directions[:, None], b - a, c - a), 3)
    t, v, w = np.linalg.solve(systems, (origins[:, None] - a)[..., None])[..., 0].transpose(2, 0, 1)
    t[(t < 0) | (v < 0) | (w < 0) | (v + w > 1)] = np.inf

    # The first ray is cast before the mesh has a tree, and the others after.
    first, hits = mesh.raycast(origins[0], directions[0]), mesh.raycast_many(origins, directions)
    found = np.isfinite(t.min(axis=1))
    assert np.allclose(hits.distance, t.min(axis=1))
    assert np.array_equal(hits.triangle, np.where(found, t.argmin(axis=1), -1))
    assert (first.triangle if first else -1) == hits.triangle[0]
    corners = mesh.positions[mesh.indices[hits.triangle[found]]]
    assert np.allclose((hits.barycentric[found, :, None] * corners).sum(axis=1), hits.point[found])
    assert np.isnan(hits.point[~found]).all()
    assert np.allclose(km.ray_triangle(origins[:, None], directions[:, None], a, b, c)[0], t)


def test_no_ray_slips_between_triangles_and_ties_do_not_depend_on_the_tree():
    ball = km.Mesh.icosphere(2, 2)
    targets = np.concatenate([ball.positions, ball.positions[ball.indices[:, :2]].mean(axis=1)])
    assert np.allclose(ball.raycast_many((0, 0, 0), targets).point, targets)
    above = sheet(8).positions + np.array((0, 1, 0))
    one_by_one = [sheet(8).raycast(origin, (0, -1, 0)).triangle for origin in above[::4]]
    assert sheet(8).raycast_many(above, (0, -1, 0)).triangle[::4].tolist() == one_by_one


def test_a_hit_on_a_box_has_its_size_normal_and_uv():
    box = km.Mesh.cube((2, 4, 6))
    hit = box.raycast((0.5, -1, 10), (0, 0, -3))
    assert np.allclose([*hit.point, *hit.normal, hit.distance, *hit.uv], (0.5, -1, 3, 0, 0, 1, 7, 0.75, 0.25))
    assert tuple(box.raycast((0, 0, 0), (1, 0, 0)).normal) == (-1, 0, 0)
    assert box.raycast((0, 0, 0), (1, 0, 0), backfaces=False) is None


def test_rays_follow_an_edit():
    ground = sheet(8)
    origins = np.tile((0.1, 5, 0.2), (50, 1))
    assert np.allclose(ground.raycast_many(origins, (0, -1, 0)).distance, 5)
    ground.update(ground.positions + np.array((0, 2, 0)))
    assert np.allclose(ground.raycast_many(origins, (0, -1, 0)).distance, 3)


def test_picking_tells_the_triangle_its_weights_and_the_uv(world):
    front_camera(world, height=7.2)
    mesh = km.Mesh.quad((2, 1))
    world.spawn(km.Transform((1, 0, 0), km.axis_angle((0, 0, 1), np.pi / 2), scale=2), mesh)
    hit = world.pick((640 + 150, 360 - 100))
    assert np.allclose(hit.uv, (0.75, 0.25), atol=1e-5)
    assert np.allclose(
        np.array(hit.barycentric) @ mesh.positions[mesh.indices[hit.triangle]], (0.5, -0.25, 0), atol=1e-5
    )


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: km.barycentric((0, np.nan, 0), *TRIANGLE), "point"),
        (lambda: km.barycentric((0, 0), *TRIANGLE), r"point \(2,\), a \(3,\)"),
        (lambda: km.ray_triangle((0, 0, 0), (0, 0, 0), *TRIANGLE), "direction"),
        (lambda: sheet().raycast((0, 0), (0, 1, 0)), "origin"),
        (lambda: sheet().raycast_many(np.ones((2, 3)), np.ones((3, 3))), "origins"),
    ],
)
def test_bad_input_is_refused_by_name(act, message):
    with pytest.raises(ValueError, match=message):
        act()
