"""Turns what users pass into clean values, or raises a ValueError that names the field."""

import math
import numbers
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from pyglm import glm

from .arrays import Array
from .errors import unknown

VectorLike: TypeAlias = Sequence[float] | glm.vec3 | Array
RotationLike: TypeAlias = Sequence[float] | glm.quat | Array

# Larger values overflow the 32-bit floats that PyGLM, the solver and the GPU use.
LARGEST = 1e30


def refuse(name: str, expected: str, value: object) -> ValueError:
    return ValueError(f"{name} must be {expected}, not {reprlib.repr(value)}")


def number(name: str, value: Any, low: float = -LARGEST, high: float = LARGEST, *, positive: bool = False) -> float:
    """A finite number in [low, high]."""
    is_real = isinstance(value, float | int | numbers.Real)
    if not is_real or not -LARGEST <= value <= LARGEST:
        raise refuse(name, "a finite number", value)
    if positive and value <= 0:
        raise refuse(name, "greater than 0", value)
    if value < low:
        raise refuse(name, f"at least {low:g}", value)
    if value > high:
        raise refuse(name, f"at most {high:g}", value)
    return float(value)


def integer(name: str, value: Any, low: int = 0, high: int = 2**63 - 1) -> int:
    """A whole number in [low, high]."""
    if not isinstance(value, int | np.integer) or isinstance(value, bool):
        raise refuse(name, "a whole number", value)
    if value < low:
        raise refuse(name, f"at least {low}", value)
    if value > high:
        raise refuse(name, f"at most {high}", value)
    return int(value)


def floats(name: str, value: Any, length: int) -> tuple[float, ...]:
    """Exactly `length` finite numbers."""
    try:
        parts = () if isinstance(value, str | bytes) else tuple(map(float, value))
    except (TypeError, ValueError, OverflowError):
        parts = ()
    if len(parts) != length or not math.hypot(*parts) <= LARGEST:
        raise refuse(name, f"{length} finite numbers", value)
    return parts


def vector(name: str, value: Any) -> tuple[float, float, float]:
    x, y, z = floats(name, value, 3)
    return x, y, z


def direction(name: str, value: Any) -> tuple[float, float, float]:
    """A vector scaled to length 1."""
    x, y, z = floats(name, value, 3)
    length = _length(x, y, z)
    if length == 0:
        raise refuse(name, "a vector of non-zero length", value)
    return x / length, y / length, z / length


def rotation(name: str, value: Any) -> tuple[float, float, float, float]:
    """A unit quaternion as (x, y, z, w)."""
    if isinstance(value, glm.quat | glm.dquat):
        value = (value.x, value.y, value.z, value.w)
    try:
        x, y, z, w = floats(name, value, 4)
        length = _length(x, y, z, w)
        return x / length, y / length, z / length, w / length
    except (ValueError, ZeroDivisionError):
        raise refuse(name, "a glm.quat or a finite, non-zero quaternion (x, y, z, w)", value) from None


def _length(x: float, y: float, z: float, w: float = 0.0) -> float:
    """The last bit of `math.hypot` depends on the version of Python."""
    square = x * x + y * y + z * z + w * w
    if square > 1e-280 or not (x or y or z or w):
        return math.sqrt(square)
    return _length(x * 1e140, y * 1e140, z * 1e140, w * 1e140) / 1e140


def choice(name: str, value: Any, options: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(unknown(name, value, options))
    return value


def finite_array(name: str, value: Any, low: float = -LARGEST, high: float = LARGEST) -> Array:
    """An array of any shape whose numbers all lie in [low, high]."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise refuse(name, "a rectangular array of numbers", value) from None
    if array.dtype.kind not in "fiub":
        raise refuse(name, "an array of numbers", value)
    if array.size:
        # A NaN anywhere makes both extremes NaN.
        number(name, array.min().item(), low, high)
        number(name, array.max().item(), low, high)
    return array


def rows(name: str, value: Any, width: int) -> Array:
    """A finite (n, width) array."""
    array = finite_array(name, value)
    if array.ndim != 2 or array.shape[1] != width:
        raise ValueError(f"{name} must have the shape (n, {width}), not {array.shape}")
    return array
