"""Public glTF models, against the values that trimesh and three.js give for them."""

import functools
import json

import numpy as np
import pytest

import kinema as km
from kinema.cli.main import main
from kinema.engine.geometry.normals import vertex_tangents
from tests.engine.files.gltf_files import shown_vertices

NAMES = [
    *("AlphaBlendModeTest.glb", "AnimatedMorphCube.glb", "BoxAnimated.gltf", "BoxInterleaved.glb", "CesiumMan.glb"),
    *("DamagedHelmet.glb", "Duck.glb", "Fox.glb", "Fox.gltf", "InterpolationTest.glb", "MeshPrimitiveModes.gltf"),
    *("MetalRoughSpheresNoTextures.glb", "MorphPrimitivesTest.glb", "NegativeScaleTest.glb", "NormalTangentTest.glb"),
    *("RiggedSimple.glb", "SimpleSkin.gltf", "SimpleSparseAccessor.gltf", "TextureSettingsTest.glb"),
    *("TextureTransformTest.gltf", "Unicode❤♻Test.gltf", "VertexColorTest.glb"),
]


def key(name):
    return f"gltf/{name.partition('.')[0]}/{name}"


@pytest.fixture(scope="module")
def sample(samples):
    return functools.cache(lambda name: km.load_model(samples / key(name)))


def assert_box(points, box, share):
    """To a share of the box's size, since the references have six or seven digits."""
    np.testing.assert_allclose([points.min(axis=0), points.max(axis=0)], box, rtol=0, atol=share * np.abs(box).max())


def test_no_sample_is_left_out(expected):
    assert set(expected["gltf"]) == set(map(key, NAMES))


@pytest.mark.parametrize("name", NAMES)
def test_triangles_bounds_joints_and_clips(sample, expected, world, name):
    model, reference = sample(name), expected["gltf"][key(name)]
    assert model.triangle_count == reference["triangles"]
    assert (model.joint_count, len(model.data.skins)) == (reference["joints"], reference["skins"])
    assert [clip.name for clip in model.clips] == [clip["name"] for clip in reference["clips"]]
    durations = [clip["duration"] for clip in reference["clips"]]
    assert [clip.duration for clip in model.clips] == pytest.approx(durations, abs=1e-6)
    model.spawn(world)
    for points in (model.bounds, model.vertices(), shown_vertices(world)):
        assert_box(points, reference.get("bounds_deformed", reference["bounds"]), 2e-6)


@pytest.mark.parametrize("name", NAMES)
def test_skins_morphs_and_keys_give_the_poses_of_three_js(sample, samples, name):
    # SimpleSkin writes √½ as 0.707. We normalise such a quaternion, while three.js lets it shrink the mesh.
    share = 1 - 2 * 0.707**2 if name == "SimpleSkin.gltf" else 1e-5
    for pose in json.loads((samples / "poses.json").read_text("utf-8"))["gltf"][key(name)]:
        assert_box(sample(name).vertices(pose["clip"], pose["time"]), pose["bounds"], share)


def test_an_exporters_tangents_agree_with_those_that_follow_from_our_uvs(sample):
    (labels,) = (node.parts[0].geometry for node in sample("VertexColorTest.glb").data.nodes if node.name == "Labels")
    derived = vertex_tangents(labels.positions, labels.indices, labels.normals, labels.uvs)
    assert labels.tangents == pytest.approx(derived, abs=0.01)


def test_a_clip_is_picked_by_name_or_index(sample):
    fox = sample("Fox.glb")
    assert np.array_equal(fox.vertices("Walk", 0.3), fox.vertices(1, 0.3))
    assert len(fox.joint_positions("Run", 0.3)) == 24
    with pytest.raises(ValueError, match="did you mean 'Walk'"):
        fox.vertices("walk")
    with pytest.raises(ValueError, match="clip is 3, but the model has 3"):
        fox.vertices(3)


def test_info_lists_joints_and_clips(samples, capsys):
    assert main(["info", str(samples / key("Fox.glb")), "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["triangles"], facts["joints"]) == (576, 24)
    assert facts["clips"][1] == {"name": "Walk", "duration": pytest.approx(0.708333)}
    assert main(["info", str(samples / key("Fox.glb"))]) == 0
    assert "Walk, 0.7083 s" in capsys.readouterr().out
