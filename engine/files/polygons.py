"""Faces with any number of corners, stored end to end."""

from functools import cached_property

import numpy as np

from ..arrays import Array


class Polygons:
    """Face i owns the next `sizes[i]` corners, and `vertex` gives each corner's row of `positions`."""

    def __init__(self, positions: Array, vertex: Array, sizes: Array) -> None:
        self.positions = positions
        self.vertex = vertex
        self.sizes = sizes
        self.starts = np.cumsum(sizes) - sizes
        self.face = np.repeat(np.arange(len(sizes)), sizes)
        """Of each corner."""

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
        triangles, face = self.fans(np.arange(len(self.sizes)))
        return unit(sum_by(face, self.doubled_areas(triangles), len(self.sizes)))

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


def ranks(counts: Array) -> Array:
    """Count from 0 within each run: [2, 3] gives [0, 1, 0, 1, 2]."""
    result: Array = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return result


def dots(a: Array, b: Array) -> Array:
    result: Array = np.einsum("ij,ij->i", a, b)
    return result


def unit(vectors: Array) -> Array:
    """Scale each row to length 1. Zero rows stay zero."""
    lengths = np.sqrt(dots(vectors, vectors))
    result: Array = vectors / np.where(lengths > 0, lengths, 1)[:, None]
    return result


def sum_by(labels: Array, vectors: Array, count: int) -> Array:
    """Add up the rows that share each of `count` labels."""
    return np.stack([np.bincount(labels, axis, count) for axis in vectors.T], axis=1)


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Number the distinct rows of some columns of whole numbers from 0.

    Returns one row for each number, and the number of each row.
    """
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        span = int(column.max()) + 1
        if (int(keys.max()) + 1) * span >= 2**63:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * span + column
    kinds, numbers = np.unique(keys, return_inverse=True)
    examples = np.empty(len(kinds), np.int64)
    examples[numbers] = np.arange(len(numbers))
    return examples, numbers
