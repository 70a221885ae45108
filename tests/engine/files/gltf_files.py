"""Writes small glTF files for tests."""

import base64
import io
import json
import struct

import numpy as np
from PIL import Image

import kinema as km

TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


class Gltf(dict):
    """The JSON of a file whose one node shows one primitive, and the bytes of its buffer."""

    def __init__(self, positions=TRIANGLE, **attributes):
        super().__init__(asset={"version": "2.0"}, scenes=[{"nodes": [0]}], nodes=[{"mesh": 0}])
        self.data = b""
        given = {"POSITION": positions, **attributes}
        self.primitive = {"attributes": {name: self.accessor(values) for name, values in given.items()}}
        self["meshes"] = [{"primitives": [self.primitive]}]

    def add(self, table, entry):
        self.setdefault(table, []).append(entry)
        return len(self[table]) - 1

    def view(self, data, **more):
        start, self.data = len(self.data), self.data + data + bytes(-len(data) % 4)
        self["buffers"] = [{"byteLength": len(self.data)}]
        return self.add("bufferViews", {"buffer": 0, "byteOffset": start, "byteLength": len(data), **more})

    def accessor(self, values, kind="f4", **more):
        rows = np.array(values, f"<{kind}").reshape(len(values), -1)
        layout = {"componentType": COMPONENTS[kind], "count": len(rows), "type": TYPES[rows.shape[1]]}
        return self.add("accessors", {"bufferView": self.view(rows.tobytes()), **layout, **more})

    def texture(self, image, **more):
        """From a Pillow image or a URI."""
        if isinstance(image, str):
            source = {"uri": image}
        else:
            image.save(encoded := io.BytesIO(), "PNG")
            source = {"bufferView": self.view(encoded.getvalue()), "mimeType": "image/png"}
        return {"index": self.add("textures", {"source": self.add("images", source), **more})}

    def paint(self, **material):
        self.primitive["material"] = self.add("materials", material)

    def text(self, uri=None):
        uri = uri or f"data:application/octet-stream;base64,{base64.b64encode(self.data).decode()}"
        return json.dumps(self | {"buffers": [self["buffers"][0] | {"uri": uri}]}, ensure_ascii=False, indent=1)

    def glb(self):
        return glb(self, self.data)


def glb(document, data):
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(data), b"BIN\0") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def shown_vertices(world):
    """Where the world's own scene graph puts the vertices of its meshes."""
    points = []
    for entity, (mesh, transform) in world.query(km.Mesh, km.Transform):
        if mesh.morph_names or world.has(entity, km.Skin):
            points.append(km.posed_mesh(world, entity).positions)
            continue
        linear, position = transform.world_affine()
        points.append(mesh.positions @ np.transpose(linear) + position)
    return np.concatenate(points)


def everything():
    """A file that uses each feature once."""
    up, uvs = [(0, 0, 1)] * 3, [(0, 0), (1, 0), (0, 1)]
    file = Gltf(NORMAL=up, TEXCOORD_0=uvs, TANGENT=[(1, 0, 0, 1)] * 3, COLOR_0=up, WEIGHTS_0=[(0.5, 0.5, 0, 0)] * 3)
    file.primitive["attributes"]["JOINTS_0"] = file.accessor([(0, 1, 0, 0)] * 3, "u1")
    file.primitive["indices"] = file.accessor([0, 1, 2], "u2")
    changes = {"indices": {"bufferView": file.view(b"\2"), "componentType": 5121}, "values": {"bufferView": 1}}
    morph = file.add("accessors", {"type": "VEC3", "componentType": 5126, "count": 3, "sparse": changes | {"count": 1}})
    file.primitive["targets"] = [{"POSITION": morph, "NORMAL": morph}]
    file["meshes"][0] |= {"weights": [0.5], "extras": {"targetNames": ["smile"]}}
    others = [{"attributes": {"POSITION": 0}, "mode": mode} for mode in (2, 5)]
    file["meshes"].append({"primitives": others})
    file["bufferViews"][0]["byteStride"] = 12

    sampler = file.add("samplers", {"magFilter": 9728, "minFilter": 9987, "wrapS": 33071})
    transform = {"KHR_texture_transform": {"offset": [0, 1], "scale": [2, 2], "rotation": 1, "texCoord": 0}}
    texture = file.texture(Image.new("RGBA", (2, 2)), sampler=sampler) | {"extensions": transform}
    file.paint(
        name="skin",
        pbrMetallicRoughness={"baseColorFactor": [1, 1, 1, 1], "baseColorTexture": texture, "roughnessFactor": 0.5},
        normalTexture={"index": 0, "scale": 1},
        occlusionTexture={"index": 0, "strength": 1},
        emissiveFactor=[1, 0, 0],
        alphaMode="MASK",
        alphaCutoff=0.5,
        doubleSided=True,
        extensions={"KHR_materials_emissive_strength": {"emissiveStrength": 2}},
    )
    file["nodes"] = [
        {"name": "body", "mesh": 0, "skin": 0, "weights": [1], "children": [1, 3]},
        {"translation": [0, 1, 0], "rotation": [0, 0, 0, 1], "scale": [1, 2, 1], "children": [2], "mesh": 1},
        {"matrix": [1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1], "camera": 0},
        {"camera": 1, "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]
    file["skins"] = [{"joints": [1, 2], "inverseBindMatrices": file.accessor([np.eye(4)] * 2)}]
    file["cameras"] = [
        {"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1, "zfar": 10}},
        {"type": "orthographic", "orthographic": {"xmag": 1, "ymag": 1, "znear": 0, "zfar": 10}},
    ]
    cone = {"innerConeAngle": 0.1, "outerConeAngle": 0.5}
    light = {"type": "spot", "color": [1, 1, 1], "intensity": 2, "range": 5, "spot": cone}
    file["extensions"] = {"KHR_lights_punctual": {"lights": [light]}}
    times = file.accessor([0, 1])
    samplers = [
        {"input": times, "output": file.accessor([(0, 0, 0, 1), (1, 0, 0, 0)])},
        {"input": times, "output": file.accessor(range(6)), "interpolation": "CUBICSPLINE"},
    ]
    targets = [{"node": 1, "path": "rotation"}, {"node": 0, "path": "weights"}]
    channels = [{"sampler": index, "target": target} for index, target in enumerate(targets)]
    file["animations"] = [{"name": "wave", "samplers": samplers, "channels": channels}]
    file |= {"scene": 0, "extensionsRequired": ["KHR_lights_punctual"], "extensionsUsed": ["KHR_lights_punctual"]}
    return file
