"""Keyframe sampling: the value of a track at one time. Values are named by where they start in flat arrays."""

import math

from ...core.arrays import Array, Record
from ...maths import elementary
from ...native.jit import inline, subroutine
from .easing import eased
from .layout import CUBIC, STEP


@inline
def copy(into: Array, at: int, source: Array, start: int, width: int) -> None:
    for k in range(width):
        into[at + k] = source[start + k]


@inline
def dot4(a: Array, i: int, b: Array, j: int) -> float:
    result: float = a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2] + a[i + 3] * b[j + 3]
    return result


@inline
def slerp_shares(cosine: float, t: float) -> tuple[float, float]:
    """How much of each of two unit quaternions makes the one at `t` of the short way between them."""
    c, s = abs(cosine), 1 - t
    if c > 0.99:
        # sin(tθ) / sin θ as a series in cos θ − 1. Keys are mostly this close, and it is exact to 1e-7.
        x = c - 1
        first = s * (1 + (s * s - 1) * x * (1 / 3) * (1 + (s * s - 4) * x * 0.1))
        second = t * (1 + (t * t - 1) * x * (1 / 3) * (1 + (t * t - 4) * x * 0.1))
    else:
        angle, sine = elementary.acos(c), math.sqrt(1 - c * c)
        first, second = elementary.sin(s * angle) / sine, elementary.sin(t * angle) / sine
    return first, second if cosine >= 0 else -second


@inline
def mix(into: Array, at: int, source: Array, start: int, width: int, turns: bool, t: float) -> None:
    """Move a value `t` of the way to another."""
    if turns:
        keep, take = slerp_shares(dot4(into, at, source, start), t)
        for k in range(4):
            into[at + k] = into[at + k] * keep + source[start + k] * take
    else:
        for k in range(width):
            into[at + k] += (source[start + k] - into[at + k]) * t


@inline
def find_key(numbers: Array, track: Record, time: float) -> tuple[int, float]:
    """The last key at or before `time`, and how far it is to the next. Past either end, a track holds still."""
    low, high = 0, track.keys
    while high - low > 1:
        middle = (low + high) >> 1
        if numbers[track.times + middle] <= time:
            low = middle
        else:
            high = middle
    began = numbers[track.times + low]
    if high == track.keys or time <= began:
        return low, 0.0
    return low, (time - began) / (numbers[track.times + high] - began)


@inline
def sample(into: Array, at: int, numbers: Array, track: Record, output: Record, key: int, t: float) -> None:
    start = track.values + key * track.width
    for k in range(output.width):
        into[at + k] = numbers[start + k] if k < track.width else 0.0
    if t > 0 and track.interpolation != STEP:
        t = eased(track.ease, t) if track.ease else t
        if track.interpolation == CUBIC:
            _hermite(into, at, numbers, track, output, key, t)
        else:
            mix(into, at, numbers, start + track.width, track.width, output.turns, t)


@subroutine
def _hermite(into: Array, at: int, numbers: Array, track: Record, output: Record, key: int, t: float) -> None:
    """Each key has a tangent into it and one out of it. They are per second, while t runs from 0 to 1."""
    width, span = track.width, numbers[track.times + key + 1] - numbers[track.times + key]
    start, leaving = track.values + key * width, track.tangents + (2 * key + 1) * width
    for k in range(width):
        bend = (numbers[leaving + k] * (1 - t) - numbers[leaving + width + k] * t) * span * t * (1 - t)
        into[at + k] += (numbers[start + width + k] - numbers[start + k]) * t * t * (3 - 2 * t) + bend
    if output.turns:
        length = math.sqrt(dot4(into, at, into, at))
        for k in range(4):
            into[at + k] = into[at + k] / length if length > 0 else numbers[start + k]
