"""Linear algebra on arrays of small matrices. Unlike LAPACK's, its results are the same on every machine."""

import math

import numpy as np

from ..core.arrays import Array, Float64s2D, Float64s3D
from ..native.jit import inline, kernel
from . import mat, vec
from .portable import matmul

_MOST_SWEEPS = 30


def determinant(matrices: Array) -> Array:
    """Of 3×3 matrices."""
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(np.asarray(matrices, np.float64), (-2, -1), (0, 1))
    return np.asarray(a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g))


def inverse(matrix: Array) -> Array:
    """Of one square matrix of any size. Raises ZeroDivisionError if it has none."""
    return solve(matrix, np.eye(len(matrix)))


def solve(matrix: Array, right: Array) -> Array:
    """The x of `matrix @ x = right`, by Gauss-Jordan elimination. Raises ZeroDivisionError if there is no one x."""
    size = len(matrix)
    rows = np.ascontiguousarray(np.column_stack([matrix, right]), np.float64)
    if not _eliminate(rows):
        raise ZeroDivisionError("the matrix is singular")
    return rows[:, size:].reshape(np.shape(right))


def svd(matrices: Array) -> tuple[Array, Array, Array]:
    """U, the singular values from the largest down, and Vᵀ, of 3×3 matrices."""
    shape = np.shape(matrices)
    columns = np.array(np.reshape(matrices, (-1, 3, 3)).mT, np.float64, order="C")
    sizes, right = np.empty((len(columns), 3)), np.empty(columns.shape)
    _decompose(columns, sizes, right)
    return columns.mT.reshape(shape), sizes.reshape(shape[:-1]), right.reshape(shape)


def pseudoinverse(matrices: Array) -> Array:
    """Of 3×3 matrices."""
    left, sizes, right = svd(matrices)
    reciprocals = np.divide(1, sizes, out=np.zeros(sizes.shape), where=sizes > 1e-15 * sizes[..., :1])
    return np.asarray(matmul(right.mT * reciprocals[..., None, :], left.mT))


@kernel
def _eliminate(rows: Float64s2D) -> bool:
    height, width = rows.shape
    for k in range(height):
        best = k
        for row in range(k + 1, height):
            if abs(rows[row, k]) > abs(rows[best, k]):
                best = row
        pivot = rows[best, k]
        if pivot == 0:
            return False
        for column in range(k, width):
            scaled = rows[best, column] / pivot
            rows[best, column] = rows[k, column]
            rows[k, column] = scaled
        for row in range(height):
            factor = rows[row, k]
            if row != k and factor != 0:
                for column in range(k, width):
                    rows[row, column] -= factor * rows[k, column]
    return True


@kernel
def _decompose(columns: Float64s3D, sizes: Float64s2D, right: Float64s3D) -> None:
    """One-sided Jacobi: turn pairs of columns until all are at right angles. They are then those of U S."""
    for n in range(len(columns)):
        u, v, largest = columns[n], right[n], 1e-300
        for k in range(3):
            largest = max(largest, vec.largest(vec.absolute(vec.load(u[k]))))
        mat.store(u, mat.scale(mat.load(u), 1 / largest))
        mat.store(v, mat.IDENTITY)
        for _ in range(_MOST_SWEEPS):
            if not _square_up(u, v, 0, 1) | _square_up(u, v, 0, 2) | _square_up(u, v, 1, 2):
                break
        a, b, c = mat.load(u)
        vec.store(sizes[n], vec.scale((vec.length(a), vec.length(b), vec.length(c)), largest))
        # A flat matrix leaves its last columns without a direction.
        first = vec.unit(a, vec.UP)
        second = vec.unit(b, vec.UP) if vec.length(b) > 1e-15 * vec.length(a) else vec.perpendicular(first)
        third = vec.cross(first, second)
        mat.store(u, (first, second, vec.neg(third) if vec.dot(third, c) < 0 else third))


@inline
def _square_up(u: Array, v: Array, i: int, j: int) -> bool:
    """Turn two rows of u to a right angle, the longer first, and those of v alike. Returns whether it had to."""
    a, b = vec.load(u[i]), vec.load(u[j])
    gap, overlap = vec.dot(a, a) - vec.dot(b, b), 2 * vec.dot(a, b)
    if gap >= 0 and abs(overlap) <= 1e-15 * vec.length(a) * vec.length(b):
        return False
    # tan 2θ = overlap / gap. Of the two forms of tan θ, take the one that does not cancel.
    radius = math.sqrt(gap * gap + overlap * overlap)
    cosine, sine, _ = vec.unit(
        (radius + gap, overlap, 0.0) if gap >= 0 else (overlap, radius - gap, 0.0), (1.0, 0.0, 0.0)
    )
    for rows in (u, v):
        p, q = vec.load(rows[i]), vec.load(rows[j])
        vec.store(rows[i], vec.along(vec.scale(p, cosine), q, sine))
        vec.store(rows[j], vec.along(vec.scale(q, cosine), p, -sine))
    return True
