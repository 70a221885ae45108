"""Dual quaternions r + ε d: a rotation r and then a translation t, with d = t r / 2.

An array holds the four numbers of r and then the four of d.
"""

from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from .. import portable
from .algebra import CONJUGATE, product, rotate, sinc
from .inputs import dot, joined, length, matching, numbers, quaternions, unit, vectors


def to_dual(rotation: Any, translation: Any = (0, 0, 0)) -> Array:
    real, shift = quaternions("rotation", rotation), vectors("translation", translation)
    matching(rotation=real, translation=shift)
    return joined(real, product(joined(shift, np.zeros(1)), real) / 2)


def from_dual(dual: Any) -> tuple[Array, Array]:
    """The rotation and the translation."""
    dual = _duals("dual", dual)
    return dual[..., :4], 2 * product(dual[..., 4:], dual[..., :4] * CONJUGATE)[..., :3]


def dual_multiply(a: Any, b: Any) -> Array:
    """The motion `b` followed by `a`."""
    a, b = _duals("a", a), _duals("b", b)
    matching(a=a, b=b)
    return joined(product(a[..., :4], b[..., :4]), product(a[..., :4], b[..., 4:]) + product(a[..., 4:], b[..., :4]))


def dual_inverse(dual: Any) -> Array:
    return _duals("dual", dual) * (*CONJUGATE, *CONJUGATE)


def dual_apply(dual: Any, point: Any) -> Array:
    (rotation, translation), point = from_dual(dual), vectors("point", point)
    matching(dual=rotation, point=point)
    return np.asarray(rotate(rotation, point) + translation)


def dual_blend(duals: Any, weights: Any) -> Array:
    """The weighted mean of (..., k, 8) motions by (..., k) weights, as in skinning. It is always rigid."""
    duals, weights = _duals("duals", duals), numbers("weights", weights)
    if duals.ndim < 2 or weights.shape[-2:-1] != duals.shape[-2:-1] or not duals.shape[-2]:
        raise ValueError(f"weights {weights.shape[:-1]} must have one number for each of the duals {duals.shape}")
    matching(duals=duals, weights=weights)
    duals, weights = np.broadcast_arrays(duals, weights)
    # q and −q are one motion, and would cancel. The heaviest says which side the others join.
    heaviest = np.take_along_axis(duals, weights.argmax(axis=-2, keepdims=True), axis=-2)
    total = (np.where(dot(duals[..., :4], heaviest[..., :4]) < 0, -weights, weights) * duals).sum(axis=-2)
    if not length(total[..., :4]).all():
        raise ValueError("weights must not all be 0, or cancel")
    return _normalized(total)


def dual_slerp(a: Any, b: Any, t: Any) -> Array:
    """Along the screw that leads from `a` to `b`, at a constant speed and by the short way."""
    a, b, t = _duals("a", a), _duals("b", b), numbers("t", t)
    matching(a=a, b=b, t=t)
    turn, shift = from_dual(dual_multiply(dual_inverse(a), b))
    turn = np.where(turn[..., 3:] < 0, -turn, turn)
    axis, half = unit(turn[..., :3]), portable.atan2(length(turn[..., :3]), turn[..., 3:])
    # Along the axis the motion is even. Across it the origin rides on a circle: its chord is
    # sin(t half) / sin(half) of the whole chord, and lags behind that by the angle (1 − t) half.
    slide = axis * dot(axis, shift)
    chord, lag = (shift - slide) * t * sinc(t * half) / sinc(half), (t - 1) * half
    moved = t * slide + chord * portable.cos(lag) + np.cross(axis, chord) * portable.sin(lag)
    return dual_multiply(a, to_dual(joined(axis * portable.sin(t * half), portable.cos(t * half)), moved))


def _duals(name: str, value: Any) -> Array:
    array = vectors(name, value, 8)
    if not length(array[..., :4]).all():
        raise checks.refuse(name, "a dual quaternion whose first four numbers are not all 0", value)
    return _normalized(array)


def _normalized(dual: Array) -> Array:
    """A rigid motion has |r| = 1 and r · d = 0."""
    real, other = np.split(dual / length(dual[..., :4]), 2, axis=-1)
    return joined(real, other - real * dot(real, other))
