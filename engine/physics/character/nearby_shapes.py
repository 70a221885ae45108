"""The convex pieces near an upright capsule, and its distance from each. A mesh gives one for each triangle."""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Record, record
from ...maths import mat, vec
from ...maths.rotations import quat
from ...maths.triangle import from_triangle
from ...maths.vec import UP, Vec3, absolute, add, along, cross, dot, length, load, neg, scale, store, sub
from ...native.jit import inline, subroutine
from ..collision.distance import distance_to_convex
from ..collision.shape_geometry import bounds, corners_of, node_box, to_local, to_world
from ..collision.shapes import MESH, SHAPE
from ..collision.solids import Solids, solid_of
from ..collision.triangle_mesh import skip_node

SKIN = 0.005
"""The capsule keeps this far from everything, so that rounding never puts it inside."""

PIECE = record(
    shape="i8",
    low="3f8",
    high="3f8",
    corners="(3,3)f8",  # of a triangle, in the world
    touching="?",
    normal="3f8",
    load="f8",  # its share of holding the capsule up
)


class Capsule(NamedTuple):
    radius: float
    half: float
    """From its centre to that of either end. With 0 it is a ball."""


class Nearby(NamedTuple):
    pieces: Annotated[Array, PIECE]
    shapes: Annotated[Array, SHAPE]
    solids: Solids


@inline
def horizontal(v: Vec3) -> Vec3:
    return v[0], 0.0, v[2]


@inline
def boxes_meet(low: Vec3, high: Vec3, other_low: Vec3, other_high: Vec3) -> bool:
    return max(vec.largest(sub(low, other_high)), vec.largest(sub(other_low, high))) <= 0


@subroutine
def add_pieces(buffer: Nearby, count: int, row: int, middle: Vec3, extent: Vec3) -> int:
    """List the parts of one shape that reach into a box. Once the buffer is full, only count."""
    shape, pieces = buffer.shapes[row], buffer.pieces
    low, high = bounds(shape)
    if not boxes_meet(low, high, sub(middle, extent), add(middle, extent)):
        return count
    if shape.kind != MESH:
        piece = pieces[min(count, len(pieces) - 1)]
        piece.shape = row
        store(piece.low, low)
        store(piece.high, high)
        return count + 1

    solid, origin, node = solid_of(buffer.solids.index, shape.solid), load(shape.position), 1
    x, y, z = mat.transpose(quat.to_matrix(quat.load(shape.rotation)))
    middle, extent = to_local(shape, sub(middle, origin)), mat.apply((absolute(x), absolute(y), absolute(z)), extent)
    while node:
        center, half = node_box(shape, buffer.solids, solid, node)
        near = vec.largest(sub(absolute(sub(center, middle)), add(half, extent))) <= 0
        if near and node < solid.leaves:
            node *= 2
            continue
        if near:
            piece, corners = (
                pieces[min(count, len(pieces) - 1)],
                corners_of(shape, buffer.solids, solid, node - solid.leaves),
            )
            for k in range(3):
                store(piece.corners[k], add(origin, to_world(shape, corners[k])))
            a, b, c = load(piece.corners[0]), load(piece.corners[1]), load(piece.corners[2])
            store(piece.low, vec.lowest(vec.lowest(a, b), c))
            store(piece.high, vec.highest(vec.highest(a, b), c))
            piece.shape, count = row, count + 1
        node = skip_node(node)
    return count


@subroutine
def _from_point(near: Nearby, piece: Record, point: Vec3) -> tuple[float, Vec3]:
    shape = near.shapes[piece.shape]
    if shape.kind != MESH:
        return distance_to_convex(shape, near.solids, point)
    a, b, c = load(piece.corners[0]), load(piece.corners[1]), load(piece.corners[2])
    away = from_triangle(point, a, b, c)
    if length(away) > 1e-9:
        return length(away), scale(away, 1 / length(away))
    front = vec.unit(cross(sub(b, a), sub(c, a)), UP)
    return 0.0, front if dot(front, UP) >= 0 else neg(front)


@subroutine
def gap_to(near: Nearby, piece: Record, capsule: Capsule, center: Vec3) -> tuple[float, Vec3]:
    """How far the capsule's skin is from a piece, and the direction in which that grows.

    The distance from a convex piece is a convex function along the capsule's axis, and its slope is
    the normal's y. So the nearest point is an end, or else where the normal is level.
    """
    low, high = -capsule.half, capsule.half
    distance, normal = _from_point(near, piece, along(center, UP, low))
    below = distance * normal[1]
    if normal[1] < 0 < min(capsule.half, distance):
        distance, normal = _from_point(near, piece, along(center, UP, high))
        above = distance * normal[1]
        for attempt in range(60 if normal[1] > 0 else 0):
            if abs(normal[1]) < 1e-8 or distance < 1e-6:
                break
            # The secant is exact on a face or an edge. Halving makes sure of progress between them.
            height = low + (high - low) * (0.5 if attempt % 2 else below / (below - above))
            distance, normal = _from_point(near, piece, along(center, UP, height))
            if normal[1] < 0:
                low, below = height, distance * normal[1]
            else:
                high, above = height, distance * normal[1]
    if distance < 1e-6:
        # The axis itself goes through the piece. All of it has to pass the plane that faces the centre.
        distance, normal = _from_point(near, piece, center)
        distance -= abs(normal[1]) * capsule.half
    return distance - capsule.radius - SKIN, normal


@inline
def may_reach(piece: Record, capsule: Capsule, start: Vec3, end: Vec3) -> bool:
    side = capsule.radius + 2 * SKIN
    extent = (side, side + capsule.half, side)
    low, high = sub(vec.lowest(start, end), extent), add(vec.highest(start, end), extent)
    return boxes_meet(low, high, load(piece.low), load(piece.high))


@inline
def contact_point(capsule: Capsule, center: Vec3, normal: Vec3) -> Vec3:
    """Where something with this normal touches the lower end."""
    return along(along(center, UP, -capsule.half), normal, -capsule.radius - SKIN)
