"""Faces with any number of corners, stored end to end."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Array
from .rows import ranks, unit

# Corners in a block. No face has more.
_BLOCK = 16384


class Polygons:
    """Face i owns the next `sizes[i]` corners, and `vertex` gives each corner's row of `positions`."""

    def __init__(self, positions: Array, vertex: Array, sizes: Array) -> None:
        self.positions = positions
        self.vertex = vertex
        self.sizes = sizes
        self.starts = np.cumsum(sizes) - sizes

    @cached_property
    def face(self) -> Array:
        """Of each corner."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        """Faces of one size, few enough to be worked on in cache, and their corners as a (size, faces) array."""
        order = np.argsort(self.sizes.astype(np.uint16), kind="stable")
        for alike in np.split(order, np.flatnonzero(np.diff(self.sizes[order])) + 1):
            size = int(self.sizes[alike[0]])
            for faces in np.array_split(alike, 1 + len(alike) * size // _BLOCK):
                yield faces, self.starts[faces] + np.arange(size)[:, None]

    def outlines(self, corners: Array) -> Array:
        """(3, size, faces): the x, y and z of a block's corners."""
        return self._axes.take(self.vertex[corners], axis=1)

    @cached_property
    def _axes(self) -> Array:
        return np.ascontiguousarray(self.positions.T)

    def points(self, corners: Array) -> Array:
        return self.positions.take(self.vertex[corners], axis=0)

    @cached_property
    def following(self) -> Array:
        """The corner after each one, around its face."""
        following = np.arange(1, len(self.vertex) + 1)
        following[self.starts + self.sizes - 1] = self.starts
        return following

    @cached_property
    def normals(self) -> Array:
        """Of each face: the direction of its vector area, or zero where it has none."""
        normals = np.empty((3, len(self.sizes)))
        for faces, corners in self.blocks():
            area = fan_areas(self.outlines(corners)).sum(axis=1)
            normals[:, faces] = unit(area.T).T
        return normals.T

    def fans(self, faces: Array, pivot: int = 0) -> tuple[Array, Array]:
        """Triangles that spread from one corner of each of `faces`, and the face of each."""
        counts = self.sizes[faces] - 2
        face = np.repeat(faces, counts)
        blade = ranks(counts)
        around = np.stack([np.zeros_like(blade), blade + 1, blade + 2], axis=1)
        if pivot:
            around = (around + pivot) % self.sizes[face, None]
        return self.starts[face, None] + around, face

    def doubled_areas(self, triangles: Array) -> Array:
        a, b, c = (self.points(corners) for corners in triangles.T)
        return np.cross(b - a, c - a)


def fan_areas(outlines: Array) -> Array:
    """(3, size - 2, faces): twice the vector area of each triangle that spreads from a first corner."""
    spokes = outlines[:, 1:] - outlines[:, :1]
    (ax, ay, az), (bx, by, bz) = spokes[:, :-1], spokes[:, 1:]
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
