"""A pair's contact points, kept from step to step.

The solver keeps each point's gap up to date. So while the two shapes have moved by less than a
fraction of a millimetre, or by less than the distance between them, the narrow phase skips them.
"""

import math

from ..arrays import Array, Record
from ..jit import inline, kernel, subroutine
from ..maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub, wide
from .pairs import ARM, GAP, IMPULSE, LEVER, MAX_POINTS, NO_GAP
from .patches import FOUND_GAP, FOUND_IMPULSE, inherit_impulses, reduce_points
from .shapes import BOX, MESH, PLANE, SPHERE, STATIC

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
def list_stale(pairs: Array, shapes: Array, stale: Array) -> tuple[int, int]:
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
def part_ways(pair: Record, a: Record, b: Record, clearance: float) -> None:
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
def keep_points(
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
