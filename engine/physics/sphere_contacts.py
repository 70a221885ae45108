"""The narrow phase for a sphere against a sphere, a plane or a box: one point, in closed form."""

from ..arrays import Array, Record
from ..jit import inline, kernel, subroutine
from ..maths import quat, vec
from ..maths.vec import UP, Vec3, absolute, along, dot, highest, length, load, lowest, neg, scale, store, sub
from .pairs import ARM, GAP, IMPULSE
from .shapes import PLANE, SPHERE
from .sweep import MAX_ADVANCES, advance, margin_of, may_touch, relative_motion, set_count


@inline
def distance_to_box(point: Vec3, half: Vec3) -> tuple[float, Vec3]:
    """The signed distance from a box's surface to a point in its frame, and the way out."""
    outside = sub(point, highest(lowest(point, half), neg(half)))
    distance = length(outside)
    if distance > 0:
        return distance, scale(outside, 1 / distance)
    depth = sub(half, absolute(point))
    least = vec.smallest(depth)
    k = 1 if depth[1] == least else 0 if depth[0] == least else 2
    return -least, vec.axis(k, 1.0 if point[k] >= 0 else -1.0)


@subroutine
def _distance_to_turned(shape: Record, offset: Vec3) -> tuple[float, Vec3]:
    rotation = quat.load(shape.rotation)
    point = quat.rotate(quat.inverse(rotation), offset)
    distance, outward = (point[1], UP) if shape.kind == PLANE else distance_to_box(point, load(shape.half))
    return distance - shape.radius, quat.rotate(rotation, outward)


@inline
def distance_to(shape: Record, offset: Vec3, seed: int) -> tuple[float, Vec3]:
    """The signed distance from a shape to a point at `offset` from it, and the way out."""
    if shape.kind != SPHERE:
        return _distance_to_turned(shape, offset)
    distance = length(offset)
    if distance < 1e-12:
        # Balls at the very same point leave in different directions, not in one tall column.
        return -shape.radius, vec.unit((seed * 0.618 % 1 - 0.5, 0.2, seed * 0.755 % 1 - 0.5), UP)
    return distance - shape.radius, scale(offset, 1 / distance)


@kernel
def collide_spheres(pairs: Array, shapes: Array) -> None:
    for index, pair in enumerate(pairs):
        a, b = shapes[pair.a], shapes[pair.b]
        if a.kind != SPHERE or not (a.active | b.active):
            continue
        offset = sub(load(a.position), load(b.position))
        motion, margin = relative_motion(a, b), margin_of(a, b)
        time, later, gap, normal = 0.0, 0.0, 0.0, UP
        for _ in range(MAX_ADVANCES):
            time = later
            distance, outward = distance_to(b, along(offset, motion, -time), index)
            gap, normal = distance - a.radius, neg(outward)
            later = advance(time, gap, normal, motion, margin)
            if later == time:
                break
        touching = may_touch(time, gap, normal, motion, margin)
        if touching:
            point = pair.points[0]
            point[GAP] = gap - time * dot(motion, normal)
            point[IMPULSE] = point[IMPULSE] if pair.count else 0.0
            store(point[ARM:], scale(normal, a.radius))
            store(pair.normal, normal)
            store(pair.travel, scale(motion, time))
        set_count(pair, a, b, int(touching))
