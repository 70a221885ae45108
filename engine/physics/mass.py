"""Where a body's mass lies. It is spread evenly through the volume of its colliders."""

import math

from ..arrays import Array, Record
from ..jit import inline, kernel, subroutine
from ..maths import mat, quat
from ..maths.mat import Mat3
from ..maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub
from .shapes import BOX, PLANE, STATIC

# A body without colliders turns like a ball of this radius.
_BARE_RADIUS = 0.5


@subroutine
def solid(shape: Record) -> tuple[float, Vec3, Mat3]:
    """A shape's volume, its centroid, and its inertia per kilogram about that, in its own axes."""
    if shape.kind == BOX:
        x, y, z = load(shape.half)
        return 8 * x * y * z, ZERO, mat.diagonal(scale((y * y + z * z, x * x + z * z, x * x + y * y), 1 / 3))
    radius = shape.radius
    return 4 / 3 * math.pi * radius**3, ZERO, mat.scale(mat.IDENTITY, 0.4 * radius * radius)


@inline
def _shifted(d: Vec3) -> Mat3:
    """The parallel axis theorem: a unit mass at d adds |d|² E − d dᵀ."""
    outer = (scale(d, -d[0]), scale(d, -d[1]), scale(d, -d[2]))
    return mat.plus(mat.scale(mat.IDENTITY, dot(d, d)), outer)


@kernel
def distribute_mass(bodies: Array, shapes: Array) -> None:
    """Sum the shapes of every body that is `reshaped` into its centre of mass and its inertia."""
    for body in bodies:
        if body.reshaped:
            body.volume, body.reach = 0.0, 0.0
            store(body.local_center, ZERO)
            mat.store(body.unit_inertia, mat.diagonal(ZERO))
    for shape in shapes:
        body = bodies[shape.body]
        if body.reshaped and shape.body != STATIC and shape.present and shape.kind != PLANE:
            to_body = quat.inverse(quat.load(body.rotation))
            turn = quat.to_matrix(quat.multiply(to_body, quat.load(shape.rotation)))
            origin = quat.rotate(to_body, sub(load(shape.position), load(body.position)))
            volume, centroid, inertia = solid(shape)
            centroid = add(origin, mat.apply(turn, centroid))
            inertia = mat.scale(mat.plus(mat.turned(inertia, turn), _shifted(centroid)), volume)
            body.volume += volume
            body.reach = max(body.reach, length(origin) + shape.reach)
            store(body.local_center, along(load(body.local_center), centroid, volume))
            mat.store(body.unit_inertia, mat.plus(mat.load(body.unit_inertia), inertia))
    for body in bodies:
        if body.reshaped:
            _finish(body)


@inline
def _finish(body: Record) -> None:
    center, inertia = ZERO, mat.scale(mat.IDENTITY, 0.4 * _BARE_RADIUS**2)
    if body.volume > 1e-30:
        center = scale(load(body.local_center), 1 / body.volume)
        inertia = mat.scale(mat.load(body.unit_inertia), 1 / body.volume)
        inertia = mat.plus(inertia, mat.scale(_shifted(center), -1.0))
    store(body.local_center, center)
    mat.store(body.unit_inertia, inertia)
    x, y, z = mat.plus(inertia, mat.scale(mat.IDENTITY, -inertia[0][0]))
    body.isotropic = length(x) + length(y) + length(z) < 1e-9 * inertia[0][0]
    body.reach += length(center)
    body.reshaped = False
