"""Which corners of a contact patch are kept, and the impulses that they start with."""

import math

from ..arrays import Array
from ..jit import inline, subroutine
from ..maths.vec import ZERO, Vec3, add, cross, dot, length, load, scale, sub, wide
from .pairs import IMPULSE, MAX_POINTS

FOUND_GAP, FOUND_IMPULSE = 3, 4
"""A point that has been found is its offset from shape a's position, on a's surface, and then these."""
_NEARLY_TOUCHING = 1e-3


@subroutine
def inherit_impulses(found: Array, old_points: Array) -> None:
    """Each old point hands its impulse to the nearest new one, so that the load is never lost."""
    for point in found:
        point[FOUND_IMPULSE] = 0.0
    for old in old_points:
        heir, least = 0, math.inf
        for k in range(len(found)):
            line = sub(load(found[k]), wide(old))
            if dot(line, line) < least:
                heir, least = k, dot(line, line)
        found[heir, FOUND_IMPULSE] += old[IMPULSE]


@subroutine
def reduce_points(found: Array, count: int, normal: Vec3) -> int:
    """Move four points to the front: those that bear load already, and then those that span the largest area.

    A patch that changed with every tremor would keep a pile shaking. So a point that bears load gives
    way only to one that has sunk deeper than all of them.
    """
    middle, deepest, deepest_loaded = ZERO, 1e30, 1e30
    for point in found[:count]:
        middle, deepest = add(middle, scale(load(point), 1 / count)), min(deepest, point[FOUND_GAP])
        deepest_loaded = min(deepest_loaded, point[FOUND_GAP] if point[FOUND_IMPULSE] > 0 else 1e30)
    sunk = deepest < deepest_loaded - _NEARLY_TOUCHING
    for place in range(MAX_POINTS):
        best, most = place, (-1.0, 0.0)
        for k in range(place, count):
            point, gap, load_on_it = load(found[k]), found[k, FOUND_GAP], found[k, FOUND_IMPULSE]
            if place == 0 and sunk:
                load_on_it, spread = 1.0 * (gap < deepest + _NEARLY_TOUCHING), length(sub(point, middle))
            else:
                # A wide patch is no use if its corners are in the air.
                clear = max(gap - max(deepest, 0.0), 0.0) / _NEARLY_TOUCHING
                spread = _spread(found, place, point, normal) / (1 + clear * clear)
            if load_on_it > most[0] or (load_on_it == most[0] and spread > most[1]):
                best, most = k, (load_on_it, spread)
        for column in range(FOUND_IMPULSE + 1):
            found[place, column], found[best, column] = found[best, column], found[place, column]
    return MAX_POINTS


@inline
def _spread(found: Array, chosen: int, point: Vec3, normal: Vec3) -> float:
    """How much a point adds to the first few: its distance from one, or the area that it adds to two or three."""
    a, b, c = load(found[0]), load(found[1]), load(found[2])
    if chosen < 3:
        return length(sub(point, a)) if chosen < 2 else abs(_area(a, b, point, normal))
    parts = abs(_area(a, b, point, normal)) + abs(_area(b, c, point, normal)) + abs(_area(c, a, point, normal))
    return parts - abs(_area(a, b, c, normal))


@inline
def _area(a: Vec3, b: Vec3, c: Vec3, normal: Vec3) -> float:
    return dot(cross(sub(b, a), sub(c, a)), normal)
