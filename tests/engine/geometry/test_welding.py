import numpy as np
import pytest
import trimesh

import kinema as km
from tests.engine.geometry.oracles import as_indexed, solid


def soup(mesh, jitter=0.0):
    corners = mesh.positions[mesh.indices].reshape(-1, 3)
    return km.Mesh(corners + np.random.default_rng(0).uniform(-jitter, jitter, corners.shape))


def test_welding_closes_a_soup_of_triangles_within_the_tolerance_only():
    loose = soup(km.Mesh.icosphere(1, 1), jitter=1e-4)
    assert len(loose.welded().positions) == 240
    shape = as_indexed(loose.welded(1e-3))
    assert (len(shape.vertices), shape.is_watertight, shape.euler_number) == (42, True, 2)


def test_welding_can_keep_seams():
    cube = km.Mesh.cube((1, 2, 3))
    corners = cube.indices.ravel()
    loose = km.Mesh(cube.positions[corners], None, cube.normals[corners], cube.uvs[corners])
    kept = loose.welded(keep_seams=True)
    assert (len(loose.welded().positions), len(kept.positions)) == (8, 24)
    assert np.array_equal(kept.uvs[kept.indices], cube.uvs[cube.indices])
    assert as_indexed(cube.welded()).volume == pytest.approx(6)


def test_welding_drops_what_shrinks_to_nothing():
    points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1e-9, 0), (9, 9, 9)]
    assert km.Mesh(points, [0, 1, 2, 0, 1, 3]).welded().positions.tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    assert km.Mesh(points, [0, 1, 3, 2], mode="line_strip").welded().indices.tolist() == [[0, 1], [1, 2]]
    assert len(km.Mesh.cube().welded(5).indices) == 0


def test_a_cube_is_sharp_below_its_right_angle_and_round_above():
    sharp, round_ = (soup(km.Mesh.cube((1, 2, 3))).with_normals(degrees) for degrees in (89, 91))
    assert np.allclose(sharp.normals[sharp.indices], solid(sharp).face_normals[:, None])
    assert np.allclose(round_.normals, np.sign(round_.positions) / 3**0.5)


def test_a_cylinder_gets_its_own_normals_back_across_its_seam():
    cylinder = km.Mesh.cylinder(2, 5)
    again = km.Mesh(cylinder.positions, cylinder.indices, uvs=cylinder.uvs).with_normals()
    assert np.allclose(again.normals[again.indices], cylinder.normals[cylinder.indices], atol=1e-5)
    assert np.array_equal(again.uvs[again.indices], cylinder.uvs[cylinder.indices])


@pytest.mark.parametrize("sides", [1, 2])
def test_smooth_normals_agree_with_trimesh_on_each_side_of_a_sheet(sides):
    hills = km.Mesh.height_field(np.random.default_rng(0).uniform(0, 0.03, (6, 6)))
    expected = as_indexed(hills).vertex_normals[hills.indices]
    mesh = km.Mesh(hills.positions, np.concatenate([hills.indices, hills.indices[:, ::-1]][:sides])).with_normals(60)
    assert np.allclose(mesh.normals[mesh.indices], np.concatenate([expected, -expected[:, ::-1]][:sides]), atol=1e-5)


@pytest.mark.parametrize("with_uvs", [True, False])
def test_an_obj_file_comes_back_the_same(tmp_path, world, with_uvs):
    cone = km.Mesh.cone(2, 3)
    mesh = km.Mesh(cone.positions, cone.indices, cone.normals, cone.uvs if with_uvs else None, abs(cone.normals))
    mesh.save_obj(tmp_path / "cone.obj")
    km.load_model(tmp_path / "cone.obj").spawn(world)
    [(_, (ours,))] = world.query(km.Mesh)
    for name in ("positions", "normals", "colors", *["uvs"] * with_uvs):
        assert np.allclose(getattr(ours, name)[ours.indices], getattr(mesh, name)[mesh.indices], 0, 1e-6), name
    theirs = trimesh.load(tmp_path / "cone.obj", process=False)
    assert np.array_equal(theirs.triangles.astype(np.float32), mesh.positions[mesh.indices])
    if with_uvs:
        assert np.allclose(theirs.visual.uv[theirs.faces], mesh.uvs[mesh.indices])


def test_an_obj_file_has_the_size_of_the_mesh_and_shares_its_corners(tmp_path):
    km.Mesh.cube((1, 2, 3)).save_obj(str(tmp_path / "box.obj"))
    assert (tmp_path / "box.obj").read_text().count("v ") == 8
    assert trimesh.load(tmp_path / "box.obj").volume == pytest.approx(6)


def test_a_failed_export_leaves_the_old_file(tmp_path, monkeypatch):
    def fill_the_disk(*_):
        yield "v 0 0 0\n"
        raise OSError(28, "No space left on device")

    (path := tmp_path / "old.obj").write_text("precious")
    monkeypatch.setattr("kinema.engine.files.obj.writer._lines", fill_the_disk)
    with pytest.raises(OSError, match=r"old\.obj"):
        km.Mesh.cube().save_obj(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda _: km.Mesh.cube().welded(-1), "tolerance"),
        (lambda _: km.Mesh.height_field(np.zeros((100, 100))).welded(10), "tolerance of 10"),
        (lambda _: km.Mesh.cube().with_normals(181), "crease_degrees"),
        (lambda _: km.Mesh(np.eye(3), mode="points").with_normals(), "triangles"),
        (lambda folder: km.Mesh.cube().save_obj(folder / "cube.glb"), "path"),
    ],
)
def test_bad_input_is_refused_by_name(tmp_path, act, message):
    with pytest.raises(ValueError, match=message):
        act(tmp_path)
