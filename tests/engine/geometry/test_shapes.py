from math import hypot, pi

import numpy as np
import pytest
from hypothesis import given

import kinema as km
from tests.engine.geometry.oracles import as_indexed, is_manifold, random_blob, solid, uv_areas
from tests.support import front_camera, seeds


def ball(u, v):
    return 2 * np.sin(u) * np.cos(v), 2 * np.sin(v), 2 * np.cos(u) * np.cos(v)


def ring(x, y, z):
    return (np.hypot(x, z) - 2) ** 2 + y**2 - 0.8**2


# Each with its area, volume, Euler characteristic and half extents.
SOLIDS = {
    "cylinder": (lambda: km.Mesh.cylinder(2, 3), 2 * pi * 2 * (2 + 3), pi * 4 * 3, 2, (2, 1.5, 2)),
    "cone": (lambda: km.Mesh.cone(2, 3), pi * 2 * (2 + hypot(2, 3)), pi * 4 * 3 / 3, 2, (2, 1.5, 2)),
    "capsule": (lambda: km.Mesh.capsule(2, 7), 2 * pi * 2 * 7, pi * 4 * 3 + 4 / 3 * pi * 8, 2, (2, 3.5, 2)),
    "round capsule": (lambda: km.Mesh.capsule(2, 4), 16 * pi, 32 / 3 * pi, 2, (2, 2, 2)),
    "torus": (lambda: km.Mesh.torus(2, 0.8), 4 * pi**2 * 1.6, 2 * pi**2 * 2 * 0.64, 0, (2.8, 0.8, 2.8)),
    "icosphere": (lambda: km.Mesh.icosphere(2, 4), 16 * pi, 32 / 3 * pi, 2, (2, 2, 2)),
    "parametric": (lambda: km.Mesh.parametric(ball, (-pi, pi), (-pi / 2, pi / 2)), 16 * pi, 32 / 3 * pi, 2, (2, 2, 2)),
    "implicit": (lambda: km.Mesh.implicit(ring, 3), 4 * pi**2 * 1.6, 2 * pi**2 * 2 * 0.64, 0, (2.8, 0.8, 2.8)),
}


@pytest.mark.parametrize("name", SOLIDS)
def test_a_solid_is_closed_and_has_the_textbook_area_and_volume(name):
    make, area, volume, euler, half = SOLIDS[name]
    mesh = make()
    shape = solid(mesh)
    assert (shape.is_watertight, shape.is_winding_consistent, shape.euler_number) == (True, True, euler)
    assert (shape.area, shape.volume) == pytest.approx((area, volume), rel=0.01)
    assert np.allclose(mesh.bounds, [np.negative(half), half], rtol=0.005)
    assert (mesh.normals[mesh.indices] * shape.face_normals[:, None]).sum(axis=2).min() > 0.9
    if mesh.geometry.convex:
        assert shape.volume == pytest.approx(shape.convex_hull.volume, rel=1e-5)
    if name != "implicit":
        assert uv_areas(mesh).min() > 0


@pytest.mark.parametrize(
    ("name", "nearest_on_core"),
    [
        ("icosphere", lambda p: 0 * p),
        ("parametric", lambda p: 0 * p),
        ("capsule", lambda p: p.clip((0, -1.5, 0), (0, 1.5, 0))),
        ("torus", lambda p: 2 * p * (1, 0, 1) / np.hypot(p[:, :1], p[:, 2:])),
        ("implicit", lambda p: 2 * p * (1, 0, 1) / np.hypot(p[:, :1], p[:, 2:])),
    ],
)
def test_normals_point_away_from_the_core_of_a_round_shape(name, nearest_on_core):
    mesh = SOLIDS[name][0]()
    outward = mesh.positions - nearest_on_core(mesh.positions)
    distances = np.linalg.norm(outward, axis=1, keepdims=True)
    assert np.ptp(distances) < 1e-3
    assert np.allclose(mesh.normals, outward / distances, atol=2e-3)


@pytest.mark.parametrize("name", ["cylinder", "cone", "capsule", "torus", "icosphere"])
def test_a_stand_in_keeps_the_outline_within_a_pixel(name):
    geometry = SOLIDS[name][0]().geometry
    directions = np.random.default_rng(0).normal(size=(3, 200))
    directions /= np.linalg.norm(directions, axis=0)
    counts = [len(stand_in.indices) for _, stand_in in geometry.coarser]
    assert len(geometry.indices) > counts[0] > counts[-1]
    for pixels, stand_in in geometry.coarser:
        fine, coarse = ((shape.positions @ directions).max(axis=0) for shape in (geometry, stand_in))
        assert np.abs(fine - coarse).max() / geometry.radius * pixels < 1


