"""Arrays and records: their type names, layout and growth."""

import ctypes
import math
from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Record: TypeAlias = Any
"""One element of an array of records. Kernels read and write its fields as attributes."""

# A kernel declares the dtype of each array, and how many axes it has if not one. It takes them in C order only.
# An array of records is `Annotated[Array, BODY]`, and one record is `Annotated[Record, BODY]`.
Float32: TypeAlias = Annotated[float, np.float32]
Bools: TypeAlias = Annotated[Array, np.bool_]
Float32s: TypeAlias = Annotated[Array, np.float32]
Float32s2D: TypeAlias = Annotated[Array, np.float32, 2]
Float32s3D: TypeAlias = Annotated[Array, np.float32, 3]
Float64s: TypeAlias = Annotated[Array, np.float64]
Float64s2D: TypeAlias = Annotated[Array, np.float64, 2]
Float64s3D: TypeAlias = Annotated[Array, np.float64, 3]
Int8s: TypeAlias = Annotated[Array, np.int8]
Int32s: TypeAlias = Annotated[Array, np.int32]
Int32s2D: TypeAlias = Annotated[Array, np.int32, 2]
Int64s: TypeAlias = Annotated[Array, np.int64]
Int64s2D: TypeAlias = Annotated[Array, np.int64, 2]
Int64s3D: TypeAlias = Annotated[Array, np.int64, 3]
UInt8s2D: TypeAlias = Annotated[Array, np.uint8, 2]
UInt32s2D: TypeAlias = Annotated[Array, np.uint32, 2]


def grown(array: Array, length: int, fill: object = 0) -> Array:
    """Return `array` if it has `length` rows, or else a copy with at least twice the room."""
    if length <= len(array):
        return array
    larger = np.zeros((max(length, 2 * len(array)), *array.shape[1:]), array.dtype)
    if fill:
        larger[len(array) :] = fill
    larger[: len(array)] = array
    return larger


def read_only(array: Array) -> Array:
    """Lock `array`, so that a write which could have no effect raises instead."""
    array.flags.writeable = False
    return array


def address_of(array: Array) -> int:
    return int(_header_of(array).data or 0)


def repoint(view: Array, address: int, shape: Sequence[int]) -> None:
    """Make a view show other memory, which the caller keeps alive. Its strides and its number of axes stay.

    No method of numpy does this, and no subclass can: `np.array(view)` and compiled code read the memory directly.
    """
    header = _header_of(view)
    assert header.ndim == len(shape)
    header.data = address
    for axis, length in enumerate(shape):
        header.shape[axis] = length
    if header.ndim > 1 and header.flags & _ROW_MAJOR:
        header.flags &= ~_COLUMN_MAJOR  # One row is both, and several are not.


class _Header(ctypes.Structure):
    """The start of numpy's PyArrayObject. Every compiled extension relies on this layout, so it is stable."""

    _fields_ = (
        ("data", ctypes.c_void_p),
        ("ndim", ctypes.c_int),
        ("shape", ctypes.POINTER(ctypes.c_ssize_t)),
        ("strides", ctypes.c_void_p),
        ("base", ctypes.c_void_p),
        ("dtype", ctypes.c_void_p),
        ("flags", ctypes.c_int),
    )


_ROW_MAJOR, _COLUMN_MAJOR = 1, 2


def _header_of(array: Array) -> _Header:
    return _Header.from_address(id(array) + object.__basicsize__)


def record(**fields: Any) -> np.dtype[Any]:
    """A record type. Padding is spelt out as a field, so that copies and hashes see no stray bytes."""
    layout: list[tuple[Any, ...]] = []
    size = 0
    for name, given in [*fields.items(), ("", np.float64)]:
        kind = np.dtype(given)
        if spare := -size % kind.base.alignment:
            layout.append((f"_before_{name}", np.uint8, (spare,)))
        layout.append((name, kind))
        size += spare + kind.itemsize
    return np.dtype(layout[:-1])


def offset_of(kind: np.dtype[Any], field: str) -> int:
    """Where a field starts in a record, in bytes."""
    assert kind.fields is not None
    return int(kind.fields[field][1])


def aligned_zeros(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * dtype.itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)
