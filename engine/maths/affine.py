"""Affine maps as a 3×3 matrix and a translation."""

from typing import TypeAlias

from ..core.arrays import Array
from ..native.jit import inline, subroutine
from . import mat
from .mat import Mat3
from .rotations import quat
from .rotations.quat import Quat
from .vec import ZERO, Vec3, add, along, cross, dot, length, neg, perpendicular, unit, wide

Affine: TypeAlias = tuple[Mat3, Vec3]

IDENTITY: Affine = (mat.IDENTITY, ZERO)


@inline
def load(rows: Array) -> Affine:
    """From a 3×4 array."""
    return (wide(rows[0]), wide(rows[1]), wide(rows[2])), wide((rows[0, 3], rows[1, 3], rows[2, 3]))


@inline
def store(rows: Array, a: Affine) -> None:
    m, t = a
    rows[0, 0], rows[0, 1], rows[0, 2] = m[0]
    rows[1, 0], rows[1, 1], rows[1, 2] = m[1]
    rows[2, 0], rows[2, 1], rows[2, 2] = m[2]
    rows[0, 3], rows[1, 3], rows[2, 3] = t


@inline
def compose(position: Vec3, rotation: Quat, size: Vec3) -> Affine:
    """Scale, then rotate, then translate."""
    return mat.scale_columns(quat.to_matrix(rotation), size), position


@inline
def apply(a: Affine, point: Vec3) -> Vec3:
    return add(mat.apply(a[0], point), a[1])


@inline
def multiply(outer: Affine, inner: Affine) -> Affine:
    return mat.multiply(outer[0], inner[0]), apply(outer, inner[1])


@inline
def inverse(a: Affine) -> Affine:
    m = mat.inverse(a[0])
    return m, neg(mat.apply(m, a[1]))


@subroutine
def decompose(a: Affine) -> tuple[Vec3, Quat, Vec3]:
    """Position, rotation and scale, by Gram–Schmidt. Shear is dropped; a mirror negates the x scale."""
    first, second, third = mat.transpose(a[0])
    sign = -1.0 if mat.determinant(a[0]) < 0 else 1.0
    x = unit(neg(first) if sign < 0 else first, unit(cross(second, third), (1.0, 0.0, 0.0)))
    y = unit(along(second, x, -dot(second, x)), unit(cross(third, x), perpendicular(x)))
    rotation = quat.from_matrix(mat.transpose((x, y, cross(x, y))))
    return a[1], rotation, (sign * length(first), length(second), length(third))
