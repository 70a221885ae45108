"""Files, nodes, cameras, lights and default poses."""

import math

import numpy as np
import pytest

import kinema as km
from tests.engine.files.gltf_files import TRIANGLE, Gltf, shown_vertices

HALF = math.sqrt(0.5)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_and_letter_case(write, encoding):
    file = Gltf()
    file["nodes"][0]["name"] = "Grün"
    model = km.load_model(write("ROBOT.GLTF", file.text().replace("\n", "\r\n").encode(encoding)))
    assert (model.names, model.triangle_count) == (["Grün"], 1)


@pytest.mark.parametrize(
    ("uri", "name"),
    [
        ("my%20d%C3%A4ta.bin", "my däta.bin"),
        ("my däta+1.bin", "my däta+1.bin"),
        ("100%25.bin", "100%.bin"),
        ("a%20b.bin", "a%20b.bin"),
        (".\\Data\\A.BIN", "data/a.bin"),
        ("../a.bin", "../a.bin"),
    ],
)
def test_a_uri_finds_its_file(write, uri, name):
    file = Gltf()
    path = write("model/robot.gltf", file.text(uri))
    write(f"model/{name}", file.data)
    assert km.load_model(path).triangle_count == 1


def test_the_contents_tell_glb_from_gltf(write):
    assert km.load_model(write("a.gltf", Gltf().glb())).triangle_count == 1
    assert km.load_model(write("a.glb", Gltf().text())).triangle_count == 1


def test_a_node_scales_then_turns_then_moves(load_glb):
    file = Gltf()
    file["nodes"][0] |= {"translation": [0, 0, 5], "rotation": [0, 0, HALF, HALF], "scale": [2, 3, 1]}
    assert load_glb(file).vertices() == pytest.approx(np.array([(0, 0, 5), (0, 2, 5), (-3, 0, 5)]))


@pytest.mark.parametrize(
    "linear",
    [
        [(0, -2, 0), (3, 0, 0), (0, 0, 1)],
        [(1, 0, 0), (0, -1, 0), (0, 0, 1)],
        [(1, 2, 0), (0, 1, 0), (0, 0, 1)],
        [(1, 2, 3), (4, 5, 6), (7, 9, -9)],
        [(-1, -2, -3), (4, 5, 6), (7, 9, -9)],
        [(1, 1, 0), (1, 1, 0), (0, 0, 0)],
        [(0, 0, 0)] * 3,
    ],
)
def test_any_matrix_is_kept_even_if_it_mirrors_shears_or_flattens(load_glb, world, linear):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = linear, (1, 2, 3)
    file = Gltf(np.eye(3))
    file["nodes"] = [{"matrix": matrix.T.ravel().tolist(), "children": [1]}, {"mesh": 0}]
    model = load_glb(file)
    model.spawn(world)
    for points in (model.vertices(), shown_vertices(world)):
        assert points == pytest.approx(np.transpose(linear) + np.array((1, 2, 3)), abs=1e-5)


def test_one_mesh_of_a_mirrored_model_still_faces_outwards(load_glb):
    file = Gltf()
    file["nodes"][0]["scale"] = [-1, 1, 1]
    assert load_glb(file).mesh().normals.tolist() == [[0, 0, 1]] * 3


def test_a_tree_may_be_deeper_than_pythons_stack(load_glb, world):
    file = Gltf()
    file["nodes"] = [{"translation": [1, 0, 0], "children": [i + 1]} for i in range(2000)] + [{"mesh": 0, "name": "a"}]
    model = load_glb(file)
    root = model.spawn(world)
    assert model.bounds[0, 0] == world.get(km.find(world, "a", root), km.Transform).world_position.x == 2000


def test_instances_share_components_and_are_found_by_name(load_glb, world):
    file = Gltf()
    file["nodes"] = [{"children": [1, 2]}, {"mesh": 0, "name": "left"}, {"mesh": 0, "name": "right"}]
    model = load_glb(file)
    first, second = model.spawn(world), model.spawn(world)
    left, right, other = (km.find(world, *where) for where in (("left", first), ("right", first), ("left", second)))
    assert (model.triangle_count, km.find(world, "left")) == (2, left)
    for kind in (km.Mesh, km.Material):
        assert world.get(left, kind) is world.get(right, kind) is not world.get(other, kind)
    with pytest.raises(ValueError, match="did you mean 'right'"):
        km.find(world, "rihgt")


def test_a_scene_is_picked_by_the_file_or_by_the_caller(load_glb):
    file = Gltf()
    file["nodes"] = [{"mesh": 0, "name": "a"}, {"name": "b"}]
    file |= {"scene": 1, "scenes": [{"nodes": [0], "name": "day"}, {"nodes": [1]}]}
    assert [load_glb(file, scene=scene).names for scene in (None, 0, "day")] == [["b"], ["a"], ["a"]]
    for scene, message in ((2, "scene is 2"), ("dy", "did you mean 'day'")):
        with pytest.raises(ValueError, match=message):
            load_glb(file, scene=scene)
    del file["scenes"], file["scene"]
    assert load_glb(file).names == ["a", "b"]
    del file["nodes"]
    assert load_glb(file).triangle_count == 1


