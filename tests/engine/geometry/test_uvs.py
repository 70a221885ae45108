from math import inf, pi

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from scipy.spatial import KDTree

import kinema as km
from tests.engine.geometry.oracles import random_blob, sheet, solid, tube, uv_areas, uv_stretches
from tests.support import seeds


def bare(mesh):
    return km.Mesh(mesh.positions, mesh.indices)


def chart_labels(mesh):
    """Of each triangle. Triangles are in one chart if they share points in the texture."""
    points = np.unique(mesh.uvs, axis=0, return_inverse=True)[1].ravel()[mesh.indices]
    return trimesh.graph.connected_component_labels(trimesh.geometry.faces_to_edges(points))[points[:, 0]]


def assert_is_an_atlas(mesh):
    """Two triangles are apart if one of their six edges has the other triangle wholly outside it."""
    assert 0 <= mesh.uvs.min() < mesh.uvs.max() <= 1
    assert uv_areas(mesh).min() > 0
    corners = mesh.uvs[mesh.indices].astype(float) @ (1, 1j)
    low, high = (np.stack([f(corners.real, 1), f(corners.imag, 1)], 1) for f in (np.min, np.max))
    boxes_meet = (low[:, None, 0] < high[:, 0]) & (low[:, None, 1] < high[:, 1])
    first, second = corners[np.array(np.nonzero(np.triu(boxes_meet & boxes_meet.T, 1)))]

    def outside(one, other):
        sides = np.roll(one, -1, 1) - one
        heights = ((other[:, None] - one[:, :, None]) * (sides.conj() / abs(sides))[:, :, None]).imag
        return (heights.max(axis=2) < 1e-9).any(axis=1)

    assert (outside(first, second) | outside(second, first)).all()


@pytest.mark.parametrize(
    ("make", "projection", "axis"),
    [
        (lambda: km.Mesh.quad((2, 3)), "planar", None),
        (lambda: km.Mesh.plane((2, 3)), "planar", (0, 1, 0)),
        (lambda: km.Mesh.cube(2), "cube", None),
    ],
)
def test_a_projection_gives_its_own_shape_the_usual_uvs(make, projection, axis):
    mesh, projected = make(), bare(make()).with_uvs(projection, axis)
    assert np.allclose(projected.uvs[projected.indices], mesh.uvs[mesh.indices])


def test_a_cylindrical_projection_unrolls_a_tube():
    mesh = bare(tube((13, 2))).welded().with_uvs("cylindrical", center=(0, 1, 0))
    angle, v = 2 * pi * (mesh.uvs[:, 0] - 0.5), mesh.uvs[:, 1]
    assert np.allclose(mesh.positions, np.stack([np.sin(angle), 2 * v, np.cos(angle)], 1), atol=1e-5)
    assert np.allclose(uv_areas(mesh), 1 / len(mesh.indices))


@settings(max_examples=20)
@given(seeds)
def test_seam_and_poles_are_mended_about_any_axis(seed):
    axis = np.random.default_rng(seed).normal(size=3)
    ball = km.Mesh.icosphere(1, 2).welded()
    mesh = ball.with_uvs("spherical", axis)
    assert np.ptp(mesh.uvs[mesh.indices, 0], axis=1).max() < 0.5
    latitudes = np.arcsin((mesh.normals @ axis / np.linalg.norm(axis)).clip(-1, 1))
    assert np.allclose(mesh.uvs[:, 1], 0.5 + latitudes / pi, atol=2e-3)
    assert (mesh.uvs[:, 1].min(), mesh.uvs[:, 1].max()) == pytest.approx((0, 1), abs=1e-5)
    assert solid(mesh).is_watertight
    assert solid(mesh).volume == pytest.approx(solid(ball).volume)


def test_a_pole_on_an_edge_divides_both_its_triangles():
    mesh = km.Mesh.cube().with_uvs("spherical")
    assert (len(mesh.indices), solid(mesh).is_watertight) == (16, True)
    assert np.allclose(np.ptp(mesh.uvs[mesh.indices, 0], axis=1), 0.25)


@pytest.mark.parametrize(
    ("make", "charts"),
    [
        (lambda: km.Mesh.parametric(lambda u, v: (u, v, np.sin(3 * u)), (0, 3), resolution=(30, 5)), 1),
        (lambda: km.Mesh.parametric(lambda u, v: (v * np.sin(u), v, v * np.cos(u)), (0, 4), (1, 2), (16, 4)), 1),
        (tube, 1),
        (lambda: km.Mesh.cube((1, 2, 3)), 6),
        (km.Mesh.cylinder, 3),
    ],
)
def test_a_developable_surface_unwraps_without_any_distortion(make, charts):
    mesh = bare(make()).unwrapped(max_stretch=1.05)
    stretches = uv_stretches(mesh)
    assert np.allclose(stretches, stretches.mean(), rtol=1e-4)
    assert chart_labels(mesh).max() + 1 == charts
    assert_is_an_atlas(mesh)


