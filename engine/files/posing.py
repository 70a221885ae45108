"""Puts a model's parts where its nodes, morph weights, skins and clips say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..geometry.geometry import Geometry
from ..geometry.normals import unit_rows
from ..maths import elementary, linalg, portable
from ..maths.rotations import quat
from .model_data import Channel, Clip, Node
from .parts import MAX_COORDINATE, Influences, Part, Surface


@dataclass(frozen=True, eq=False)
class Placement:
    """One showing of a part."""

    node: int
    """The node in whose space the geometry lies, or -1 for the model's own, where skins put their parts."""
    matrix: Array
    geometry: Geometry
    surface: Surface

    def vertices(self) -> Array:
        """(n, 3), in the model's space."""
        return self._moved(self.geometry.positions).T

    def bounds(self) -> Array:
        # A map that keeps the axes apart takes the geometry's box to the new one.
        keeps_axes = np.count_nonzero(self.matrix[:3, :3], axis=1).max() <= 1
        axes = self._moved(self.geometry.bounds if keeps_axes else self.geometry.positions)
        return np.array([axes.min(axis=1), axes.max(axis=1)])

    def _moved(self, points: Array) -> Array:
        """(3, n), since numpy is quickest along long rows."""
        axes: Array = portable.matmul(self.matrix[:3, :3], points.T.astype(float, order="C"))
        axes += self.matrix[:3, 3:]
        return axes


class OutOfRange(ValueError):
    """A pose is too large to draw."""

    def __init__(self, node: int) -> None:
        super().__init__(f"its transforms, vertices, skin or morph weights lead to numbers past ±{MAX_COORDINATE:g}")
        self.node = node


def world_matrices(nodes: Sequence[Node]) -> Array:
    """(nodes, 4, 4): from each node's space to the model's."""
    matrices = np.tile(np.eye(4), (len(nodes), 1, 1))
    with np.errstate(over="ignore", invalid="ignore"):
        for matrix, node in zip(matrices, nodes, strict=True):
            matrix[:3, :3], matrix[:3, 3] = np.multiply(quat.to_matrix(node.rotation), node.scale), node.position
            if node.parent >= 0:
                matrix[:] = portable.matmul(matrices[node.parent], matrix)
    if len(wrong := np.flatnonzero(~(np.abs(matrices) <= MAX_COORDINATE).all(axis=(1, 2)))):
        raise OutOfRange(int(wrong[0]))
    return matrices


def place(nodes: Sequence[Node]) -> list[Placement]:
    """Every part of every node, in their order. Parts that are deformed alike share a geometry."""
    matrices = world_matrices(nodes)
    mirrored = linalg.determinant(matrices[:, :3, :3]) < 0
    deformed: dict[object, Geometry] = {}
    placements = []
    for index, node in enumerate(nodes):
        for part in node.parts:
            skin = node.skin if part.influences else None
            geometry, matrix = part.geometry, np.eye(4) if skin else matrices[index]
            if skin or any(node.weights):
                # A skin overrides its node's transform, but a mirrored node still turns the triangles over.
                turned = bool(skin and mirrored[index])
                if (key := (part, skin, node.weights, turned)) not in deformed:
                    palette = portable.matmul(matrices[list(skin.joints)], skin.inverse_binds) if skin else None
                    try:
                        deformed[key] = deform(part, node.weights, palette, turned)
                    except ValueError:
                        raise OutOfRange(index) from None
                geometry = deformed[key]
            reach = np.abs(geometry.bounds).max(axis=0)
            if max(reach.max(), (portable.matmul(np.abs(matrix[:3]), (*reach, 1))).max()) > MAX_COORDINATE:
                raise OutOfRange(index)
            placements.append(Placement(-1 if skin else index, matrix, geometry, part.surface))
    return placements


def deform(part: Part, weights: Sequence[float], palette: Array | None, turned: bool = False) -> Geometry:
    """Morph a part, and then skin it with a (joints, 4, 4) palette if there is one."""
    rest = part.geometry
    vectors = {"positions": rest.positions.astype(float), "normals": rest.normals.astype(float)}
    if rest.tangents is not None:
        vectors["tangents"] = rest.tangents[:, :3].astype(float)
    for weight, target in zip(weights, part.targets, strict=False):
        for name, values in vectors.items():
            if weight and (offsets := getattr(target, name)) is not None:
                values += np.float64(weight) * offsets
    if palette is not None and part.influences:
        blend = _blended(palette, part.influences)
        vectors = {name: portable.dot(blend[..., :3], values[:, None]) for name, values in vectors.items()}
        vectors["positions"] += blend[..., 3]

    normals, tangents = None if part.faceted else unit_rows(vectors["normals"], rest.normals), None
    if rest.tangents is not None:
        signs = -rest.tangents[:, 3] if turned else rest.tangents[:, 3]
        tangents = np.column_stack([unit_rows(vectors["tangents"], rest.tangents[:, :3]), signs])
    positions, indices = vectors["positions"], rest.indices[:, ::-1] if turned else rest.indices
    return Geometry(
        positions, indices, normals, rest.uvs, rest.colors, uvs2=rest.uvs2, tangents=tangents, mode=rest.mode
    )


def _blended(palette: Array, influences: Influences) -> Array:
    """(n, 3, 4): each vertex's weighted mean of its joints' matrices."""
    blend = np.zeros((len(influences.joints), 3, 4))
    for joints, weights in zip(influences.joints.T, influences.weights.T, strict=True):
        blend += palette[joints, :3] * weights[:, None, None]
    return blend


def posed(nodes: Sequence[Node], clip: Clip, time: float) -> list[Node]:
    result = list(nodes)
    for channel in clip.channels:
        change: dict[str, Any] = {channel.field: tuple(sample(channel, time).tolist())}
        result[channel.node] = replace(result[channel.node], **change)
    return result


def sample(channel: Channel, time: float) -> Array:
    """A channel's value. Before its first key and after its last, it holds still."""
    key = int(np.searchsorted(channel.times, np.float64(time), side="right")) - 1
    start: Array = channel.values[max(key, 0)].astype(float)
    if key < 0 or key == len(channel.times) - 1 or channel.interpolation == "step":
        return start
    end = channel.values[key + 1].astype(float)
    began, ends = channel.times[key : key + 2].tolist()
    t = (time - began) / (ends - began)
    if channel.tangents is None:
        return _slerp(start, end, t) if channel.field == "rotation" else start + (end - start) * t

    # A cubic Hermite curve. The tangents are per second, and t runs from 0 to 1.
    leaving, arriving = channel.tangents[[key, key + 1], [1, 0]].astype(float) * (ends - began)
    value: Array = start + (end - start) * t * t * (3 - 2 * t) + (leaving * (1 - t) - arriving * t) * t * (1 - t)
    if channel.field != "rotation":
        return value
    return value / length if (length := portable.hypot(*value)) else start


def _slerp(start: Array, end: Array, t: float) -> Array:
    """Turn at a steady rate, the short way round."""
    cosine = float(portable.matmul(start, end))
    angle = elementary.acos(min(abs(cosine), 1.0))
    shares = (elementary.sin((1 - t) * angle), elementary.sin(t * angle)) if angle > 1e-6 else (1 - t, t)
    value = start * shares[0] + end * math.copysign(shares[1], cosine)
    return np.asarray(value / portable.hypot(*value))
