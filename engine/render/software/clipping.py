"""Clipping: cuts away what lies outside the view, before the division by w could turn it inside out."""

from ...core.arrays import Array
from ...native.jit import inline, subroutine

PLANES = 6
MOST_CORNERS = 2 * (3 + PLANES)
"""Each plane can add one. The rest is room for rounding, which can dent a very thin polygon."""
COLUMNS = 6
X, Y, Z, W, U, V = range(COLUMNS)
"""A corner is x, y, z and w in clip space, and the weights of the second and third vertex of its primitive."""
_GUARD_BAND = 3.0
"""The sides are cut this many half-widths from the middle. Nearer in, it is cheaper to skip pixels."""


@inline
def _inside_by(corner: Array, plane: int) -> float:
    """The planes are −w ≤ x, y, z ≤ w, by turns from below and from above."""
    axis = plane >> 1
    return float(corner[W] * (1.0 if axis == Z else _GUARD_BAND) + (-corner[axis] if plane & 1 else corner[axis]))


@inline
def outcode(corner: Array) -> int:
    """A bit for each plane that a corner lies outside of."""
    code = 0
    for plane in range(PLANES):
        code |= (not _inside_by(corner, plane) >= 0) << plane
    return code


@subroutine
def clip(polygon: Array, count: int, planes: int, spare: Array) -> int:
    """Sutherland and Hodgman's method: go round once for each of a set of planes. Returns the new count.

    One corner is a point, and two are a line.
    """
    closed = count > 2
    for plane in range(PLANES):
        if not planes >> plane & 1:
            continue
        kept = 0
        for here in range(count):
            following = (here + 1) % count if closed else min(here + 1, count - 1)
            is_in, next_is_in = _inside_by(polygon[here], plane) >= 0, _inside_by(polygon[following], plane) >= 0
            if is_in and kept < MOST_CORNERS:
                for column in range(COLUMNS):
                    spare[kept, column] = polygon[here, column]
                kept += 1
            if is_in != next_is_in and kept < MOST_CORNERS:
                # Always measuring from the inside gives two triangles that share an edge the very same cut.
                inner, outer = polygon[here if is_in else following], polygon[following if is_in else here]
                share = _inside_by(inner, plane) / (_inside_by(inner, plane) - _inside_by(outer, plane))
                for column in range(COLUMNS):
                    spare[kept, column] = inner[column] + share * (outer[column] - inner[column])
                kept += 1
        count = kept
        for corner in range(count):
            for column in range(COLUMNS):
                polygon[corner, column] = spare[corner, column]
    return count