def test_a_finer_dome_keeps_its_angles_better_but_not_its_areas():
    errors = []
    for ball in (km.Mesh.icosphere(1, level) for level in (2, 3, 4)):
        dome = km.Mesh(ball.positions, ball.indices[(ball.positions[ball.indices, 1] > -1e-6).all(axis=1)])
        most, least = uv_stretches(dome.unwrapped(seams=[])).T
        errors.append(np.median(most / least) - 1)
    # Flat triangles approximate the derivative of a smooth map to first order.
    assert np.divide(errors[1:], errors[:-1]) == pytest.approx(0.5, abs=0.1)
    # The stereographic projection, which is conformal too, doubles lengths from the pole to the equator.
    assert 1.7 < most.max() / most.min() < 2.6


@pytest.mark.parametrize("limit", [1.15, 1.5])
def test_automatic_seams_keep_the_stretch_within_its_limit(limit):
    ring = km.Mesh.of(km.Mesh.torus().geometry.coarser[1][1])
    mesh = ring.unwrapped(max_stretch=limit, margin=0.02)
    areas, labels = solid(mesh).area_faces, chart_labels(mesh)
    most, least = uv_stretches(mesh).T / np.sqrt(uv_areas(mesh).sum() / areas.sum())
    assert areas[(most > limit) | (least < 1 / limit)].sum() <= 0.01 * areas.sum()
    assert np.array_equal(mesh.positions[mesh.indices], ring.positions[ring.indices])
    assert_is_an_atlas(mesh)
    close = KDTree(mesh.uvs[mesh.indices.ravel()]).query_pairs(0.0199, output_type="ndarray") // 3
    assert (labels[close[:, 0]] == labels[close[:, 1]]).all()


def test_given_seams_open_a_cube_into_its_net():
    cube = km.Mesh.cube().welded()
    number = {tuple(point): index for index, point in enumerate((cube.positions > 0).astype(int).tolist())}
    uprights = [((x, 0, z), (x, 1, z)) for x in (0, 1) for z in (0, 1)]
    lid = [((0, 1, 0), (0, 1, 1)), ((0, 1, 1), (1, 1, 1)), ((1, 1, 1), (1, 1, 0))]
    net = cube.unwrapped(seams=[(number[a], number[b]) for a, b in uprights + lid])
    assert (chart_labels(net).max(), len(net.positions)) == (0, 14)
    assert np.allclose(uv_stretches(net), uv_stretches(net).mean(), rtol=1e-5)


def test_a_ramp_that_would_cover_itself_is_cut():
    ramp = km.Mesh.parametric(lambda u, v: (v * np.sin(u), 0.01 * u, v * np.cos(u)), (0, 9), (1, 2), (30, 2))
    assert_is_an_atlas(ramp.unwrapped(seams=[]))


@settings(max_examples=8)
@given(seeds)
def test_any_surface_unwraps_without_overlap(seed):
    assert_is_an_atlas(random_blob(seed, 4).unwrapped(max_stretch=inf if seed % 2 else None))


@settings(max_examples=8)
@given(seeds)
def test_tangled_triangles_unwrap_too(seed):
    rng = np.random.default_rng(seed)
    assert_is_an_atlas(km.Mesh(rng.normal(size=(7, 3)), [rng.permutation(7)[:3] for _ in range(20)]).unwrapped())


def test_triangles_without_area_do_not_disturb_the_rest():
    points = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (1, 1, 0), (1, -1, 0)]
    mesh = km.Mesh(points, [(0, 1, 3), (1, 2, 3), (0, 4, 2), (0, 2, 1), (3, 3, 4)]).unwrapped()
    assert len(mesh.indices) == 5
    assert np.allclose(uv_stretches(mesh)[:3], uv_stretches(mesh)[0, 0], rtol=1e-3)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: sheet().with_uvs("sphere"), "did you mean 'spherical'"),
        (lambda: sheet().with_uvs("planar", axis=(0, 0, 0)), "axis"),
        (lambda: sheet().unwrapped(seams=[(0, 24)]), "none joins 0 and 24"),
        (lambda: sheet().unwrapped(seams=[(0, 25)]), "seams"),
        (lambda: sheet().unwrapped(seams=[0, 1]), "seams"),
        (lambda: sheet().unwrapped(max_stretch=1), "max_stretch"),
        (lambda: km.Mesh.cube().unwrapped(margin=0.4), "margin of 0.4"),
        (lambda: km.Mesh(np.eye(3), np.zeros(10**6 - 1, np.uint8)).unwrapped(), "number of triangles"),
    ],
)
def test_bad_input_is_refused_by_name(act, message):
    with pytest.raises(ValueError, match=message):
        act()
