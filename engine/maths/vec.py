"""Vectors as tuples. Inside a kernel these cost nothing, and keep the precision they are given."""

import math
from typing import Any, TypeAlias

from ..core.arrays import Array
from ..native.jit import inline

Vec3: TypeAlias = tuple[float, float, float]

ZERO: Vec3 = (0.0, 0.0, 0.0)
ONE: Vec3 = (1.0, 1.0, 1.0)
UP: Vec3 = (0.0, 1.0, 0.0)


@inline
def load(array: Array) -> Vec3:
    return array[0], array[1], array[2]


@inline
def wide(array: Any) -> Vec3:
    """Three numbers as float64. Numba's float() would leave a float32 as it is."""
    return array[0] * 1.0, array[1] * 1.0, array[2] * 1.0


@inline
def store(array: Array, v: Vec3) -> None:
    array[0], array[1], array[2] = v


@inline
def add(a: Vec3, b: Vec3) -> Vec3:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inline
def sub(a: Vec3, b: Vec3) -> Vec3:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def neg(a: Vec3) -> Vec3:
    return -a[0], -a[1], -a[2]


@inline
def scale(a: Vec3, s: float) -> Vec3:
    return a[0] * s, a[1] * s, a[2] * s


@inline
def along(a: Vec3, b: Vec3, s: float) -> Vec3:
    """a + s b."""
    return a[0] + b[0] * s, a[1] + b[1] * s, a[2] + b[2] * s


@inline
def times(a: Vec3, b: Vec3) -> Vec3:
    """The product on each axis."""
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inline
def dot(a: Vec3, b: Vec3) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vec3, b: Vec3) -> Vec3:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def length(a: Vec3) -> float:
    return math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


@inline
def unit(a: Vec3, fallback: Vec3) -> Vec3:
    """`a` at length 1, or `fallback` if it has no direction."""
    size = length(a)
    return scale(a, 1.0 / size) if size > 1e-100 else fallback


@inline
def absolute(a: Vec3) -> Vec3:
    return abs(a[0]), abs(a[1]), abs(a[2])


@inline
def lowest(a: Vec3, b: Vec3) -> Vec3:
    return min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2])


@inline
def highest(a: Vec3, b: Vec3) -> Vec3:
    return max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])


@inline
def largest(a: Vec3) -> float:
    return max(max(a[0], a[1]), a[2])


@inline
def smallest(a: Vec3) -> float:
    return min(min(a[0], a[1]), a[2])


@inline
def same(a: Vec3, b: Vec3) -> bool:
    return (a[0] == b[0]) & (a[1] == b[1]) & (a[2] == b[2])


@inline
def axis(index: int, size: float) -> Vec3:
    """A vector along x, y or z."""
    return size if index == 0 else 0.0, size if index == 1 else 0.0, size if index == 2 else 0.0


@inline
def perpendicular(n: Vec3) -> Vec3:
    """Some unit vector at right angles to the unit vector `n`."""
    other = cross(n, (1.0, 0.0, 0.0) if abs(n[0]) < 0.6 else UP)
    return scale(other, 1.0 / length(other))
