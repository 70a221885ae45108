"""Contact manifolds: which of a pair's points are kept, and the impulses that warm-start the next step.

The solver keeps each point's gap up to date. So while the two shapes have moved by less than a
fraction of a millimetre, or by less than the distance between them, the narrow phase skips them.
"""

import math
from typing import Annotated

from ...core.arrays import Array, Int32s, Record
from ...maths.vec import ZERO, Vec3, add, along, cross, dot, length, load, scale, store, sub, wide
from ...native.jit import inline, kernel, subroutine
from .broad_phase import ARM, GAP, IMPULSE, LEVER, MAX_POINTS, NO_GAP, PAIR
from .shapes import BOX, MESH, PLANE, SHAPE, SPHERE, STATIC

FOUND_GAP, FOUND_IMPULSE = 3, 4
"""A point that has been found is its offset from shape a's position, on a's surface, and then these."""
_NEARLY_TOUCHING = 1e-3


@subroutine
def inherit_impulses(found: Array, old_points: Array) -> None:
    """Each old point hands its impulse to the nearest new one, so that the load is never lost."""
    for point in found:
        point[FOUND_IMPULSE] = 0.0
    for old in old_points:
        closest, least = 0, math.inf
        for k in range(len(found)):
            line = sub(load(found[k]), wide(old))
            if dot(line, line) < least:
                closest, least = k, dot(line, line)
        found[closest, FOUND_IMPULSE] += old[IMPULSE]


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


SPHERES, BOXES, OTHERS = 1, 2, 4
"""Which kernel a pair needs."""

_REUSE = 0.05
"""The fraction of the margin that shapes in contact may move before their points are found again."""
_NEARLY_LEVEL = 0.002
_PATCH = 0.01
"""A lone point rubs like a patch of this share of its shape's size. Else a ball would spin on the spot for ever."""


@inline
def method_for(a: Record, b: Record) -> int:
    if a.kind == SPHERE and (b.kind <= BOX or b.kind == PLANE):
        return SPHERES
    return BOXES if a.kind == BOX and b.kind in (BOX, PLANE) else OTHERS


@kernel
def list_stale(pairs: Annotated[Array, PAIR], shapes: Annotated[Array, SHAPE], stale: Int32s) -> tuple[int, int]:
    """List the pairs whose manifolds no longer hold. Returns how many, and the methods that they need."""
    count, methods = 0, 0
    for index in range(len(pairs)):
        stale[count] = index
        count += shapes[pairs[index].a].expected + shapes[pairs[index].b].expected >= pairs[index].fresh_until
    kept = 0
    for index in stale[:count]:
        a, b = shapes[pairs[index].a], shapes[pairs[index].b]
        if (a.active | b.active) and (b.kind != MESH or pairs[index].part >= 0):
            stale[kept], kept, methods = index, kept + 1, methods | method_for(a, b)
    return kept, methods


@inline
def clear_manifold(pair: Record, a: Record, b: Record, clearance: float) -> None:
    """The pair has no points, and cannot have any until it has moved by `clearance`."""
    if pair.count > 0 and not pair.sensor:
        a.disturbed, b.disturbed = True, True
    pair.count, pair.color, pair.blow = 0, 0, 0.0
    pair.fresh_until = a.odometer + b.odometer + min(clearance, 1.0)


@inline
def clearance_of(gap: float, time: float, a: Record, b: Record) -> float:
    margin = max(a.margin, b.margin)
    return float(max(gap - margin, _REUSE * margin)) if time == 0 else 0.0


@subroutine
def update_manifold(
    pair: Record, manifold: Record, a: Record, b: Record, found: Array, count: int, normal: Vec3, travel: Vec3
) -> None:
    """Make the manifold from points that were found after b had gone `travel` ahead."""
    # A static body needs no centre. Borrowing the other's keeps the float32 arms short.
    center_b = add(sub(load(b.position), wide(b.lever)), travel)
    origin = sub(load(a.position), center_b) if a.body == STATIC else wide(a.lever)
    offset = ZERO if b.body == STATIC else sub(sub(load(a.position), origin), center_b)
    # Both bodies are pushed at one point, on the surface of the one that moves.
    share = b.dynamic / max(a.dynamic + b.dynamic, 1)
    nearest = NO_GAP
    for point in found[:count]:
        store(point, along(add(origin, load(point)), normal, share * point[FOUND_GAP]))
        nearest = min(nearest, point[FOUND_GAP])

    inherit_impulses(found[:count], manifold.points[: pair.count])
    if count > MAX_POINTS:
        count = reduce_points(found, count, normal)
        inherit_impulses(found[:count], manifold.points[: pair.count])

    middle, weights = ZERO, 0.0
    for point in found[:count]:
        weight = min(max(2 - (point[FOUND_GAP] - max(nearest, 0.0)) / _NEARLY_LEVEL, 0.0), 1.0)
        middle, weights = along(middle, load(point), weight), weights + weight
    middle = scale(middle, 1 / weights)
    for k in range(MAX_POINTS):
        point, arm = manifold.points[k], load(found[k]) if k < count else middle
        store(point[ARM:], arm)
        point[GAP] = found[k, FOUND_GAP] - dot(travel, normal) if k < count else NO_GAP
        point[IMPULSE], point[LEVER] = found[k, FOUND_IMPULSE] if k < count else 0.0, length(sub(arm, middle))
        point[LEVER] = max(point[LEVER], _PATCH * a.thickness)

    if pair.count == 0:
        store(manifold.slide, ZERO)
        manifold.twist, manifold.pushed = 0.0, 0.0
    store(manifold.normal, normal)
    store(manifold.offset, offset)
    store(manifold.middle, middle)
    manifold.friction, pair.count = math.sqrt(a.friction * b.friction), count
    pair.emerging = nearest < (-0.05 if pair.emerging else -2) * max(a.margin, b.margin)
    reusable = dot(travel, travel) == 0 and not pair.sensor
    pair.fresh_until = a.odometer + b.odometer + _REUSE * min(a.margin, b.margin) * reusable
    if (a.pushed or b.pushed) and not pair.sensor:
        a.disturbed, b.disturbed = True, True
