"""Triangles and their vertex attributes."""

import hashlib
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array, read_only
from ..ecs.records import Asset


class Geometry(Asset):
    """Immutable triangles, wound anticlockwise as seen from the front.

    `uvs` have their origin at the bottom left of a texture. `colors` are sRGB, one per vertex.
    Without `normals`, each vertex gets the mean normal of the triangles that share it.
    """

    def __init__(self, positions: Any, indices: Any, normals: Any = None, uvs: Any = None, colors: Any = None) -> None:
        self.positions = _attribute("positions", positions, 3)
        count = len(self.positions)
        self.indices = _triangles(indices, count)
        if normals is None:
            normals = vertex_normals(self.positions, self.indices)
        self.normals = _attribute("normals", normals, 3, count)
        self.uvs = None if uvs is None else _attribute("uvs", uvs, 2, count)
        self.colors = None if colors is None else _attribute("colors", colors, 3, count)
        if self.colors is not None:
            checks.finite_array("colors", self.colors, 0, 1)

        corners = self.positions.astype(np.float64) if count else np.zeros((1, 3))
        self.bounds = read_only(np.array([corners.min(axis=0), corners.max(axis=0)]))
        self.radius = float(np.linalg.norm(corners - self.bounds.mean(axis=0), axis=1).max())
        """Of a sphere around the middle of `bounds` that holds every vertex."""
        self.convex = False
        """Whether it is known to cast no shadow on itself."""
        self.coarser: tuple[tuple[float, Geometry], ...] = ()
        """Stand-ins, finest first, each with the radius in pixels below which it looks the same."""

        hasher = hashlib.sha256()
        for array in (self.positions, self.indices, self.normals, self.uvs, self.colors):
            hasher.update(b"none" if array is None else b"%d " % array.size + array.tobytes())
        self.digest = hasher.digest()

    def __repr__(self) -> str:
        return f"<Geometry of {len(self.indices)} triangles>"


def vertex_normals(positions: Array, triangles: Array) -> Array:
    """Unit normals weighted by area, which is the length of each triangle's cross product."""
    a, b, c = positions.astype(np.float64)[triangles.T]
    faces = np.repeat(np.cross(b - a, c - a), 3, axis=0)
    sums = np.stack([np.bincount(triangles.ravel(), axis, len(positions)) for axis in faces.T], axis=1)
    lengths = np.linalg.norm(sums, axis=1, keepdims=True)
    return np.where(lengths > 0, sums / np.where(lengths > 0, lengths, 1), (0, 1, 0))


def _attribute(name: str, values: Any, width: int, count: int | None = None) -> Array:
    array = checks.rows(name, values, width)
    if count is not None and len(array) != count:
        raise ValueError(f"{name} must have one row for each of the {count} positions, not {len(array)}")
    return read_only(np.array(array, np.float32, order="C"))


def _triangles(indices: Any, count: int) -> Array:
    array = checks.finite_array("indices", indices)
    if array.size and array.dtype.kind not in "iu":
        raise checks.refuse("indices", "whole numbers", indices)
    if array.size % 3 or (array.ndim != 1 and array.shape[1:] != (3,)):
        raise ValueError(f"indices must come three to a triangle, not in the shape {array.shape}")
    if array.size and not 0 <= array.min() <= array.max() < count:
        wrong = array.min() if array.min() < 0 else array.max()
        raise ValueError(f"indices use vertex {wrong}, but there are {count} positions")
    return read_only(np.array(array, np.uint32, order="C").reshape(-1, 3))
