"""Writes small glTF files for tests."""

import base64
import io
import json
import struct

import numpy as np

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
    for _, (mesh, transform) in world.query(km.Mesh, km.Transform):
        linear, position = transform.world_affine()
        points.append(mesh.positions @ np.transpose(linear) + position)
    return np.concatenate(points)
