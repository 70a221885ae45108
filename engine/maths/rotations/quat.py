"""Unit quaternions as (x, y, z, w) tuples."""

import math
from typing import TypeAlias

from ...core.arrays import Array
from ...native.jit import inline
from .. import elementary
from ..mat import Mat3
from ..vec import Vec3, add, along, cross, dot, length, scale

Quat: TypeAlias = tuple[float, float, float, float]

IDENTITY: Quat = (0.0, 0.0, 0.0, 1.0)


@inline
def load(array: Array) -> Quat:
    return array[0], array[1], array[2], array[3]


@inline
def store(array: Array, q: Quat) -> None:
    array[0], array[1], array[2], array[3] = q


@inline
def normalized(q: Quat) -> Quat:
    """`q` at length 1. Zero stands for no rotation."""
    x, y, z, w = q
    square = x * x + y * y + z * z + w * w
    if square < 1e-200:
        return IDENTITY
    s = 1.0 / math.sqrt(square)
    return x * s, y * s, z * s, w * s


@inline
def inverse(q: Quat) -> Quat:
    return -q[0], -q[1], -q[2], q[3]


@inline
def multiply(a: Quat, b: Quat) -> Quat:
    """The rotation `b` followed by `a`."""
    u, v = (a[0], a[1], a[2]), (b[0], b[1], b[2])
    x, y, z = along(along(cross(u, v), v, a[3]), u, b[3])
    return x, y, z, a[3] * b[3] - dot(u, v)


@inline
def rotate(q: Quat, v: Vec3) -> Vec3:
    u = (q[0], q[1], q[2])
    twice = scale(cross(u, v), 2.0)
    return add(along(v, twice, q[3]), cross(u, twice))


@inline
def from_turn(turn: Vec3) -> Quat:
    """A rotation about the direction of `turn`, by its length in radians."""
    angle = length(turn)
    if angle < 0.01:
        # The series are exact to 1e-14 here, and need no division by the angle.
        square = angle * angle
        sine, cosine = 0.5 - square / 48 + square * square / 3840, 1 - square / 8 + square * square / 384
    else:
        sine, cosine = elementary.sincos(angle / 2)
        sine /= angle
    return turn[0] * sine, turn[1] * sine, turn[2] * sine, cosine


@inline
def to_matrix(q: Quat) -> Mat3:
    """Dividing by |q|² normalises `q` on the way, without a square root."""
    x, y, z, w = q
    square = x * x + y * y + z * z + w * w
    s = 2.0 / square if square > 1e-200 else 0.0
    return (
        (1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)),
        (s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)),
        (s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)),
    )


@inline
def from_matrix(m: Mat3) -> Quat:
    """Each candidate is the quaternion times four of one of its parts. The largest is the most exact."""
    (a, b, c), (d, e, f), (g, h, i) = m
    if a + e + i > 0:
        q = (h - f, c - g, d - b, 1 + a + e + i)
    elif a >= e and a >= i:
        q = (1 + a - e - i, b + d, c + g, h - f)
    elif e >= i:
        q = (b + d, 1 - a + e - i, f + h, c - g)
    else:
        q = (c + g, f + h, 1 - a - e + i, d - b)
    return normalized(q)
