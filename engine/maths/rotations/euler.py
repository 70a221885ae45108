"""Euler angles in all twelve orders.

Lower case turns about the fixed axes of the world, and upper case about the body's own, as in SciPy.
"""

from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from .. import portable
from .algebra import product
from .inputs import quaternions, vectors

EULER_ORDERS = ("xyz", "xzy", "yxz", "yzx", "zxy", "zyx", "xyx", "xzx", "yxy", "yzy", "zxz", "zyz")
_SPELLINGS = (*EULER_ORDERS, *(order.upper() for order in EULER_ORDERS))
# Nearer to gimbal lock than this, rounding alone would share the turn between the outer angles.
_LOCKED = 1e-12


def from_euler(angles: Any, order: str = "xyz") -> Array:
    """Three turns in radians, one after the other, about the axes that `order` names."""
    axes, half = _axes(order), vectors("angles", angles) / 2
    turns = np.zeros((3, *half.shape[:-1], 4))
    for place, axis in enumerate(axes):
        turns[place, ..., axis], turns[place, ..., 3] = portable.sin(half[..., place]), portable.cos(half[..., place])
    first, second, third = turns[::-1] if order.isupper() else turns
    return product(third, product(second, first))


def to_euler(rotation: Any, order: str = "xyz") -> Array:
    """The outer angles lie within ±π. The middle one lies within ±π/2, or from 0 to π if an axis repeats.

    At gimbal lock only the sum or the difference of the outer angles counts. The third is then 0.
    """
    axes, q = _axes(order), quaternions("rotation", rotation)
    # Turns about the body's axes are turns about the world's in the opposite order.
    i, j, last = axes[::-1] if order.isupper() else axes
    handedness = 1 if (j - i) % 3 == 1 else -1
    # For α, β, γ about i, j, i, and with σ = (γ + α)/2 and δ = (γ − α)/2, multiplying out gives
    # (a, b) = cos(β/2) (cos σ, sin σ) and (c, d) = sin(β/2) (cos δ, sin δ).
    a, b, c, d = q[..., 3], q[..., i], q[..., j], q[..., 3 - i - j] * handedness
    if last != i:
        # A further quarter turn about j lays the last axis on the first.
        a, b, c, d = a - c, b + d, c + a, d - b
    cosine, sine = portable.hypot(a, b), portable.hypot(c, d)
    total, difference = portable.atan2(b, a), portable.atan2(d, c)
    side = 1 if order.isupper() else -1
    difference = np.where(sine < _LOCKED, side * total, difference)
    total = np.where(cosine < _LOCKED, side * difference, total)
    alpha, beta, gamma = total - difference, 2 * portable.atan2(sine, cosine), total + difference
    if last != i:
        beta, gamma = beta - np.pi / 2, gamma * handedness
    angles = np.stack((gamma, beta, alpha) if order.isupper() else (alpha, beta, gamma), axis=-1)
    return np.asarray(angles - 2 * np.pi * np.round(angles / (2 * np.pi)))


def _axes(order: str) -> list[int]:
    return ["xyz".index(letter) for letter in checks.choice("order", order, _SPELLINGS).lower()]
