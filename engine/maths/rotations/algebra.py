"""Composing, applying and interpolating unit quaternions."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from .. import portable
from .inputs import directions, dot, joined, length, matching, numbers, quaternions, unit, vectors

CONJUGATE = (-1.0, -1.0, -1.0, 1.0)
IDENTITY = (0.0, 0.0, 0.0, 1.0)


def product(a: Array, b: Array) -> Array:
    """Hamilton's product, of quaternions of any length."""
    u, s, v, t = a[..., :3], a[..., 3:], b[..., :3], b[..., 3:]
    return joined(s * v + t * u + np.cross(u, v), s * t - dot(u, v))


def multiply(a: Any, b: Any) -> Array:
    """The rotation `b` followed by `a`."""
    a, b = quaternions("a", a), quaternions("b", b)
    matching(a=a, b=b)
    return product(a, b)


def inverse(rotation: Any) -> Array:
    return quaternions("rotation", rotation) * CONJUGATE


def rotate(rotation: Any, vector: Any) -> Array:
    q, v = quaternions("rotation", rotation), vectors("vector", vector)
    matching(rotation=q, vector=v)
    twice = 2 * np.cross(q[..., :3], v)
    return np.asarray(v + q[..., 3:] * twice + np.cross(q[..., :3], twice))


def between(start: Any, end: Any) -> Array:
    """The smallest rotation that turns one direction into another."""
    a, b = directions("start", start), directions("end", end)
    matching(start=a, end=b)
    # The half angle comes from the sum and the difference, which stay exact near 0° and 180°.
    sine, cosine, normal = length(a - b) / 2, length(a + b) / 2, np.cross(a, a + b)
    any_normal = np.cross(a, np.eye(3)[np.abs(a).argmin(axis=-1)])
    return joined(unit(np.where(length(normal) > 1e-15, normal, any_normal)) * sine, cosine)


def angle_between(a: Any, b: Any) -> Array:
    """How far one rotation is from another, from 0 to π."""
    a, b = quaternions("a", a), quaternions("b", b)
    matching(a=a, b=b)
    return 2 * _arc(a, same_side(b, a))[..., 0]


def swing_twist(rotation: Any, axis: Any) -> tuple[Array, Array]:
    """Split a rotation into a twist about `axis`, followed by a swing about an axis across it."""
    q, axis = quaternions("rotation", rotation), directions("axis", axis)
    matching(rotation=q, axis=axis)
    twist = unit(joined(axis * dot(q[..., :3], axis), q[..., 3:]), IDENTITY)
    return product(q, twist * CONJUGATE), twist


def nlerp(a: Any, b: Any, t: Any) -> Array:
    """Along the chord, by the short way. It takes the path of `slerp`, but hurries in the middle."""
    a, b, t = _ends(a, b, t)
    return unit(a + t * (b - a))


def slerp(a: Any, b: Any, t: Any) -> Array:
    """At a constant angular speed, by the short way. A `t` outside 0 to 1 carries on turning."""
    a, b, t = _ends(a, b, t)
    # sin(tθ) / sin(θ) = t sinc(tθ) / sinc(θ), which needs no special case at θ = 0.
    arc = _arc(a, b)
    return unit((1 - t) * sinc((1 - t) * arc) * a + t * sinc(t * arc) * b)


def sinc(angle: Array) -> Array:
    """sin θ / θ, which is 1 at 0."""
    nonzero = np.where(angle == 0, 1e-20, angle)
    return np.asarray(portable.sin(nonzero) / nonzero)


def same_side(q: Array, reference: Array) -> Array:
    """Of q and −q, which are one rotation, the nearer to `reference`."""
    return np.where(dot(q, reference) < 0, -q, q)


def _ends(a: Any, b: Any, t: Any) -> tuple[Array, Array, Array]:
    a, b, t = quaternions("a", a), quaternions("b", b), numbers("t", t)
    matching(a=a, b=b, t=t)
    return a, same_side(b, a), t


def _arc(a: Array, b: Array) -> Array:
    return np.asarray(2 * portable.atan2(length(a - b), length(a + b)))
