"""Mass properties: centre of mass and inertia, with the mass spread evenly through a body's colliders."""

import math
from typing import Annotated

from ...core.arrays import Array, Int32s, Record
from ...maths import mat
from ...maths.mat import Mat3
from ...maths.rotations import quat
from ...maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub, times
from ...native.jit import inline, kernel, subroutine
from ..body_record import BODY
from ..collision.broad_phase import PAIR
from ..collision.shapes import BOX, CONVEX, FAR, MESH, SHAPE, STATIC
from ..collision.solids import SOLID, solid_of
from .joint_solver import JOINT_CONSTRAINT

# A body without colliders turns like a ball of this radius.
_BARE_RADIUS = 0.5


@subroutine
def solid(shape: Record, index: Array) -> tuple[float, Vec3, Mat3]:
    """A shape's volume, its centroid, and its inertia per kilogram about that, in its own axes."""
    x, y, z = load(shape.half)
    if shape.kind == CONVEX:
        hull, stretch = solid_of(index, shape.solid), load(shape.stretch)
        c = mat.scale_columns(mat.transpose(mat.scale_columns(mat.load(hull.covariance), stretch)), stretch)
        inertia = mat.plus(mat.scale(mat.IDENTITY, c[0][0] + c[1][1] + c[2][2]), mat.scale(c, -1.0))
        volume = hull.volume * abs(stretch[0] * stretch[1] * stretch[2])
        return volume, times(load(hull.centroid), stretch), inertia
    if shape.kind == BOX:
        return 8 * x * y * z, ZERO, mat.diagonal(scale((y * y + z * z, x * x + z * z, x * x + y * y), 1 / 3))
    # A cylinder of half length y, and two half balls whose centroids lie 3r/8 beyond its ends.
    r = shape.radius
    caps = 2 * r / (2 * r + 3 * y + 1e-300)
    axial = (0.4 * caps + 0.5 * (1 - caps)) * r * r
    across = caps * (0.4 * r * r + y * y + 0.75 * y * r) + (1 - caps) * (r * r / 4 + y * y / 3)
    return math.pi * r * r * (4 / 3 * r + 2 * y), ZERO, mat.diagonal((across, axial, across))


@inline
def _shifted(d: Vec3) -> Mat3:
    """The parallel axis theorem: a unit mass at d adds |d|² E − d dᵀ."""
    outer = (scale(d, -d[0]), scale(d, -d[1]), scale(d, -d[2]))
    return mat.plus(mat.scale(mat.IDENTITY, dot(d, d)), outer)


@kernel
def distribute_mass(
    bodies: Annotated[Array, BODY], shapes: Annotated[Array, SHAPE], index: Annotated[Array, SOLID]
) -> None:
    """Sum the shapes of every body that is `reshaped` into its centre of mass and its inertia."""
    for body in bodies:
        if body.reshaped:
            body.volume, body.reach, body.thickness = 0.0, 0.0, FAR
            store(body.local_center, ZERO)
            mat.store(body.unit_inertia, mat.diagonal(ZERO))
    for shape in shapes:
        body = bodies[shape.body]
        if body.reshaped and shape.body != STATIC and shape.present and shape.kind < MESH and not shape.trigger:
            to_body = quat.inverse(quat.load(body.rotation))
            turn = quat.to_matrix(quat.multiply(to_body, quat.load(shape.rotation)))
            origin = quat.rotate(to_body, sub(load(shape.position), load(body.position)))
            volume, centroid, inertia = solid(shape, index)
            centroid = add(origin, mat.apply(turn, centroid))
            inertia = mat.scale(mat.plus(mat.turned(inertia, turn), _shifted(centroid)), volume)
            body.volume, body.thickness = body.volume + volume, min(body.thickness, shape.thickness)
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
    mat.store(body.inverse_unit_inertia, mat.inverse(inertia))
    x, y, z = mat.plus(inertia, mat.scale(mat.IDENTITY, -inertia[0][0]))
    body.isotropic = length(x) + length(y) + length(z) < 1e-9 * inertia[0][0]
    body.reach += length(center)
    body.reshaped = False


@kernel
def greatest_mass_ratio(
    bodies: Annotated[Array, BODY],
    contacts: Int32s,
    pairs: Annotated[Array, PAIR],
    joints: Annotated[Array, JOINT_CONSTRAINT],
) -> float:
    """Between any two awake bodies that touch or are jointed. It is quick when all weigh much the same."""
    least, most = FAR, 0.0
    for body in bodies:
        if body.dynamic:
            least, most = min(least, body.inverse_mass), max(most, body.inverse_mass)
    ratio = 1.0
    for k in range(len(contacts) + len(joints) if most > 2 * least else 0):
        if k < len(contacts):
            a, b = bodies[pairs[contacts[k]].body_a], bodies[pairs[contacts[k]].body_b]
        else:
            a, b = bodies[joints[k - len(contacts)].base.body], bodies[joints[k - len(contacts)].mover.body]
        if a.dynamic and b.dynamic and a.awake:
            ratio = max(ratio, max(a.inverse_mass / b.inverse_mass, b.inverse_mass / a.inverse_mass))
    return ratio
