"""The ways to join vertices. Strips, fans and loops all become plain lists."""

from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only

MODES = ("triangles", "triangle_strip", "triangle_fan", "lines", "line_strip", "line_loop", "points")
PLAIN_MODES = {1: "points", 2: "lines", 3: "triangles"}
"""By the number of corners in a row of indices."""
_PLAIN = {"triangles": (3, "three to a triangle"), "lines": (2, "two to a line"), "points": (1, "one to a point")}


def assemble(indices: Any, count: int, mode: str) -> Array:
    """A row of vertex numbers for each triangle, line or point. Without `indices`, the vertices come in order."""
    checks.choice("mode", mode, MODES)
    array = np.arange(count) if indices is None else checks.finite_array("indices", indices)
    if array.size and array.dtype.kind not in "iu":
        raise checks.refuse("indices", "whole numbers", indices)
    if array.size and not 0 <= array.min() <= array.max() < count:
        wrong = array.min() if array.min() < 0 else array.max()
        raise ValueError(f"indices use vertex {wrong}, but there are {count} positions")
    corners, rule = _PLAIN.get(mode, (1, f"as a flat list for a {mode}"))
    if array.size % corners or (array.ndim != 1 and array.shape[1:] != (corners,)):
        raise ValueError(f"indices must come {rule}, not in the shape {array.shape}")
    rows = array.reshape(-1, corners) if mode in _PLAIN else _unrolled(array.ravel(), mode)
    return read_only(np.array(rows, np.uint32, order="C"))


def _unrolled(chain: Array, mode: str) -> Array:
    if mode == "line_loop":
        return np.stack([chain, np.roll(chain, -1)], 1)
    if mode == "line_strip":
        return np.stack([chain[:-1], chain[1:]], 1)
    k = np.arange(max(len(chain) - 2, 0))
    # Every other triangle of a strip is turned round, so that all face the same way.
    places = (0 * k, k + 1, k + 2) if mode == "triangle_fan" else (k, k + 1 + k % 2, k + 2 - k % 2)
    return chain.take(np.stack(places, 1))
