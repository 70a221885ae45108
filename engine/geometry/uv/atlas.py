"""Packs flat charts into the unit square, all at one scale. Points are complex numbers."""

import math

import numpy as np

from ...core.arrays import Array

_TURNS = np.exp(1j * np.linspace(0, math.pi / 2, 18, endpoint=False))
_OPEN_SHELVES = 16
_BISECTIONS = 16


def packed(triangles: Array, chart: Array, margin: float | None) -> Array:
    """Move (n, 3) corners so that the charts' boxes are `margin` apart, and half of that from the edge."""
    order = np.argsort(chart, kind="stable")
    pieces = [_upright(piece) for piece in np.split(triangles[order], np.cumsum(np.bincount(chart))[:-1])]
    sizes = np.array([complex(piece.real.max(), piece.imag.max()) for piece in pieces])
    gap = min(1 / 256, 0.1 / math.sqrt(len(pieces))) if margin is None else margin
    tallest_first = np.argsort(-sizes.imag, kind="stable")

    low, high, places = 0.0, min(1 / sizes.real.max(), float((sizes.real * sizes.imag).sum()) ** -0.5), None
    for _ in range(_BISECTIONS):
        scale = (low + high) / 2
        if (attempt := _shelved((sizes[tallest_first] * scale + gap * (1 + 1j)).tolist())) is None:
            high = scale
        else:
            low, places = scale, np.array(attempt)[tallest_first.argsort()]
    if places is None:
        raise ValueError(f"a margin of {gap:g} leaves no room for {len(pieces):,} charts")
    result: Array = np.concatenate(pieces)[order.argsort()] * low + places[chart, None] + gap * (0.5 + 0.5j)
    return result


def _upright(triangles: Array) -> Array:
    """Turn a chart so that its box is small and no taller than wide, and put the box's corner at 0."""
    points = np.unique(triangles)
    # The best box has a side along the outline, so try the outline's directions at some of its extremes too.
    extremes = points[(np.concatenate([_TURNS * 1j**k for k in range(4)])[:, None] * points).real.argmax(axis=1)]
    sides = np.diff(extremes, append=extremes[0])
    turns = np.concatenate([np.exp(-1j * np.angle(sides[sides != 0])), _TURNS])
    turned = turns[:, None] * extremes
    triangles = triangles * turns[(np.ptp(turned.real, axis=1) * np.ptp(turned.imag, axis=1)).argmin()]
    if np.ptp(triangles.imag) > np.ptp(triangles.real):
        triangles = triangles * 1j
    upright: Array = triangles - complex(triangles.real.min(), triangles.imag.min())
    return upright


def _shelved(sizes: list[complex]) -> list[complex] | None:
    """Put each box on the first recent shelf with room, or else on a new one. None if they do not fit."""
    shelves: list[complex] = []
    places, top = [], 0.0
    for size in sizes:
        recent = range(max(len(shelves) - _OPEN_SHELVES, 0), len(shelves))
        shelf = next((k for k in recent if shelves[k].real + size.real <= 1), len(shelves))
        if shelf == len(shelves):
            shelves.append(top * 1j)
            top += size.imag
            if top > 1 or size.real > 1:
                return None
        places.append(shelves[shelf])
        shelves[shelf] += size.real
    return places
