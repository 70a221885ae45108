"""Damaged and oversized glTF files."""

import re
import struct
import tracemalloc

import pytest

import kinema as km
from kinema.engine.files.gltf import limits
from tests.engine.files.gltf_files import Gltf, everything

NAN = float("nan")


def change(file, place, value):
    *steps, last = (int(step) if step.isdigit() else step for step in place.split("."))
    for step in steps:
        file = file[step]
    file[last] = value


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("asset.version", "1.0", "asset.version is '1.0', but only glTF 2.0"),
        ("extensionsRequired", ["KHR_draco_mesh_compression"], "extensionsRequired names 'KHR_draco_mesh_compression'"),
        ("nodes", {"a": 1}, "nodes must be a list, not an object"),
        ("nodes.1", 7, "nodes[1] must be an object, not 7"),
        ("nodes.1.mesh", 2, "nodes[1].mesh is 2, but the list of meshes has 2"),
        ("nodes.1.mesh", -1, "nodes[1].mesh must be a whole number from 0, not -1"),
        ("nodes.1.mesh", True, "nodes[1].mesh must be a whole number from 0, not true"),
        ("nodes.1.scale", [1, NAN, 1], "nodes[1].scale must be a list of 3 finite numbers"),
        ("nodes.1.scale", [1, 4e29, 1], "nodes[1] is out of range"),
        ("nodes.1.rotation", [0, 0, 0, 0], "nodes[1].rotation must be a unit quaternion"),
        ("nodes.2.matrix.3", 5, "nodes[2].matrix must have 0, 0, 0, 1 as its last row"),
        ("nodes.3.children", [0], "nodes[0] is its own ancestor"),
        ("nodes.3.children", [2], "nodes[3].children lists nodes[2], which is already a child of nodes[1]"),
        ("nodes.0.weights", [1, 2], "nodes[0].weights must be a list of 1 finite numbers"),
        ("scenes.0.nodes", [0, 2], "scenes[0] lists nodes[2] as a root"),
        ("accessors.0.count", 2**40, "accessors[0] needs 13,194,139,533,312 bytes for 1,099,511,627,776 elements"),
        ("accessors.0.byteOffset", 4, "accessors[0] needs 40 bytes for 3 elements, but bufferViews[0] has 36"),
        ("accessors.0.type", "VEC2", "meshes[0].primitives[0].attributes.POSITION must be VEC3"),
        ("accessors.1.count", 2, "meshes[0].primitives[0].attributes.NORMAL needs 3 elements, but accessors[1] has 2"),
        ("accessors.7.componentType", 5122, "accessors[7].componentType must be 5121, 5123 or 5125"),
        ("accessors.7.count", 2, "meshes[0].primitives[0] has 2 vertices for its triangles"),
        ("accessors.8.count", 10**9, "accessors[8].count is 1,000,000,000, which is more elements than the model has"),
        ("bufferViews.0.byteStride", 4, "bufferViews[0].byteStride is 4, but the elements of accessors[0] take 12"),
        ("bufferViews.0.byteLength", 10**9, "bufferViews[0] ends at byte 1,000,000,000, but buffers[0] has"),
        ("buffers.0.byteLength", 10**12, "buffers[0] is cut short"),
        ("buffers.0.uri", "lost.bin", "buffers[0].uri names 'lost.bin', which cannot be found"),
        ("buffers.0.uri", "data:;base64,A$AA", "buffers[0].uri is a data URI whose base64 is damaged"),
        ("buffers.0.uri", "http://example.invalid/a.bin", "buffers[0].uri is the address 'http://example.invalid/"),
        ("materials.0.alphaMode", "mask", 'materials[0].alphaMode must be one of "OPAQUE", "MASK", "BLEND"'),
        ("cameras.0.perspective.zfar", 0.01, "cameras[0].perspective.zfar must be greater than znear"),
        ("skins.0.joints", [1], "nodes[0] has a mesh that uses joint 1, but skins[0] has 1"),
        ("skins.0.joints", [1, 2, 3], "skins[0] has 3 joints, but accessors[9] has 2 matrices"),
        ("animations.0.samplers.1.interpolation", "STEP", "animations[0].samplers[1].output needs 2 elements"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_in_the_json_names_its_place_and_cause(load_glb, place, value, message):
    change(file := everything(), place, value)
    with pytest.raises(km.AssetError, match=re.escape(f"robot.glb: {message}")):
        load_glb(file)


@pytest.mark.parametrize(
    ("view", "data", "message"),
    [
        (0, struct.pack("<4f", 0, 0, 0, NAN), "accessors[0] holds nan in element 1"),
        (5, struct.pack("<f", -1), "has the negative joint weight -1"),
        (7, struct.pack("<2H", 0, 3), "primitives[0].indices uses vertex 3 in element 1, but there are 3"),
        (8, b"\3", "accessors[8].sparse replaces element 3, but there are 3"),
        (11, struct.pack("<f", 2), "accessors[10] holds times that must rise, but key 1 is 1 after 2"),
        (12, bytes(16), "accessors[11] must hold unit quaternions"),
    ],
    ids=lambda value: "",
)
def test_a_fault_in_the_data_names_its_place_and_cause(load_glb, view, data, message):
    file = everything()
    start = file["bufferViews"][view]["byteOffset"]
    file.data = file.data[:start] + data + file.data[start + len(data) :]
    with pytest.raises(km.AssetError, match=re.escape(message)):
        load_glb(file)


@pytest.mark.parametrize("form", ["glb", "gltf"])
def test_a_file_cut_anywhere_is_refused(write, form):
    data = Gltf().glb() if form == "glb" else Gltf().text().encode()
    for length in range(4, len(data), 7):
        with pytest.raises(km.AssetError, match=r"cut short|JSON is damaged"):
            km.load_model(write(f"robot.{form}", data[:length]))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b'{\n"asset": {,}}', ":2: the JSON is damaged at column 11"),
        (b'{"a":' + b"[" * 200_000, ": the JSON is nested too deeply"),
        (b'{"a":' + b"9" * 9000 + b"}", ": the JSON holds a number"),
        (b'{"name": "package"}', ": is not glTF 2.0"),
        (b'{"asset": {"version": "2.0"}}', ": the file has no nodes and no meshes"),
        (b"<html>", ": is not glTF"),
        (b"glTF\1" + bytes(30), ": the header gives GLB version 1"),
        (struct.pack("<4sIII4s", b"glTF", 2, 20, 2**32 - 1, b"JSON"), ": the chunk at byte 12 ends at byte 4,294"),
    ],
    ids=lambda value: "",
)
def test_a_file_that_is_no_model_is_refused(write, contents, message):
    with pytest.raises(km.AssetError, match=re.escape(f"robot.gltf{message}")):
        km.load_model(write("robot.gltf", contents))


