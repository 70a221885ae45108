"""Normals and tangents at the vertices of triangles."""

import numpy as np

from ..core.arrays import Array
from ..maths import portable


def vertex_normals(positions: Array, triangles: Array) -> Array:
    """Unit normals weighted by area, which is the length of each triangle's cross product."""
    first, second = _edges(positions, triangles)
    return unit_rows(_summed(np.cross(first, second), triangles, len(positions)), np.array([0.0, 1.0, 0.0]))


def vertex_tangents(positions: Array, triangles: Array, normals: Array, uvs: Array) -> Array:
    """(n, 4): the direction in which u grows, at right angles to the normal, and the handedness.

    Each edge is Δu T + Δv B. The two edges of a triangle give T and B by Cramer's rule.
    """
    (first, second), (uv1, uv2) = _edges(positions, triangles), _edges(uvs, triangles)
    weight = np.sign(uv1[:, :1] * uv2[:, 1:] - uv2[:, :1] * uv1[:, 1:])
    weight *= np.linalg.norm(np.cross(first, second), axis=1, keepdims=True)
    along_u, along_v = (
        _summed(unit_rows(direction, np.zeros(3)) * weight, triangles, len(positions))
        for direction in (first * uv2[:, 1:] - second * uv1[:, 1:], second * uv1[:, :1] - first * uv2[:, :1])
    )
    any_side = np.cross(np.where(np.abs(normals[:, 1:2]) < 0.9, (0, 1, 0), (0, 0, -1)), normals)
    tangents = along_u - normals * (along_u * normals).sum(axis=1, keepdims=True)
    tangents = unit_rows(tangents, unit_rows(any_side, np.array([1.0, 0.0, 0.0])))
    mirrored = (np.cross(normals, tangents) * along_v).sum(axis=1) < 0
    return np.column_stack([tangents, np.where(mirrored, -1.0, 1.0)])


def unit_rows(vectors: Array, fallback: Array) -> Array:
    lengths = portable.length(vectors)[:, None]
    return np.where(lengths > 0, vectors / np.where(lengths > 0, lengths, 1), fallback)


def _edges(values: Array, triangles: Array) -> tuple[Array, Array]:
    a, b, c = values.astype(np.float64).take(triangles.T, axis=0)
    return b - a, c - a


def _summed(of_triangles: Array, triangles: Array, count: int) -> Array:
    corners = triangles.T.astype(np.intp).ravel()
    return np.stack([np.bincount(corners, np.tile(axis, 3), count) for axis in of_triangles.T], 1).astype(float)
