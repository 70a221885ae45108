"""Accessors, primitives and materials, against the numbers in the glTF specification."""

import math

import numpy as np
import pytest
from PIL import Image

import kinema as km
from tests.engine.files.gltf_files import TRIANGLE, Gltf

UP = [(0, 0, 1)] * 3
UVS = [(0, 1), (1, 1), (0.25, 0.125)]
SKIN = Image.new("RGB", (3, 2), "orange")


@pytest.fixture
def part(load_glb):
    return lambda file: load_glb(file).data.nodes[0].parts[0]


@pytest.fixture
def material(load_glb, world):
    def material(file):
        load_glb(file).spawn(world)
        return next(world.query(km.Material))[1][0]

    return material


@pytest.mark.parametrize(
    ("kind", "stored", "normalized", "values"),
    [
        ("i1", (-128, -127, 127), True, (-1, -1, 1)),
        ("u1", (0, 51, 255), True, (0, 0.2, 1)),
        ("i2", (-32768, 0, 32767), True, (-1, 0, 1)),
        ("u2", (0, 13107, 65535), True, (0, 0.2, 1)),
        ("i2", (-300, 0, 7), False, (-300, 0, 7)),
    ],
)
def test_quantised_positions_with_padding(part, kind, stored, normalized, values):
    file = Gltf()
    file["extensionsRequired"] = ["KHR_mesh_quantization"]
    index = file.accessor([(*stored, 99)] * 3, kind, normalized=normalized, type="VEC3")
    file["bufferViews"][-1]["byteStride"] = 4 * int(kind[1])
    file.primitive["attributes"]["POSITION"] = index
    assert part(file).geometry.positions == pytest.approx(np.array([values] * 3))


def test_a_sparse_accessor_without_a_view_starts_from_zeros(part):
    file = Gltf()
    indices = {"bufferView": file.view(bytes([9, 2])), "byteOffset": 1, "componentType": 5121}
    values = {"bufferView": file.view(np.array([4, 5, 6], "<f4").tobytes())}
    file["accessors"][0] |= {"bufferView": None, "sparse": {"count": 1, "indices": indices, "values": values}}
    assert part(file).geometry.positions.tolist() == [[0, 0, 0], [0, 0, 0], [4, 5, 6]]


@pytest.mark.parametrize(
    ("mode", "shapes"),
    [(0, "0 1 2 3"), (1, "01 23"), (2, "01 12 23 30"), (3, "01 12 23"), (5, "012 132"), (6, "012 023")],
)
def test_each_mode_joins_the_vertices_in_its_own_way(part, mode, shapes):
    file = Gltf([(x, x * x, 0) for x in range(4)])
    file.primitive["mode"] = mode
    geometry = part(file).geometry
    assert geometry.positions[geometry.indices, 0].tolist() == [list(map(int, shape)) for shape in shapes.split()]


def test_triangles_without_normals_are_flat(part):
    file = Gltf([*TRIANGLE, (0, 0, 1)])
    file.primitive["indices"] = file.accessor([0, 1, 2, 0, 2, 3], "u1")
    geometry = part(file).geometry
    assert geometry.normals[geometry.indices].tolist() == [[[0, 0, 1]] * 3, [[1, 0, 0]] * 3]


@pytest.mark.parametrize("repeats", [1, 3])
def test_a_primitive_keeps_only_the_vertices_that_it_uses(load_glb, repeats):
    file = Gltf([(9, 9, 9), *TRIANGLE, (9, 9, 9)], NORMAL=[(0, 0, 2), (0, 0, 2), (0, 0, 0), (0, 0, 2), (1, 0, 0)])
    file.primitive["indices"] = file.accessor([2, 3, 1] * repeats, "u4")
    geometry = load_glb(file).data.nodes[0].parts[0].geometry
    assert geometry.positions[geometry.indices[0]].tolist() == [[1, 0, 0], [0, 1, 0], [0, 0, 0]]
    assert geometry.normals.tolist() == [[0, 0, 1]] * 3


def test_uvs_are_flipped_and_colours_become_srgb(part):
    file = Gltf(NORMAL=UP, TEXCOORD_0=UVS, TEXCOORD_1=UVS[::-1], COLOR_0=[(0.21404, 1, 0, 0.25)] * 3)
    geometry = part(file).geometry
    assert geometry.uvs.tolist() == geometry.uvs2[::-1].tolist() == [[0, 0], [1, 0], [0.25, 0.875]]
    assert geometry.colors[0] == pytest.approx((0.5, 1, 0, 0.25), abs=1e-5)


def test_the_default_material_is_white_rough_metal(material):
    found = material(Gltf())
    assert (tuple(found.color), found.metallic, found.roughness) == ((1, 1, 1), 1, 1)
    assert (found.blend, found.double_sided) == ("opaque", False)


@pytest.mark.parametrize(
    ("mode", "blend", "opacity"), [("OPAQUE", "opaque", 1), ("MASK", "cutout", 0.25), ("BLEND", "alpha", 0.25)]
)
def test_alpha_modes(material, mode, blend, opacity):
    file = Gltf()
    file.paint(alphaMode=mode, alphaCutoff=0.75, pbrMetallicRoughness={"baseColorFactor": [0.21404, 0, 1, 0.25]})
    found = material(file)
    assert (found.blend, found.opacity, found.cutoff) == (blend, opacity, 0.75)
    assert tuple(found.color) == pytest.approx((0.5, 0, 1), abs=1e-5)