def test_a_buffer_cannot_be_just_any_file_of_the_users(write):
    write("notes.txt", "x" * 99)
    with pytest.raises(km.AssetError, match="leads out of the model's folder"):
        km.load_model(write("model/robot.gltf", Gltf().text("../notes.txt")))


def doubling(file):
    file["nodes"] = [{"children": [i + 1, i + 1]} for i in range(60)] + [{"mesh": 0}]


def many_primitives(file):
    file["meshes"][0]["primitives"] *= 2000


def many_instances(file):
    file["nodes"] = [{"children": list(range(1, 6000))}] + [{"mesh": 0}] * 6000


def many_targets(file):
    file.primitive["targets"] = [{"POSITION": 0}] * 5000


@pytest.mark.parametrize("multiply", [doubling, many_primitives, many_instances, many_targets])
def test_a_small_file_that_multiplies_is_refused_before_it_takes_memory(write, multiply):
    multiply(file := Gltf([(0, 0, 0)] * 30_000))
    path = write("robot.glb", file.glb())
    tracemalloc.start()
    try:
        with pytest.raises(km.AssetError, match=r"past the limit|must form trees"):
            km.load_model(path)
        assert tracemalloc.get_traced_memory()[1] < 16 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("noun", limits.TOTALS)
def test_each_total_has_a_limit(load_glb, monkeypatch, noun):
    monkeypatch.setitem(limits.TOTALS, noun, 0)
    with pytest.raises(km.AssetError, match=f"past the limit of 0 {noun}$"):
        load_glb(everything())


def test_json_and_pixels_have_limits(load_glb, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PIXELS", 0)
    with pytest.warns(km.AssetWarning, match="limit of 0 pixels"):
        load_glb(everything())
    monkeypatch.setattr(limits, "MAX_JSON_VALUES", 100)
    with pytest.raises(km.AssetError, match="limit of 100 values"):
        load_glb(everything())
