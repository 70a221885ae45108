"""Reads a texture: wrapping, bilinear filtering, and the choice of mip levels."""

import math

import numpy as np

from ...core.arrays import Array, Record
from ...core.color import to_linear
from ...maths.vec import ZERO, Vec3, along, dot, load
from ...native.jit import inline, subroutine

REPEAT, MIRROR, CLAMP = range(3)
_DECODED = np.stack([np.arange(256) / 255, to_linear(np.arange(256) / 255)])
"""What a byte stands for: in a map of numbers, and in an sRGB one."""

Place = tuple[Vec3, Vec3, Vec3]
"""(u, v, 1), and how that changes from one pixel to the next across and up the picture."""
Texel = tuple[Vec3, float]


@inline
def mip_level(levels: Array, level: int) -> tuple[int, int, int]:
    """Its first texel, its width and its height."""
    return levels[level, 0], levels[level, 1], levels[level, 2]


@inline
def _wrapped(index: int, size: int, wrap: int) -> int:
    if 0 <= index < size:
        return index
    if wrap == CLAMP:
        return 0 if index < 0 else size - 1
    if wrap == REPEAT:
        return index % size
    index %= 2 * size
    return min(index, 2 * size - 1 - index)


@inline
def _add_level(total: Texel, texels: Array, sampler: Record, level: int, u: float, v: float, share: float) -> Texel:
    """Add the nearest texel of a mip level, or the four around the place, each weighted by its nearness."""
    first, width, height = mip_level(sampler.levels, level)
    reach = 2 if sampler.smooth else 1
    x, y = u * width - (reach - 1) / 2, v * height - (reach - 1) / 2
    left, bottom, curve = math.floor(x), math.floor(y), _DECODED[1 if sampler.srgb else 0]
    color, alpha = total
    for row in range(bottom, bottom + reach):
        start = first + _wrapped(row, height, sampler.wrap[1]) * width
        for column in range(left, left + reach):
            texel = texels[start + _wrapped(column, width, sampler.wrap[0])]
            weight = share * (1 - abs(x - column)) * (1 - abs(y - row)) if sampler.smooth else share
            color = along(color, (curve[texel[0]], curve[texel[1]], curve[texel[2]]), weight)
            alpha += texel[3] / 255 * weight
    return color, alpha


@subroutine
def sample(texels: Array, sampler: Record, place: Place) -> Texel:
    """A linear colour and an alpha, from the two mip levels whose texels are most nearly as large as the pixel.

    A slanted pixel covers a long patch. An anisotropic filter takes several finer taps along it.
    """
    to_u, to_v = load(sampler.matrix[0]), load(sampler.matrix[1])
    u, v = dot(to_u, place[0]), dot(to_v, place[0])
    long, short = (dot(to_u, place[1]), dot(to_v, place[1])), (dot(to_u, place[2]), dot(to_v, place[2]))
    _, width, height = mip_level(sampler.levels, 0)
    length = math.sqrt((long[0] * width) ** 2 + (long[1] * height) ** 2)
    breadth = math.sqrt((short[0] * width) ** 2 + (short[1] * height) ** 2)
    if breadth > length:
        long, length, breadth = short, breadth, length
    if not abs(u) + abs(v) + length < 1e12:
        u, v, length = 0.0, 0.0, 0.0
    taps, level = 1, 0.0
    if length > 1:
        taps = math.ceil(min(length / max(breadth, 1.0), sampler.most_taps))
        level = min(max(math.log2(length / taps), 0.0), sampler.last_level)

    total = (ZERO, 0.0)
    for tap in range(taps):
        offset = (tap + 0.5) / taps - 0.5
        x, y = (u + long[0] * offset, v + long[1] * offset) if taps > 1 else (u, v)
        for near in range(math.floor(level), math.ceil(level) + 1):
            total = _add_level(total, texels, sampler, near, x, y, (1 - abs(level - near)) / taps)
    return total
