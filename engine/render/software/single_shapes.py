"""One line or one triangle through the rasteriser's own routines, to see what they do."""

from typing import Any, NamedTuple

import numpy as np

from ...core import checks
from ...core.arrays import Array, Float64s2D, Int32s2D
from ...maths.vec import store
from ...native.jit import kernel
from .coverage import FILLS, Point, Window, bresenham, center_of, fill_by_edges, fill_by_scanlines, snapped, weights_at

_FARTHEST = 1 << 15
"""No coordinate is larger, so that the products of whole numbers cannot overflow."""
_MAX_SIDE = 8192


class Coverage(NamedTuple):
    pixels: Array
    """(n, 2): the column and the row of each pixel, row by row from the top."""
    weights: Array
    """(n, 3): the barycentric weights of each pixel's centre."""


def rasterize_line(start: Any, end: Any) -> Array:
    """The (n, 2) columns and rows that Bresenham's algorithm visits, from the pixel of one point to that of another."""
    ends = np.floor([_points(name, point, (2,)) for name, point in (("start", start), ("end", end))]).astype(int)
    corner, extent = ends.min(axis=0), int(np.ptp(ends, axis=0).max()) + 1
    (x0, y0), (x1, y1) = (ends - corner).tolist()
    pixels = np.empty((extent, 2), np.int32)
    _line((x0, y0), (x1, y1), (extent, 0, extent), pixels)
    return np.asarray(pixels + corner)


def rasterize_triangle(corners: Any, size: tuple[int, int], fill: str = "scanline") -> Coverage:
    """The pixels of a picture whose centres lie in a triangle. `corners` are in pixels, from the top left."""
    points, by_edges = _points("corners", corners, (3, 2)), checks.choice("fill", fill, FILLS) == "edges"
    checks.floats("size", size, 2)
    width, height = (checks.integer("size", side, 1, _MAX_SIDE) for side in size)
    room = int(np.minimum(np.ptp(points, axis=0) + 2, (width, height)).prod())
    pixels, weights = np.empty((room, 2), np.int32), np.empty((room, 3))
    a, b, c = (snapped(x, y) for x, y in points.tolist())
    count = _triangle(a, b, c, (width, 0, height), by_edges, pixels, weights)
    return Coverage(pixels[:count].astype(int), weights[:count].copy())


def _points(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    points = checks.finite_array(name, value, -_FARTHEST, _FARTHEST)
    if points.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {points.shape}")
    return points.astype(float)


@kernel
def _line(start: Point, end: Point, window: Window, pixels: Int32s2D) -> None:
    bresenham(start, end, (1, 1), window, pixels)


@kernel
def _triangle(
    a: Point, b: Point, c: Point, window: Window, by_edges: bool, pixels: Int32s2D, weights: Float64s2D
) -> int:
    count = fill_by_edges(a, b, c, window, pixels) if by_edges else fill_by_scanlines(a, b, c, window, pixels)
    for index in range(count):
        store(weights[index], weights_at(a, b, c, center_of(pixels[index, 0], pixels[index, 1])))
    return count
