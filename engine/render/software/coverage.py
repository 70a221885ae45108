"""Which pixels a line or a triangle covers. Rows count downwards, and all arithmetic is on whole numbers.

Each function lists (column, row) pairs in `pixels`, and returns how many there are.
"""

import math

from ...core.arrays import Array
from ...native.jit import inline, subroutine

FILLS = ("scanline", "edges")
SUBPIXELS = 256
"""A triangle's corners snap to a grid this much finer than the pixels."""
_HALF = SUBPIXELS // 2

Point = tuple[int, int]
Window = tuple[int, int, int]
"""Pixels are kept if they lie left of a width, and from a top row to just above a bottom row."""


@inline
def snapped(x: float, y: float) -> Point:
    return math.floor(x * SUBPIXELS + 0.5), math.floor(y * SUBPIXELS + 0.5)


@inline
def center_of(column: int, row: int) -> Point:
    return column * SUBPIXELS + _HALF, row * SUBPIXELS + _HALF


@inline
def edge(a: Point, b: Point, p: Point) -> int:
    """Twice the area of the triangle a, b, p. It is positive if they run clockwise on the screen."""
    return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])


@inline
def weights_at(a: Point, b: Point, c: Point, p: Point) -> tuple[float, float, float]:
    """Barycentric weights: that of each corner is the share of the area that lies across from it."""
    share = 1 / edge(a, b, c)
    return edge(b, c, p) * share, edge(c, a, p) * share, edge(a, b, p) * share


@inline
def _first_from(numerator: int, denominator: int) -> int:
    """The first pixel whose centre is at or past a coordinate, which is given as a fraction."""
    return -((_HALF * denominator - numerator) // (SUBPIXELS * denominator))


@inline
def _crossing(upper: Point, lower: Point, y: int) -> int:
    """The first column whose centre is on or to the right of an edge, at the height y."""
    run, fall = lower[0] - upper[0], lower[1] - upper[1]
    return _first_from(upper[0] * fall + run * (y - upper[1]), fall)


@subroutine
def fill_by_scanlines(a: Point, b: Point, c: Point, window: Window, pixels: Array) -> int:
    """Go down row by row, and fill the span between the long edge and one of the two short ones."""
    if b[1] < a[1]:
        a, b = b, a
    if c[1] < b[1]:
        b, c = c, b
    if b[1] < a[1]:
        a, b = b, a
    width, top, bottom = window
    count = 0
    for row in range(max(_first_from(a[1], 1), top), min(_first_from(c[1], 1), bottom)):
        y = row * SUBPIXELS + _HALF
        long, short = _crossing(a, c, y), _crossing(a, b, y) if y < b[1] else _crossing(b, c, y)
        for column in range(max(min(long, short), 0), min(max(long, short), width)):
            pixels[count, 0], pixels[count, 1] = column, row
            count += 1
    return count


@inline
def _is_inside(a: Point, b: Point, p: Point) -> bool:
    """The top-left rule: a centre exactly on an edge belongs to the triangle to the right of it, or below it."""
    is_left, is_top = b[1] < a[1], (b[1] == a[1]) & (b[0] > a[0])
    return edge(a, b, p) + (is_left | is_top) > 0


@subroutine
def fill_by_edges(a: Point, b: Point, c: Point, window: Window, pixels: Array) -> int:
    """Test each pixel of the bounding box against the three edge functions, as a GPU does."""
    if edge(a, b, c) < 0:
        b, c = c, b
    width, top, bottom = window
    left, right = _first_from(min(a[0], b[0], c[0]), 1), _first_from(max(a[0], b[0], c[0]), 1)
    upper, lower = _first_from(min(a[1], b[1], c[1]), 1), _first_from(max(a[1], b[1], c[1]), 1)
    count = 0
    for row in range(max(upper, top), min(lower, bottom)):
        for column in range(max(left, 0), min(right, width)):
            p = center_of(column, row)
            if _is_inside(a, b, p) & _is_inside(b, c, p) & _is_inside(c, a, p):
                pixels[count, 0], pixels[count, 1] = column, row
                count += 1
    return count


@subroutine
def fill_box(corner: Point, size: Point, window: Window, pixels: Array, count: int) -> int:
    """Add a rectangle of whole pixels to the `count` that are listed already."""
    width, top, bottom = window
    for row in range(max(corner[1], top), min(corner[1] + size[1], bottom)):
        for column in range(max(corner[0], 0), min(corner[0] + size[0], width)):
            pixels[count, 0], pixels[count, 1] = column, row
            count += 1
    return count


@subroutine
def bresenham(start: Point, end: Point, brush: Point, window: Window, pixels: Array) -> int:
    """Step along the longer axis from one pixel to another, and sideways when the line is over half a pixel away.

    `error` is that gap times twice the length, which makes it whole. Each step stamps a box of the size `brush`.
    """
    x, y = start
    across, down = end[0] - x, end[1] - y
    step_x, step_y = 1 if across > 0 else -1, 1 if down > 0 else -1
    steep = abs(down) > abs(across)
    longer, shorter = max(abs(across), abs(down)), min(abs(across), abs(down))
    count, error = 0, 0
    for _ in range(longer + 1):
        count = fill_box((x, y), brush, window, pixels, count)
        error += 2 * shorter
        sideways = error > longer
        if sideways:
            error -= 2 * longer
        x += step_x if sideways or not steep else 0
        y += step_y if sideways or steep else 0
    return count
