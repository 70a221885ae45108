"""Distances to the shapes that have a closed form."""

from ..arrays import Record
from ..jit import inline, subroutine
from ..maths import vec
from ..maths.vec import UP, Vec3, absolute, highest, length, load, lowest, neg, scale, sub
from .shape_geometry import to_local, to_world
from .shapes import PLANE


@inline
def distance_to_box(point: Vec3, half: Vec3) -> tuple[float, Vec3]:
    """The signed distance from a box's surface to a point in its frame, and the way out."""
    outside = sub(point, highest(lowest(point, half), neg(half)))
    distance = length(outside)
    if distance > 0:
        return distance, scale(outside, 1 / distance)
    depth = sub(half, absolute(point))
    least = vec.smallest(depth)
    k = 0 if depth[0] == least else 1 if depth[1] == least else 2
    return -least, vec.axis(k, 1.0 if point[k] >= 0 else -1.0)


@subroutine
def distance_to_primitive(shape: Record, offset: Vec3) -> tuple[float, Vec3]:
    """For a point at `offset` from a plane or a box. A capsule or a sphere is a box without width, rounded."""
    point = to_local(shape, offset)
    distance, outward = (point[1], UP) if shape.kind == PLANE else distance_to_box(point, load(shape.half))
    return distance - shape.radius, to_world(shape, outward)
