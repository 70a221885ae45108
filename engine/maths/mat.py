"""3×3 matrices as tuples of three rows."""

from typing import TypeAlias

from ..core.arrays import Array
from ..native.jit import inline
from . import vec
from .vec import Vec3, add, along, cross, dot

Mat3: TypeAlias = tuple[Vec3, Vec3, Vec3]

IDENTITY: Mat3 = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


@inline
def load(m: Array) -> Mat3:
    """The left three columns of an array."""
    return (m[0, 0], m[0, 1], m[0, 2]), (m[1, 0], m[1, 1], m[1, 2]), (m[2, 0], m[2, 1], m[2, 2])


@inline
def store(array: Array, m: Mat3) -> None:
    for row in range(3):
        array[row, 0], array[row, 1], array[row, 2] = m[row]


@inline
def diagonal(d: Vec3) -> Mat3:
    return (d[0], 0.0, 0.0), (0.0, d[1], 0.0), (0.0, 0.0, d[2])


@inline
def skew(v: Vec3) -> Mat3:
    """The matrix that takes u to v × u."""
    return (0.0, -v[2], v[1]), (v[2], 0.0, -v[0]), (-v[1], v[0], 0.0)


@inline
def transpose(m: Mat3) -> Mat3:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@inline
def apply(m: Mat3, v: Vec3) -> Vec3:
    return dot(m[0], v), dot(m[1], v), dot(m[2], v)


@inline
def apply_transposed(m: Mat3, v: Vec3) -> Vec3:
    return along(along(vec.scale(m[0], v[0]), m[1], v[1]), m[2], v[2])


@inline
def multiply(a: Mat3, b: Mat3) -> Mat3:
    return apply_transposed(b, a[0]), apply_transposed(b, a[1]), apply_transposed(b, a[2])


@inline
def plus(a: Mat3, b: Mat3) -> Mat3:
    return add(a[0], b[0]), add(a[1], b[1]), add(a[2], b[2])


@inline
def scale(m: Mat3, s: float) -> Mat3:
    return vec.scale(m[0], s), vec.scale(m[1], s), vec.scale(m[2], s)


@inline
def scale_columns(m: Mat3, s: Vec3) -> Mat3:
    return vec.times(m[0], s), vec.times(m[1], s), vec.times(m[2], s)


@inline
def determinant(m: Mat3) -> float:
    return dot(m[0], cross(m[1], m[2]))


@inline
def cofactors(m: Mat3) -> Mat3:
    """The inverse transpose times the determinant. It exists even where the inverse does not."""
    return cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])


@inline
def inverse(m: Mat3) -> Mat3:
    """The inverse, or zero if there is none."""
    volume = determinant(m)
    return scale(transpose(cofactors(m)), 1.0 / volume if volume != 0 else 0.0)


@inline
def turned(tensor: Mat3, rotation: Mat3) -> Mat3:
    """R T Rᵀ: a tensor as seen from outside a rotated frame."""
    return multiply(multiply(rotation, tensor), transpose(rotation))
