"""Cuts polygons, concave ones included, into triangles."""

import numpy as np

from ..arrays import Array
from .polygons import Polygons, fan_areas
from .rows import dots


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
        folded[faces] = (np.einsum("ijk,ik->jk", areas, areas.sum(axis=1)) < 0).any(axis=0)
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
