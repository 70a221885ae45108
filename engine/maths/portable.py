"""Maths that gives the same bits on every machine, for code whose results end up in a world's state.

Each function takes numbers or arrays, broadcasts them as numpy does, and computes in float64.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..core.arrays import Array, Float64s
from ..native.jit import kernel
from . import elementary

_NUMBERS = (float, int, np.floating, np.integer)
_FEW = 4
"""So many are as quick in plain Python, and need no kernel."""
_SIN, _COS, _TAN, _ASIN, _ACOS, _EXP, _EXPM1, _LOG, _ATAN2, _HYPOT, _POWER = range(11)


def sin(x: Any) -> Any:
    return _each(_SIN, elementary.sin, x)


def cos(x: Any) -> Any:
    return _each(_COS, elementary.cos, x)


def sincos(x: Any) -> tuple[Any, Any]:
    """Both, for the cost of one."""
    if isinstance(x, _NUMBERS):
        return elementary.sincos(float(x))
    angles = _floats(x)
    sines, cosines = np.empty(angles.shape), np.empty(angles.shape)
    if angles.size > _FEW:
        _fill_sincos(angles.ravel(), sines.ravel(), cosines.ravel())
    else:
        for k, angle in enumerate(angles.flat):
            sines.flat[k], cosines.flat[k] = elementary.sincos(angle)
    return sines[()], cosines[()]


def tan(x: Any) -> Any:
    return _each(_TAN, elementary.tan, x)


def asin(x: Any) -> Any:
    return _each(_ASIN, elementary.asin, x)


def acos(x: Any) -> Any:
    return _each(_ACOS, elementary.acos, x)


def atan2(y: Any, x: Any) -> Any:
    return _each(_ATAN2, elementary.atan2, y, x)


def exp(x: Any) -> Any:
    return _each(_EXP, elementary.exp, x)


def expm1(x: Any) -> Any:
    """exp(x) − 1, without the loss of digits near 0."""
    return _each(_EXPM1, elementary.expm1, x)


def log(x: Any) -> Any:
    return _each(_LOG, elementary.log, x)


def power(x: Any, y: Any) -> Any:
    return _each(_POWER, elementary.power, x, y)


def hypot(*sides: Any) -> Any:
    """The square root of the sum of the squares."""
    first, *others = sides if len(sides) > 1 else (0.0, 0.0, *sides)
    return functools.reduce(functools.partial(_each, _HYPOT, elementary.hypot), others, first)


def length(vectors: Any) -> Any:
    """Of a vector, or of each along the last axis."""
    array = _floats(vectors)
    return np.sqrt(dot(array, array))


def dot(a: Any, b: Any) -> Any:
    """Of two vectors, or of each pair along the last axis."""
    a, b = _floats(a), _floats(b)
    if not a.ndim or a.shape[-1:] != b.shape[-1:]:
        raise ValueError(f"a and b must be vectors of one length, but their shapes are {a.shape} and {b.shape}")
    # numpy is slow to reduce many short rows, so those go by columns. Both ways add in the same order.
    if not 0 < a.shape[-1] <= 4 or a.size + b.size < 200:
        return np.multiply(a, b, order="C").sum(axis=-1)
    total = 0.0 + a[..., 0] * b[..., 0]
    for k in range(1, a.shape[-1]):
        total += a[..., k] * b[..., k]
    return total


def matmul(a: Any, b: Any) -> Any:
    """`a @ b`, which numpy leaves to a library that adds in another order on each kind of processor."""
    a, b = _floats(a), _floats(b)
    if not a.ndim or not b.ndim or a.shape[-1] != b.shape[-min(b.ndim, 2)]:
        raise ValueError(f"the rows of a must be as long as the columns of b, but the shapes are {a.shape}, {b.shape}")
    if b.ndim == 1:
        return dot(a, b)
    return dot(a, b.mT) if a.ndim == 1 else dot(a[..., None, :], b.mT[..., None, :, :])


def _floats(value: Any) -> Array:
    return np.asarray(value).astype(np.float64, casting="same_kind", copy=False)


def _each(code: int, function: Callable[..., float], *arguments: Any) -> Any:
    if isinstance(arguments[0], _NUMBERS) and isinstance(arguments[-1], _NUMBERS):
        return function(*arguments)
    arrays = np.broadcast_arrays(*map(_floats, arguments))
    result, rows = np.empty(arrays[0].shape), [array.flatten() for array in arrays]
    if result.size > _FEW:
        _fill(code, rows[0], rows[-1], result.ravel())
    else:
        result.flat[:] = list(map(function, *rows))
    return result[()]


@kernel
def _fill_sincos(angles: Float64s, sines: Float64s, cosines: Float64s) -> None:
    for k in range(len(angles)):
        sines[k], cosines[k] = elementary.usual_sincos(angles[k])
    for k in range(len(angles)):
        if not elementary.is_usual_angle(angles[k]):
            sines[k], cosines[k] = elementary.sincos(angles[k])


@kernel
def _fill(code: int, a: Float64s, b: Float64s, out: Float64s) -> None:
    for k in range(len(out)):
        if code == _SIN:
            out[k] = elementary.sin(a[k])
        elif code == _COS:
            out[k] = elementary.cos(a[k])
        elif code == _TAN:
            out[k] = elementary.tan(a[k])
        elif code == _ASIN:
            out[k] = elementary.asin(a[k])
        elif code == _ACOS:
            out[k] = elementary.acos(a[k])
        elif code == _EXP:
            out[k] = elementary.exp(a[k])
        elif code == _EXPM1:
            out[k] = elementary.expm1(a[k])
        elif code == _LOG:
            out[k] = elementary.log(a[k])
        elif code == _ATAN2:
            out[k] = elementary.atan2(a[k], b[k])
        elif code == _HYPOT:
            out[k] = elementary.hypot(a[k], b[k])
        else:
            out[k] = elementary.power(a[k], b[k])
