"""Triangulation and computed normals, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinema.engine.files.obj.polygons import Polygons, triangulate
from kinema.engine.files.obj.rows import distinct

CUBE_POINTS = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
CUBE_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def obj(points, faces, before=""):
    vertices = "".join("v {} {} {}\n".format(*point) for point in points)
    return vertices + before + "".join(f"\nf {' '.join(str(i + 1) for i in face)}" for face in faces)


def signed_areas(points, sizes, normal):
    a, b, c = points[triangulate(Polygons(points, np.arange(len(points)), np.array(sizes))).T]
    return np.cross(b - a, c - a) @ normal / 2


@settings(max_examples=100, derandomize=True, database=None, deadline=None)
@given(
    st.lists(st.lists(st.floats(0.05, 1), min_size=3, max_size=20), min_size=1, max_size=4),
    st.integers(0, 999),
)
def test_stars_in_any_plane_are_covered_exactly_once(stars, seed):
    across, up, _ = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    outlines, area = [], 0
    for radii in map(np.array, stars):
        step = 2 * np.pi / len(radii)
        angles = step * np.arange(len(radii))[:, None]
        outlines.append(radii[:, None] * (np.cos(angles) * across + np.sin(angles) * up))
        area += radii @ np.roll(radii, 1) * np.sin(step) / 2
    areas = signed_areas(np.concatenate(outlines), list(map(len, stars)), np.cross(across, up))
    assert len(areas) == sum(len(radii) - 2 for radii in stars)
    assert areas.min() > -1e-12
    assert areas.sum() == pytest.approx(area)


@pytest.mark.parametrize("first", range(10))
def test_repeated_and_collinear_corners_change_neither_area_nor_count(first):
    u_shape = [(0, 0), (1, 0), (3, 0), (3, 3), (2, 3), (2, 1), (2, 1), (1, 1), (1, 3), (0, 3)]
    points = np.roll([(x, y, 0.0) for x, y in u_shape], first, axis=0)
    areas = signed_areas(points, [10], (0, 0, 1))
    assert (len(areas), np.abs(areas).sum(), areas.sum()) == (8, 7, 7)


@pytest.mark.parametrize("smoothing", ["", "s off", "s 0"])
def test_a_cube_keeps_its_hard_edges(load, smoothing):
    cube = load(obj(CUBE_POINTS, CUBE_FACES, smoothing))[0].geometry
    outwards = np.trunc(cube.positions[cube.indices].mean(axis=1, keepdims=True))
    assert len(cube.positions) == 24
    assert (cube.normals[cube.indices] == outwards).all()


def test_a_smoothing_group_rounds_a_cube_however_its_faces_are_cut(load):
    faces = [(0, 1, 3), (0, 3, 2), *CUBE_FACES[1:]]
    cube = load(obj(CUBE_POINTS, faces, "s 1"))[0].geometry
    assert cube.normals == pytest.approx(cube.positions / 3**0.5)


def test_the_edge_between_two_groups_is_hard(load):
    contents = obj(CUBE_POINTS, CUBE_FACES[:1], "s 1") + obj([], CUBE_FACES[2:3], "\ns 2")
    assert set(map(tuple, load(contents)[0].geometry.normals)) == {(-1, 0, 0), (0, -1, 0)}


@pytest.mark.parametrize("shared_vertices", [True, False])
def test_a_cylinder_has_a_round_side_and_flat_caps(load, shared_vertices):
    n = 16
    points = [(np.cos(a), np.sin(a), z) for z in (-1, 1) for a in np.arange(n) * 2 * np.pi / n]
    faces = [(i, (i + 1) % n, (i + 1) % n + n, i + n) for i in range(n)]
    faces += [range(n - 1, -1, -1), range(n, 2 * n)]
    if not shared_vertices:
        points = [points[i] for face in faces for i in face]
        numbers = iter(range(len(points)))
        faces = [[next(numbers) for _ in face] for face in faces]
    cylinder = load(obj(points, faces))[0].geometry
    for corners, axes in ((cylinder.indices[: 2 * n], (1, 1, 0)), (cylinder.indices[2 * n :], (0, 0, 1))):
        assert cylinder.normals[corners] == pytest.approx(cylinder.positions[corners] * axes, abs=1e-6)


def test_a_sheet_modelled_on_both_sides_is_smooth_on_each(load):
    roof = [(-4, 0, 0), (0, 0, 1), (0, 1, 1), (4, 0, 0)]
    sheet = load(obj(roof, [(0, 1, 2), (2, 1, 0), (3, 2, 1), (1, 2, 3)]))[0].geometry
    on_ridge = sheet.positions[:, 0] == 0
    assert sorted(sheet.normals[on_ridge, 2]) == pytest.approx([-1, -1, 1, 1])


def test_rows_are_told_apart_when_their_combined_key_would_overflow():
    rows = np.array([(0, 0, 0), (1, 0, 0), (0, 2**32 - 1, 2**32 - 1), (1, 0, 0)])
    examples, numbers = distinct(*rows.T)
    assert len(examples) == 3
    assert np.array_equal(rows[examples[numbers]], rows)
