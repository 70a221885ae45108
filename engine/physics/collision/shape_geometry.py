"""Where the parts of a placed shape lie: its bounds, its own axes, and its scaled corners and faces."""

from ...core.arrays import Record
from ...maths import mat, vec
from ...maths.rotations import quat
from ...maths.vec import ONE, ZERO, Vec3, absolute, add, along, highest, length, load, lowest, scale, sub
from ...native.jit import inline, subroutine
from .shapes import FAR, PLANE, SPHERE
from .solids import Solids


@subroutine
def bounds(shape: Record) -> tuple[Vec3, Vec3]:
    """The lowest and highest corners of a box around the shape, with sides along the world's axes."""
    center = load(shape.position)
    r = quat.to_matrix(quat.load(shape.rotation))
    if shape.kind == PLANE:
        # All of space, unless the normal lies along an axis.
        low, high, normal = scale(ONE, -FAR), scale(ONE, FAR), mat.transpose(r)[1]
        for k in range(3):
            if length(sub(absolute(normal), vec.axis(k, 1.0))) < 1e-12:
                face, others = vec.axis(k, center[k]), sub(ONE, vec.axis(k, 1.0))
                if normal[k] > 0:
                    high = along(face, others, FAR)
                else:
                    low = along(face, others, -FAR)
        return low, high
    extent = mat.apply((absolute(r[0]), absolute(r[1]), absolute(r[2])), load(shape.half))
    extent = along(extent, ONE, shape.radius)
    return sub(center, extent), add(center, extent)


@inline
def swept_bounds(shape: Record) -> tuple[Vec3, Vec3]:
    """A box around everywhere that the shape may touch in this step."""
    center = load(shape.position)
    low, high = along(center, ONE, -shape.radius), along(center, ONE, shape.radius)
    if shape.kind != SPHERE:
        low, high = bounds(shape)
    motion, spare = vec.wide(shape.motion), shape.swing + shape.margin * 0.5
    return along(add(low, lowest(motion, ZERO)), ONE, -spare), along(add(high, highest(motion, ZERO)), ONE, spare)


@inline
def to_local(shape: Record, direction: Vec3) -> Vec3:
    return quat.rotate(quat.inverse(quat.load(shape.rotation)), direction)


@inline
def to_world(shape: Record, direction: Vec3) -> Vec3:
    return quat.rotate(quat.load(shape.rotation), direction)


@inline
def vertex_of(shape: Record, solids: Solids, solid: Record, index: int) -> Vec3:
    """A corner of a hull or a mesh, scaled, in the shape's own axes."""
    return vec.times(load(solids.vertices[solid.first_vertex + index]), load(shape.stretch))


@inline
def face_normal(shape: Record, face: Record) -> Vec3:
    """Scaling divides a normal. Multiplying by the other two factors does the same, and is safe at 0."""
    x, y, z = load(shape.stretch)
    sign = -1.0 if x * y * z < 0 else 1.0
    return vec.unit(vec.times(load(face.normal), (sign * y * z, sign * x * z, sign * x * y)), load(face.normal))


@inline
def corners_of(shape: Record, solids: Solids, solid: Record, triangle: int) -> tuple[Vec3, Vec3, Vec3]:
    corners = solids.triangles[solid.first_triangle + triangle]
    a, b = vertex_of(shape, solids, solid, corners[0]), vertex_of(shape, solids, solid, corners[1])
    return a, b, vertex_of(shape, solids, solid, corners[2])


@inline
def node_box(shape: Record, solids: Solids, solid: Record, node: int) -> tuple[Vec3, Vec3]:
    """The middle and the half sides of a box in a mesh's tree, scaled. An empty one has sides below 0."""
    box = solids.nodes[solid.first_node + node]
    if box[0] > box[3]:
        return ZERO, scale(ONE, -FAR)
    low, high, stretch = vec.wide(box), vec.wide(box[3:]), scale(load(shape.stretch), 0.5)
    return vec.times(add(low, high), stretch), vec.times(sub(high, low), absolute(stretch))
