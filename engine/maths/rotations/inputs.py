"""Turns single values, lists and arrays into checked float64 arrays."""

from typing import Any

import numpy as np
from pyglm import glm

from ...core import checks
from ...core.arrays import Array


def numbers(name: str, value: Any) -> Array:
    """With a last axis of 1, so that each number scales one vector."""
    return checks.finite_array(name, value).astype(np.float64)[..., None]


def vectors(name: str, value: Any, width: int = 3) -> Array:
    array = checks.finite_array(name, _plain(value))
    if array.shape[-1:] != (width,):
        raise ValueError(f"{name} must have the shape ({width},) or (..., {width}), not {array.shape}")
    return array.astype(np.float64)


def directions(name: str, value: Any, width: int = 3) -> Array:
    array = vectors(name, value, width)
    largest = np.abs(array).max(axis=-1, keepdims=True)
    if not largest.all():
        raise checks.refuse(name, "of non-zero length", value)
    # Dividing first keeps the squares of a tiny vector from vanishing.
    return unit(array / largest)


def quaternions(name: str, value: Any) -> Array:
    return directions(name, value, 4)


def matrices(name: str, value: Any) -> Array:
    array = checks.finite_array(name, _plain(value))
    if array.shape[-2:] not in ((3, 3), (4, 4)):
        raise ValueError(f"{name} must have the shape (..., 3, 3) or (..., 4, 4), not {array.shape}")
    return array.astype(np.float64)


def matching(**arrays: Array) -> tuple[int, ...]:
    """The shape to which all axes but the last broadcast."""
    try:
        return np.broadcast_shapes(*(array.shape[:-1] for array in arrays.values()))
    except ValueError:
        counts = " and ".join(f"{name} has {array.shape[:-1]}" for name, array in arrays.items())
        raise ValueError(f"the counts must match or be 1, but {counts}") from None


def dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(axis=-1, keepdims=True))


def length(array: Array) -> Array:
    return np.asarray(np.sqrt(dot(array, array)))


def unit(array: Array, fallback: Any = 0.0) -> Array:
    size = length(array)
    return np.where(size > 0, array / np.where(size > 0, size, 1), fallback)


def joined(*parts: Array) -> Array:
    """Side by side along the last axis."""
    shape = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
    return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in parts], axis=-1)


def _plain(value: Any) -> Any:
    """PyGLM keeps w first, and a matrix as its columns."""
    if isinstance(value, glm.quat | glm.dquat):
        return value.x, value.y, value.z, value.w
    if isinstance(value, glm.mat3 | glm.mat4 | glm.dmat3 | glm.dmat4):
        return np.transpose(value.to_list())
    if isinstance(value, list | tuple | glm.array):
        return [item if isinstance(item, float | int) else _plain(item) for item in value]
    return value