@pytest.mark.parametrize(
    "make",
    [
        lambda k: km.Mesh.cone(k, 1),
        lambda k: km.Mesh.capsule(k, 3 * k),
        lambda k: km.Mesh.torus(k, k / 3),
        lambda k: km.Mesh.icosphere(k),
        lambda k: km.Mesh.height_field(np.eye(3)),
        lambda k: km.Mesh.parametric(ball, resolution=3),
        lambda k: km.Mesh.implicit(ring, 3, 8),
    ],
)
def test_equal_shapes_are_one_draw_call(world, make):
    front_camera(world)
    for k in (0.1, 0.3, 0.7):
        world.spawn(make(k))
    assert len(km.draw_list(world).calls) == 1


def test_the_plain_icosphere_is_the_regular_icosahedron():
    shape = solid(km.Mesh.icosphere(1, 0))
    assert (len(shape.vertices), len(shape.faces)) == (12, 20)
    assert np.allclose(shape.edges_unique_length, 1 / np.sin(2 * pi / 5))


def test_a_height_field_lies_as_its_array_and_its_texture_do():
    rows, columns = np.indices((3, 5))
    colors = np.stack([rows / 2, columns / 4, 0 * rows], 2)
    mesh = km.Mesh.height_field(3 * rows + columns, (8, 2), colors)
    x, y, z = mesh.positions.T
    assert np.allclose(y, 3 * (z + 1) + (x + 4) / 2)
    normal = np.array([-0.5, 1, -3]) / hypot(0.5, 1, 3)
    assert np.allclose(mesh.normals, normal)
    assert np.allclose(solid(mesh).face_normals, normal)
    assert np.allclose(mesh.uvs, np.stack([x / 8 + 0.5, 0.5 - z / 2], 1))
    assert np.allclose(mesh.colors[:, :2], np.stack([(z + 1) / 2, (x + 4) / 8], 1))


def test_functions_are_called_only_within_their_ranges():
    # Outside them, these square roots would warn and give NaN.
    disc = km.Mesh.parametric(lambda u, v: (np.sqrt(u) * np.cos(v), np.sqrt(u) * np.sin(v), 0), v=(0, 2 * pi))
    assert np.allclose(disc.normals, (0, 0, 1))
    bowl = km.Mesh.implicit(lambda x, y, z: np.sqrt(x) + np.sqrt(y) + np.sqrt(z) - 1, ((0, 0, 0), (2, 2, 2)), 16)
    assert len(bowl.indices)


@given(seeds)
def test_any_field_gives_a_closed_manifold_that_faces_outwards(seed):
    mesh = random_blob(seed, 7)
    assert is_manifold(mesh.indices)
    assert as_indexed(mesh).is_watertight
    assert as_indexed(mesh).volume > 0


def test_a_surface_through_the_points_of_the_grid_has_no_empty_triangles():
    shape = solid(km.Mesh.implicit(lambda x, y, z: abs(x) + abs(y) + abs(z) - 1, 2, 8))
    assert (shape.is_watertight, shape.euler_number) == (True, 2)
    assert shape.area_faces.min() > 0
    assert shape.volume == pytest.approx(4 / 3, rel=0.01)


def test_a_field_without_a_surface_gives_an_empty_mesh_that_can_be_spawned(world):
    mesh = km.Mesh.implicit(lambda x, y, z: 1, resolution=4)
    world.spawn(mesh)
    assert (len(mesh.indices), world.pick((640, 360)), mesh.raycast((0, 0, 1), (0, 0, -1))) == (0, None, None)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: km.Mesh.cone(-1), "radius"),
        (lambda: km.Mesh.capsule(1, 1.9), "height must be at least 2"),
        (lambda: km.Mesh.torus(1, 1), "tube"),
        (lambda: km.Mesh.icosphere(1, 8), "subdivisions"),
        (lambda: km.Mesh.height_field([1, 2]), "heights"),
        (lambda: km.Mesh.height_field([[0, 0], [0, np.nan]]), "heights"),
        (lambda: km.Mesh.height_field(np.zeros((2050, 2050), np.uint8)), "heights must give at most"),
        (lambda: km.Mesh.height_field(np.zeros((2, 3)), colors=np.zeros((3, 2, 3))), "colors"),
        (lambda: km.Mesh.parametric(ball, u=(1, 1)), "u must"),
        (lambda: km.Mesh.parametric(ball, resolution=10**5), "resolution"),
        (lambda: km.Mesh.parametric(lambda u, v: (u, v)), "function must return"),
        (lambda: km.Mesh.parametric(lambda u, v: (u, v, np.nan)), "result of function"),
        (lambda: km.Mesh.implicit(3), "function"),
        (lambda: km.Mesh.implicit(ring, ((0, 0, 0), (1, 0, 1))), "bounds"),
        (lambda: km.Mesh.implicit(ring, resolution=257), "resolution"),
        (lambda: km.Mesh.implicit(lambda x, y, z: x < 0), "negative inside"),
    ],
)
def test_bad_input_is_refused_by_name(make, message):
    with pytest.raises(ValueError, match=message):
        make()
