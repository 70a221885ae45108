"""Points and rays against triangles, one at a time or in arrays that broadcast together."""

from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array

_ALLOWANCE = 1e-9
"""Keeps a ray from slipping between two triangles that share an edge."""


def barycentric(point: Any, a: Any, b: Any, c: Any) -> Array:
    """The weights, summing to 1, with which the corners a, b and c average to a point, in 2D or 3D.

    All three are at least 0 inside the triangle. A point off the triangle's plane counts as its
    foot on the plane. A triangle without area gives NaN.
    """
    point, a, b, c = vectors((2, 3), point=point, a=a, b=b, c=c)
    if point.shape[-1] == 2:
        point, a, b, c = (np.insert(flat, 2, 0, axis=-1) for flat in (point, a, b, c))
    # A corner's weight is the share of the area that lies between the point and the opposite edge.
    normal = np.cross(b - a, c - a)
    v, w = _dot(np.cross(point - a, c - a), normal), _dot(np.cross(b - a, point - a), normal)
    whole = _nan_for_zero(_dot(normal, normal))
    return np.stack([1 - (v + w) / whole, v / whole, w / whole], -1)


def ray_triangle(origin: Any, direction: Any, a: Any, b: Any, c: Any) -> tuple[Any, Array]:
    """How far along a ray either side of a triangle lies, and the barycentric weights of the hit.

    A miss has an infinite distance, and the weights of the point where the ray's line meets the plane.
    """
    origin, direction, a, b, c = vectors((3,), origin=origin, direction=direction, a=a, b=b, c=c)
    direction = unit_directions("direction", direction)
    # Cramer's rule on origin + t direction = a + v (b − a) + w (c − a).
    normal, moment = np.cross(b - a, c - a), np.cross(origin - a, direction)
    determinant = _nan_for_zero(-_dot(direction, normal))
    t, v, w = (
        _dot(origin - a, normal) / determinant,
        _dot(c - a, moment) / determinant,
        _dot(a - b, moment) / determinant,
    )
    weights = np.stack([1 - v - w, v, w], -1)
    return np.where((t >= 0) & (weights >= -_ALLOWANCE).all(axis=-1), t, np.inf)[()], weights


def vectors(widths: tuple[int, ...], **named: Any) -> tuple[Array, ...]:
    """Finite arrays of vectors, broadcast to one shape."""
    arrays = {name: checks.finite_array(name, value).astype(float) for name, value in named.items()}
    for name, array in arrays.items():
        if not array.ndim or array.shape[-1] not in widths:
            lengths = " or ".join(map(str, widths))
            raise ValueError(f"{name} must be {lengths} numbers, or an array of such rows, not of shape {array.shape}")
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes must broadcast together, but they are {shapes}") from None


def unit_directions(name: str, directions: Array) -> Array:
    lengths = np.linalg.norm(directions, axis=-1, keepdims=True)
    if not lengths.all():
        raise ValueError(f"{name} must not have a length of 0")
    units: Array = directions / lengths
    return units


def _dot(first: Array, second: Array) -> Any:
    return (first * second).sum(axis=-1)


def _nan_for_zero(values: Array) -> Array:
    return np.where(values == 0, np.nan, values)
