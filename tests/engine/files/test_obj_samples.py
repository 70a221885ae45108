"""Public models, against the values that other readers give for them."""

import warnings

import numpy as np
import pytest

from kinema.engine.files.image import load_texture
from kinema.engine.files.obj.reader import read_obj

INCOMPLETE = {"wallhole": 1, "texture-options-issue-85": 3, "pbr-mat-ext": 4, "mtl filename with whitespace issue46": 2}
COMPLETE = [
    *("stanford-bunny", "teapot", "suzanne", "spot", "cornell_box", "fuze", "spider", "concave_polygon"),
    *("negative_indices", "cube_with_vertexcolors", "box_UTF16BE", "box_mat_with_spaces", "testmixed"),
]


@pytest.fixture
def sample(samples):
    def sample(name):
        with warnings.catch_warnings(record=True, action="always") as caught:
            parts = read_obj(samples / "obj" / name / f"{name}.obj")
        assert len(caught) == INCOMPLETE.get(name, 0)
        return parts

    return sample


def test_no_sample_is_left_out(expected):
    assert {name.split("/")[1] for name in expected["obj"]} == {*COMPLETE, *INCOMPLETE}


@pytest.mark.parametrize("name", [*COMPLETE, *INCOMPLETE])
def test_triangles_bounds_and_area(sample, expected, name):
    reference = expected["obj"][f"obj/{name}/{name}.obj"]
    geometries = [part.geometry for part in sample(name)]
    triangles = np.concatenate([g.positions[g.indices] for g in geometries]).astype(float)
    assert len(triangles) == reference["triangles"]
    bounds = [triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))]
    np.testing.assert_allclose(bounds, reference["bounds"], rtol=1e-6)
    for geometry in geometries:
        np.testing.assert_allclose(np.linalg.norm(geometry.normals, axis=1), 1, rtol=1e-6)
    if "area" in reference:
        a, b, c = triangles.swapaxes(0, 1)
        area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
        assert area == pytest.approx(reference["area"], rel=1e-5)


def test_each_material_of_the_spider_has_its_own_image(sample, samples):
    images = {
        "Skin": "wal67ar_small",
        "HLeibTex": "SpiderTex",
        "BeinTex": "drkwood2",
        "Augentex": "engineflare1",
    }
    assert {part.surface.name: part.surface.texture.digest for part in sample("spider")} == {
        name: load_texture(samples / f"obj/spider/{image}.jpg").digest for name, image in images.items()
    }


def test_the_cornell_box_has_a_red_and_a_green_wall(sample):
    parts = {part.surface.color: part.geometry for part in sample("cornell_box")}
    assert parts[1, 0, 0].positions[:, 0].min() > 549
    assert parts[0, 1, 0].positions[:, 0].max() == 0


def test_the_bottle_is_opaque_and_textured(sample):
    (bottle,) = sample("fuze")
    assert (bottle.surface.opacity, bottle.surface.texture.size) == (1, (1024, 1024))


def test_names_with_spaces_find_their_material(sample):
    assert sample("box_mat_with_spaces")[0].surface.color == (0.2, 0.2, 0.2)
    assert sample("mtl filename with whitespace issue46")[0].surface.color == (0, 1, 0)


def test_physically_based_keys_are_taken_as_given(sample):
    surface = sample("pbr-mat-ext")[0].surface
    assert (surface.roughness, surface.metallic) == (0.2, 0.3)


def test_vertex_colours_stay_with_their_vertices(sample):
    (cube,) = sample("cube_with_vertexcolors")
    far_corner = (cube.geometry.positions == 1).all(axis=1)
    np.testing.assert_allclose(cube.geometry.colors[far_corner], [(0.0902, 0, 0.78431)] * 3, rtol=1e-6)
    assert cube.surface.color == (1, 1, 1)
