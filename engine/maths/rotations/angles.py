"""Small operations on quaternions that the solvers share."""

from ...native.jit import inline, subroutine
from .. import elementary
from ..vec import Vec3, cross, dot, length, scale
from . import quat
from .quat import Quat


@subroutine
def about(axis: Vec3, angle: float) -> Quat:
    sine, cosine = elementary.sincos(angle / 2)
    x, y, z = scale(axis, sine)
    return x, y, z, cosine


@subroutine
def relative(frame: Quat, q: Quat) -> Quat:
    """The rotation that `frame` must be multiplied by to give `q`."""
    return quat.multiply(quat.inverse(frame), q)


@subroutine
def unrotate(frame: Quat, v: Vec3) -> Vec3:
    return quat.rotate(quat.inverse(frame), v)


@inline
def twist_angle(q: Quat, axis: Vec3) -> float:
    """How far `q` turns about a unit axis, within ±2π."""
    return 2 * elementary.atan2(dot((q[0], q[1], q[2]), axis), q[3])


@subroutine
def angle_around(axis: Vec3, start: Vec3, end: Vec3) -> float:
    """The turn about a unit axis that brings one vector nearest to another."""
    a, b = cross(axis, start), cross(axis, end)
    return elementary.atan2(dot(axis, cross(a, b)), dot(a, b))


@subroutine
def slerp(a: Quat, b: Quat, t: float) -> Quat:
    x, y, z, w = relative(a, b)
    sine = length((x, y, z))
    if sine < 1e-100:
        return a
    angle = 2 * elementary.atan2(sine, abs(w))
    return quat.multiply(a, about(scale((x, y, z), 1 / sine), t * (angle if w >= 0 else -angle)))