def test_cameras_are_inactive_unless_asked_for(load_glb, world):
    file = Gltf()
    file["cameras"] = [{"type": "perspective", "perspective": {"yfov": math.pi / 3, "znear": 0.5, "zfar": 40}}]
    file["nodes"][0] |= {"camera": 0, "name": "eye"}
    model = load_glb(file)
    with pytest.raises(ValueError, match="no camera named 'ear'"):
        model.spawn(world, camera="ear")
    assert len(world) == 0
    model.spawn(world)
    model.spawn(world, camera="eye")
    found = [(c.active, round(c.fov_degrees, 4), c.near, c.far) for _, (c,) in world.query(km.Camera)]
    assert found == [(False, 60, 0.5, 40), (True, 60, 0.5, 40)]


def lit(light):
    file = Gltf([(-9, -9, 0), (9, -9, 0), (0, 9, 0)])
    file["extensions"] = {"KHR_lights_punctual": {"lights": [light]}}
    node = {"translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}}
    file["scenes"][0]["nodes"].append(file.add("nodes", node))
    return file


def test_a_spot_light_keeps_its_cone_and_can_be_left_out(load_glb, world):
    cone = {"innerConeAngle": math.pi / 18, "outerConeAngle": math.pi / 6}
    model = load_glb(lit({"type": "spot", "range": 7, "color": [1, 0.21404, 0], "spot": cone}))
    model.spawn(world, lights=False)
    model.spawn(world)
    ((_, (light,)),) = world.query(km.SpotLight)
    found = light.inner_degrees, light.outer_degrees, light.range, *light.color
    assert found == pytest.approx((10, 30, 7, 1, 0.5, 0), abs=1e-5)


@pytest.mark.parametrize(("kind", "intensity"), [("directional", 1), ("point", 4), ("spot", 4)])
def test_one_lux_makes_a_white_surface_as_bright_as_one_over_pi(gl, load_glb, world, kind, intensity):
    file = lit({"type": kind, "intensity": intensity})
    file.paint(pbrMetallicRoughness={"metallicFactor": 0})
    load_glb(file).spawn(world)
    world.sky.ambient = 0
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(0.01))
    # Within the 4% that a dielectric reflects at its surface and does not scatter.
    linear = ((km.render(world, (4, 4))[2, 2, 0] / 255 + 0.055) / 1.055) ** 2.4
    assert linear == pytest.approx(1 / math.pi, rel=0.04)


def test_a_nodes_morph_weights_override_those_of_its_mesh(load_glb):
    file = Gltf()
    file.primitive["targets"] = [{"POSITION": file.accessor([(0, 0, 0), (0, 0, 0), (0, -1, 2)])}]
    file["meshes"][0] |= {"weights": [0.5], "extras": {"targetNames": ["fold"]}}
    file["scenes"][0]["nodes"].append(file.add("nodes", {"mesh": 0, "weights": [1]}))
    model = load_glb(file)
    assert model.vertices()[[2, 5]].tolist() == [[0, 0.5, 1], [0, 0, 2]]
    assert model.data.nodes[0].parts[0].targets[0].name == "fold"


@pytest.mark.parametrize("roots", [[0, 1], [0]])
def test_a_skin_places_its_mesh_whatever_the_node_says(load_glb, world, roots):
    file = Gltf(NORMAL=[(0, 0, 1)] * 3, WEIGHTS_0=[(1, 0, 0, 0), (0, 0, 0, 0), (2, 2, 0, 0)])
    file.primitive["attributes"]["JOINTS_0"] = file.accessor([(0, 200, 0, 0), (1, 0, 0, 0), (0, 1, 0, 0)], "u1")
    file["scenes"][0]["nodes"] = roots
    file["nodes"] = [
        {"mesh": 0, "skin": 0, "translation": [99, 0, 0]},
        {"name": "hip", "translation": [0, 0, 1], "children": [2]},
        {"name": "hip", "translation": [0, 0, 6]},
    ]
    bind = np.eye(4)
    bind[3, 2] = -2
    file["skins"] = [{"joints": [1, 2], "inverseBindMatrices": file.accessor([np.eye(4), bind])}]
    model = load_glb(file)
    model.spawn(world)
    for points in (model.vertices(), shown_vertices(world)):
        assert (points - TRIANGLE).tolist() == [[0, 0, 1], [0, 0, 5], [0, 0, 3]]
    assert {name: place[2] for name, place in model.joint_positions().items()} == {"hip": 1, "hip.1": 7}


def test_cubic_keys_follow_their_tangents(load_glb):
    file = Gltf()
    # x = t³ on [1, 3], which a cubic reproduces. Each key is a slope in, a value and a slope out.
    output = file.accessor([(x, 0, 0) for x in (-50, 1, 3, 27, 27, -50)])
    sampler = {"input": file.accessor([1, 3]), "output": output, "interpolation": "CUBICSPLINE"}
    file["animations"] = [
        {"samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}
    ]
    model = load_glb(file)
    assert [model.vertices(0, time)[0, 0] for time in (0, 1.5, 2, 9)] == pytest.approx([1, 3.375, 8, 27])


def test_an_optional_extension_is_ignored_and_listed(load_glb):
    file = Gltf()
    file["extensionsUsed"] = ["KHR_materials_sheen", "KHR_materials_unlit"]
    assert load_glb(file).data.ignored_extensions == ("KHR_materials_sheen",)
