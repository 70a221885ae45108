"""Turns one glTF primitive into a part: first its layout, which costs nothing, and then its data."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Array, read_only
from ...core.color import to_srgb
from ...geometry.geometry import Geometry
from ...geometry.normals import unit_rows, vertex_normals
from ...geometry.topology import PLAIN_MODES, assemble
from ...maths import portable
from ..parts import MAPS, Influences, MorphTarget, Part, Surface
from .accessors import Accessor, Accessors
from .entry import Entry

_MODES = dict(enumerate(("points", "lines", "line_loop", "line_strip", "triangles", "triangle_strip", "triangle_fan")))
_CORNERS = {"lines": 2, "triangles": 3}
_ATTRIBUTES = {
    "POSITION": ["VEC3"],
    "NORMAL": ["VEC3"],
    "TANGENT": ["VEC4"],
    "TEXCOORD_0": ["VEC2"],
    "TEXCOORD_1": ["VEC2"],
    "COLOR_0": ["VEC3", "VEC4"],
}
_MORPHED = ("POSITION", "NORMAL", "TANGENT")


class Primitive:
    def __init__(self, entry: Entry, accessors: Accessors) -> None:
        self.entry = entry
        self.mode = entry.choice("mode", _MODES, 4)
        self.indices = accessors.at(entry, "indices", ["SCALAR"]) if "indices" in entry else None
        given = entry.child("attributes")
        self.count = count = len(accessors.at(given, "POSITION", ["VEC3"]))
        self.attributes = {
            name: accessors.at(given, name, types, count) for name, types in _ATTRIBUTES.items() if name in given
        }
        self.joints: list[Accessor] = []
        self.weights: list[Accessor] = []
        while f"JOINTS_{(number := len(self.joints))}" in given:
            self.joints.append(accessors.at(given, f"JOINTS_{number}", ["VEC4"], count))
            self.weights.append(accessors.at(given, f"WEIGHTS_{number}", ["VEC4"], count))
        self.targets = [
            {name: accessors.at(target, name, ["VEC3"], count) for name in _MORPHED if name in target}
            for target in entry.children("targets")
        ]
        self.faceted = self.mode.startswith("triangle") and "NORMAL" not in self.attributes

        steps, corners = count if self.indices is None else len(self.indices), _CORNERS.get(self.mode, 1)
        if steps % corners:
            raise entry.fault(f"has {steps:,} vertices for its {self.mode}, which is not a multiple of {corners}")
        self.shapes = steps // corners
        """At most this many triangles, lines or points."""
        rows = 3 * self.shapes if self.faceted else min(count, steps)
        morphs = [accessor for target in self.targets for accessor in target.values()]
        self.cost = sum(a.cost(rows) for a in (*self.attributes.values(), *self.joints, *self.weights, *morphs))
        """At most this many numbers in its vertices."""

    def read(self, surface: Surface, target_names: list[str]) -> Part:
        shapes, rows = self._shapes()
        found = {name: a.floats(rows, fractions=name == "COLOR_0") for name, a in self.attributes.items()}
        positions, normals, tangents = found["POSITION"], found.get("NORMAL"), None
        if normals is not None:
            lost = not normals.any(axis=1).all() and shapes.shape[1] == 3
            normals = unit_rows(normals.astype(float), vertex_normals(positions, shapes) if lost else np.eye(3)[1])
            tangents = _tangents(found["TANGENT"]) if "TANGENT" in found else None
        uvs, uvs2 = (_flipped(found.get(name)) for name in ("TEXCOORD_0", "TEXCOORD_1"))
        if (colors := found.get("COLOR_0")) is not None:
            colors = np.column_stack([to_srgb(colors[:, :3], portable.power), colors[:, 3:]]).clip(0, 1)
        mode = PLAIN_MODES[shapes.shape[1]]
        geometry = Geometry(positions, shapes, normals, uvs, colors, uvs2=uvs2, tangents=tangents, mode=mode)
        targets = [
            MorphTarget(name, *(read_only(target[key].floats(rows)) if key in target else None for key in _MORPHED))
            for name, target in zip(target_names, self.targets, strict=True)
        ]
        return Part(geometry, self._drawable(surface), self._influences(rows), tuple(targets), self.faceted)

    def _shapes(self) -> tuple[Array, Array | None]:
        """Its triangles, lines or points, and the file's row for each of their vertices, unless all are kept."""
        indices = None if self.indices is None else self.indices.integers().ravel()
        if indices is not None and len(indices) and indices.max() >= self.count:
            cause = f"uses vertex {indices.max()} in element {indices.argmax()}, but there are {self.count:,}"
            raise self.entry.fault(cause, "indices")
        shapes = assemble(indices, self.count, self.mode)
        if self.faceted:
            return np.arange(shapes.size).reshape(-1, 3), shapes.ravel()
        # Many primitives may share one long list of vertices, and each keeps only its own.
        if shapes.size < self.count:
            rows, numbers = np.unique(shapes, return_inverse=True)
            return numbers.reshape(shapes.shape), rows
        used = np.zeros(self.count, bool)
        used[shapes] = True
        return (shapes, None) if used.all() else ((np.cumsum(used) - 1)[shapes], np.flatnonzero(used))

    def _influences(self, rows: Array | None) -> Influences | None:
        if not self.joints:
            return None
        joints = np.hstack([accessor.integers(rows) for accessor in self.joints])
        weights = np.hstack([accessor.floats(rows, fractions=True) for accessor in self.weights])
        if (weights < 0).any():
            raise self.entry.fault(f"has the negative joint weight {weights.min():g}", "attributes")
        # A vertex without any weight follows its first joint, and not the origin.
        weights[~weights.any(axis=1), 0] = 1
        joints[weights == 0] = 0
        return Influences(read_only(joints), read_only(weights / weights.sum(axis=1, keepdims=True)))

    def _drawable(self, surface: Surface) -> Surface:
        """Without the maps for which it has no coordinates."""
        maps = {name: texture for name in MAPS if (texture := getattr(surface, name))}
        lacking = {name: key for name in maps if (key := f"TEXCOORD_{maps[name].uv_set}") not in self.attributes}
        if not lacking:
            return surface
        self.entry.warn(f"has no {min(lacking.values())}; loading without the textures that need it")
        if "emissive_map" in lacking:
            surface = replace(surface, emissive=Surface.emissive)
        return replace(surface, **dict.fromkeys(lacking))  # type: ignore[arg-type]


def _flipped(uvs: Array | None) -> Array | None:
    return None if uvs is None else np.column_stack([uvs[:, 0], 1 - uvs[:, 1]])


def _tangents(given: Array) -> Array | None:
    """The sign stays: glTF's bitangent points up the image, against its own v and along ours."""
    if not given[:, :3].any():
        return None
    directions = unit_rows(given[:, :3].astype(float), np.eye(3)[0])
    return np.column_stack([directions, np.where(given[:, 3] < 0, -1, 1)])