def test_each_map_and_factor_reaches_the_material(material):
    file = Gltf(TEXCOORD_0=UVS, TEXCOORD_1=UVS)
    color, packed, normal, occlusion, glow = (file.texture(SKIN.resize((width, 1))) for width in range(1, 6))
    file.paint(
        pbrMetallicRoughness={"baseColorTexture": color, "metallicRoughnessTexture": packed, "metallicFactor": 0.25},
        normalTexture=normal | {"scale": -2},
        occlusionTexture=occlusion | {"strength": 0.5, "texCoord": 1},
        emissiveTexture=glow,
        emissiveFactor=[1, 0, 0],
        doubleSided=True,
        extensions={"KHR_materials_emissive_strength": {"emissiveStrength": 8}},
    )
    found = material(file)
    maps = ("texture", "roughness_map", "metallic_map", "normal_map", "occlusion_map", "emissive_map")
    assert [getattr(found, name).size[0] for name in maps] == [1, 2, 2, 3, 4, 5]
    assert [getattr(found, name).uv_set for name in maps] == [0, 0, 0, 0, 1, 0]
    assert (found.metallic, found.normal_strength, found.occlusion_strength) == (0.25, -2, 0.5)
    assert (tuple(found.emissive), found.emissive_strength, found.double_sided) == ((1, 0, 0), 8, True)


@pytest.mark.parametrize(
    ("sampler", "filter", "wrap"),
    [
        ({}, "mipmap", ("repeat", "repeat")),
        ({"minFilter": 9729, "wrapS": 33071}, "linear", ("clamp", "repeat")),
        ({"magFilter": 9728, "minFilter": 9728, "wrapT": 33648}, "nearest", ("repeat", "mirror")),
        ({"magFilter": 9728, "minFilter": 9984}, "nearest_mipmap", ("repeat", "repeat")),
    ],
)
def test_samplers(material, sampler, filter, wrap):
    file = Gltf(TEXCOORD_0=UVS)
    file.paint(emissiveTexture=file.texture(SKIN, sampler=file.add("samplers", sampler)))
    texture = material(file).emissive_map
    assert (texture.filter, texture.wrap) == (filter, wrap)


def test_a_texture_transform_reaches_the_same_texel_as_in_gltf(part):
    file = Gltf(TEXCOORD_1=UVS)
    transform = {"offset": [0.1, 0.2], "rotation": 0.3, "scale": [2, -3], "texCoord": 1}
    file.paint(emissiveTexture=file.texture(SKIN) | {"extensions": {"KHR_texture_transform": transform}})
    found = part(file)
    for (u, v), ours in zip(UVS, found.geometry.uvs2, strict=True):
        # Anticlockwise on the image, whose v runs down.
        turned = complex(2 * u, -3 * v) * complex(math.cos(0.3), -math.sin(0.3))
        across, up = found.surface.emissive_map.uv_matrix @ (*ours, 1)
        assert (across, 1 - up) == pytest.approx((turned.real + 0.1, turned.imag + 0.2))


def test_an_unlit_texture_is_drawn_upright_in_its_own_colours(gl, load_glb, world):
    corners = [(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)]
    file = Gltf(corners, TEXCOORD_0=[(0, 1), (1, 1), (0, 0), (1, 0)])
    pixels = np.array([[(255, 0, 0), (0, 200, 0)], [(0, 0, 100), (50, 50, 50)]], np.uint8)
    texture = file.texture(Image.fromarray(pixels), sampler=file.add("samplers", {"magFilter": 9728}))
    file.paint(pbrMetallicRoughness={"baseColorTexture": texture}, extensions={"KHR_materials_unlit": {}})
    file.primitive["mode"] = 5
    file["cameras"] = [{"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 0, "zfar": 9}}]
    file["scenes"][0]["nodes"].append(file.add("nodes", {"camera": 0, "translation": [0, 0, 2]}))
    load_glb(file).spawn(world, camera=0)
    assert km.render(world, (16, 16), samples=1)[1::13, 1::13, :3].tolist() == pixels.tolist()


@pytest.mark.parametrize(
    ("uri", "more", "message"),
    [
        ("lost.png", {}, r"images\[0\]\.uri names 'lost\.png', which cannot be found; loading without"),
        ("data:image/png;base64,AAAA", {}, r"images\[0\]: is not an image"),
        ("https://example.invalid/skin.png", {}, "only local files"),
        ("skin.png", {"texCoord": 1}, r"primitives\[0\] has no TEXCOORD_1"),
        ("skin.png", {"texCoord": 2}, "only sets 0 and 1"),
    ],
)
def test_a_texture_that_cannot_be_used_warns_and_the_rest_loads(material, write, uri, more, message):
    write("skin.png", SKIN)
    file = Gltf(TEXCOORD_0=UVS)
    texture = file.texture(uri) | more
    file.paint(
        pbrMetallicRoughness={"baseColorTexture": texture, "roughnessFactor": 0.25},
        emissiveTexture=texture,
        emissiveFactor=[1, 1, 1],
    )
    with pytest.warns(km.AssetWarning, match=message):
        found = material(file)
    assert (found.texture, found.roughness, tuple(found.emissive)) == (None, 0.25, (0, 0, 0))


def test_a_webp_image_is_found_through_its_extension(material, write):
    write("skin.webp", SKIN)
    file = Gltf(TEXCOORD_0=UVS)
    file["extensionsRequired"] = ["EXT_texture_webp"]
    file.paint(emissiveTexture=file.texture("skin.webp", source=None, extensions={"EXT_texture_webp": {"source": 0}}))
    assert material(file).emissive_map.size == (3, 2)
