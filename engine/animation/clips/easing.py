"""Easing curves, which take 0 to 0 and 1 to 1, and change the pace in between."""

import math

from ...maths import elementary
from ...native.jit import subroutine

_SHAPES = ("quad", "cubic", "sine", "expo", "back", "elastic", "bounce")
QUAD, CUBIC, SINE, EXPO, BACK, ELASTIC, BOUNCE = range(len(_SHAPES))
EASES = ("linear", *(f"{ends}_{shape}" for shape in _SHAPES for ends in ("in", "out", "in_out")))

# With this, "back" goes a tenth of the way in the wrong direction.
_OVERSHOOT = 1.70158
_LOG_1024 = elementary.log(1024)


@subroutine
def _ease_in(shape: int, t: float) -> float:
    if shape == QUAD:
        return t * t
    if shape == CUBIC:
        return t * t * t
    if shape == SINE:
        return 1 - elementary.cos(t * math.pi / 2)
    if shape == BACK:
        return t * t * (t + _OVERSHOOT * (t - 1))
    if shape == BOUNCE:
        # A dropped ball, backwards. It lands at x = 1, and each hop lasts half as long as the one before.
        x = 2.75 * (1 - t)
        top, half = (0.0, 1.0) if x < 1 else (1.5, 0.5) if x < 2 else (2.25, 0.25) if x < 2.5 else (2.625, 0.125)
        return half * half - (x - top) * (x - top)
    growth = (elementary.exp(_LOG_1024 * t) - 1) / 1023
    return growth if shape == EXPO else growth * elementary.cos((1 - t) * 2 * math.pi / 0.3)


@subroutine
def eased(ease: int, t: float) -> float:
    """`ease` is a place in EASES. "out" is "in" turned end for end, and "in_out" is half of each."""
    if ease == 0:
        return t
    shape, ends = (ease - 1) // 3, (ease - 1) % 3
    size = 0.5 if ends == 2 else 1.0
    if ends == 0 or (ends == 2 and t < 0.5):
        return size * _ease_in(shape, t / size)
    return 1 - size * _ease_in(shape, (1 - t) / size)
