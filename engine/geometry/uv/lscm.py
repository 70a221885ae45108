"""Least-squares conformal maps (Lévy, Petitjean, Ray and Maillot, 2002). Points in a plane are complex numbers."""

import numpy as np

from ...core.arrays import Array
from ..laplacian import solve_definite

THINNEST = 1e-4
"""A triangle counts as at least this high, for its length, so that one without area has finite weights."""


def flat_triangles(corners: Array) -> Array:
    """(n, 3) complex: each triangle laid in a plane of its own, with its longest side along the real axis."""
    sides = np.roll(corners, -1, axis=1) - corners
    longest = (sides**2).sum(axis=2).argmax(axis=1)
    base = sides[np.arange(len(sides)), longest]
    length = np.linalg.norm(base, axis=1, keepdims=True)
    height = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1, keepdims=True) / length
    is_apex = np.roll(np.eye(3), 2, axis=1)[longest]
    along = ((corners - corners[:, :1]) * base[:, None]).sum(axis=2) / length
    flat: Array = along + 1j * is_apex * np.maximum(height, THINNEST * length)
    return flat


def signed_areas(flat: Array) -> Array:
    areas: Array = ((flat[:, 1] - flat[:, 0]).conj() * (flat[:, 2] - flat[:, 0])).imag / 2
    return areas


def conformal_map(flat: Array, triangles: Array, at_zero: Array, at_one: Array) -> Array:
    """A point for each vertex. Each connected piece needs one vertex pinned at 0 and one at 1.

    A map w keeps angles where ∂w/∂z̄ = 0. On a triangle of area A, with eₖ the side opposite corner k,
    |∂w/∂z̄| = |Σ eₖ wₖ| / 4A. So the least ∫ |∂w/∂z̄|² is a linear problem with the rows eₖ / √A.
    """
    from scipy.sparse import csc_matrix

    points = np.zeros(triangles.max() + 1, complex)
    points[at_one] = 1
    rows = _opposite_sides(flat) / np.sqrt(signed_areas(flat))[:, None]
    matrix = csc_matrix((rows.ravel(), (np.arange(triangles.size) // 3, triangles.ravel())))
    free = np.delete(np.arange(len(points)), np.concatenate([at_zero, at_one]))
    moving = matrix[:, free]
    points[free] = solve_definite(moving.conj().T @ moving, -(moving.conj().T @ (matrix @ points)))
    return points


def stretches(flat: Array, mapped: Array) -> tuple[Array, Array]:
    """The least and the most that each triangle is stretched in any direction: |∂w/∂z| ∓ |∂w/∂z̄|."""
    sides = _opposite_sides(flat) / (4 * signed_areas(flat))[:, None]
    keeping, distorting = np.abs((sides.conj() * mapped).sum(axis=1)), np.abs((sides * mapped).sum(axis=1))
    return keeping - distorting, keeping + distorting


def _opposite_sides(flat: Array) -> Array:
    sides: Array = np.roll(flat, 1, axis=1) - np.roll(flat, -1, axis=1)
    return sides
