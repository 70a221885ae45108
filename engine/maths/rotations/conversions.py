"""Quaternions to and from matrices, axes with angles, and rotation vectors."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from .. import linalg, portable
from .algebra import IDENTITY, same_side
from .inputs import directions, joined, length, matching, matrices, numbers, quaternions, unit, vectors


def to_matrix(rotation: Any) -> Array:
    """3×3 matrices that act on columns: `matrix @ vector`."""
    q = quaternions("rotation", rotation)
    k = _skew(q[..., :3])
    return np.asarray(np.eye(3) + 2 * q[..., 3:, None] * k + portable.matmul(2 * k, k))


def from_matrix(matrix: Any) -> Array:
    """The rotation nearest to a 3×3 matrix, or to that corner of a 4×4. Scale and shear are dropped."""
    m = matrices("matrix", matrix)[..., :3, :3]
    m = m / np.abs(m).max(axis=(-1, -2), keepdims=True).clip(1e-300)
    if (linalg.determinant(m) <= 0).any():
        raise ValueError("matrix must not mirror or flatten; km.rotations.polar takes one that does")
    if (np.abs(portable.matmul(m.mT, m) - np.eye(3) * length(m[..., 0])[..., None] ** 2) > 1e-13).any():
        left, _, right = linalg.svd(m)
        m = portable.matmul(left, right)
    m = m / length(m[..., 0])[..., None]
    # These are the rows of 4 q qᵀ. Each is a multiple of q, and the longest is the most exact.
    trace = np.trace(m, axis1=-2, axis2=-1)[..., None]
    spin = (m - m.mT)[..., (2, 0, 1), (1, 2, 0)]
    outer = np.empty((*m.shape[:-2], 4, 4))
    outer[..., :3, :3] = m + m.mT + (1 - trace[..., None]) * np.eye(3)
    outer[..., 3, :] = outer[..., :, 3] = joined(spin, 1 + trace)
    best = np.diagonal(outer, axis1=-2, axis2=-1).argmax(axis=-1)
    return same_side(unit(np.take_along_axis(outer, best[..., None, None], axis=-2)[..., 0, :]), np.array(IDENTITY))


def to_axis_angle(rotation: Any) -> tuple[Array, Array]:
    """A unit axis, and an angle from 0 to π. Without any rotation, the axis is +X."""
    q = same_side(quaternions("rotation", rotation), np.array(IDENTITY))
    return unit(q[..., :3], (1.0, 0.0, 0.0)), 2 * portable.atan2(length(q[..., :3])[..., 0], q[..., 3])


def to_rotation_vector(rotation: Any) -> Array:
    """The axis times the angle."""
    axis, angle = to_axis_angle(rotation)
    return np.asarray(axis * angle[..., None])


def from_rotation_vector(vector: Any) -> Array:
    half = vectors("vector", vector) / 2
    return joined(unit(half) * portable.sin(length(half)), portable.cos(length(half)))


def rodrigues(axis: Any, angle: Any) -> Array:
    """The matrix I + sin θ K + (1 − cos θ) K², where K v = axis × v."""
    axis, angle = directions("axis", axis), numbers("angle", angle)
    matching(axis=axis, angle=angle)
    k, angle = _skew(axis), angle[..., None]
    return np.asarray(np.eye(3) + portable.sin(angle) * k + (1 - portable.cos(angle)) * (portable.matmul(k, k)))


def _skew(v: Array) -> Array:
    return np.cross(np.eye(3), v[..., None, :])
