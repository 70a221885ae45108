"""Faces with any number of corners, stored end to end, and their triangulation."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...core.arrays import Array
from .rows import dots, ranks, unit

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


def triangulate(polygons: Polygons) -> Array:
    """Rows of three corners, face after face: n - 2 rows for a face of n corners, wound like it."""
    if polygons.sizes.max() == 3:
        return np.arange(len(polygons.vertex)).reshape(-1, 3)
    triangles = np.empty((len(polygons.vertex) - 2 * len(polygons.sizes), 3), np.int64)
    folded = np.zeros(len(polygons.sizes), bool)
    for faces, corners in polygons.blocks():
        rows = corners[:-2] - 2 * faces
        triangles[rows, 0], triangles[rows, 1], triangles[rows, 2] = corners[0], corners[1:-1], corners[2:]
        areas = fan_areas(polygons.outlines(corners))
        folded[faces] = ((areas * areas.sum(axis=1, keepdims=True)).sum(axis=0) < 0).any(axis=0)
    if not len(concave := np.flatnonzero(folded)):
        return triangles

    # One of a quad's two diagonals always lies inside it, so the next fan settles every quad.
    second_fans, second_face = polygons.fans(concave, pivot=1)
    triangles[np.repeat(folded, polygons.sizes - 2)] = second_fans
    for index in _folded_faces(polygons, second_fans, second_face):
        start, size = polygons.starts[index], polygons.sizes[index]
        ears = _clip_ears(polygons.points(np.arange(start, start + size)), polygons.normals[index])
        first_row = start - 2 * index
        triangles[first_row : first_row + size - 2] = start + ears
    return triangles


def _folded_faces(polygons: Polygons, triangles: Array, face: Array) -> Array:
    """The faces whose fan leaves their outline, which shows as a triangle that faces backwards."""
    return np.unique(face[dots(polygons.doubled_areas(triangles), polygons.normals[face]) < 0])


def _clip_ears(points: Array, normal: Array) -> Array:
    import mapbox_earcut

    # Seen along the normal's largest axis, the outline keeps its shape and its exact coordinates.
    axis = int(np.abs(normal).argmax())
    outline = np.ascontiguousarray(points[:, [(axis + 1) % 3, (axis + 2) % 3]])
    ears = mapbox_earcut.triangulate_float64(outline, np.array([len(points)], np.uint32)).reshape(-1, 3)

    a, b, c = outline[ears.T]
    first, second = (b - a).T, (c - a).T
    if (first[0] * second[1] - first[1] * second[0]).sum() * normal[axis] < 0:
        ears = ears[:, ::-1]
    # Earcut skips repeated and collinear corners; their rows stay triangles of no area.
    triangles = np.zeros((len(points) - 2, 3), np.int64)
    triangles[: len(ears)] = ears
    return triangles
