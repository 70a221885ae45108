"""Type names for arrays, and how growing ones grow."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def grown(array: Array, length: int, fill: object = 0) -> Array:
    """Return `array` if it has `length` rows, or else a copy with at least twice the room."""
    if length <= len(array):
        return array
    larger = np.full((max(length, 2 * len(array)), *array.shape[1:]), fill, array.dtype)
    larger[: len(array)] = array
    return larger


def read_only(array: Array) -> Array:
    """Lock `array`, so that a write which could have no effect raises instead."""
    array.flags.writeable = False
    return array
