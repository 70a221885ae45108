"""Billboards and impostors: turning an instance to face a view."""

import math

from ..maths import elementary, mat
from ..maths.affine import Affine
from ..maths.mat import Mat3
from ..maths.vec import UP, Vec3, along, cross, dot, length, perpendicular, scale, sub, unit
from ..native.jit import inline, subroutine

FIXED, SPHERICAL, AXIAL = range(3)

Eye = tuple[Mat3, Vec3, bool]
"""A view's right, up and backward directions, its position, and whether it is orthographic."""


@inline
def towards(eye: Eye, point: Vec3) -> Vec3:
    (_, _, back), position, orthographic = eye
    return back if orthographic else sub(position, point)


@subroutine
def facing(pose: Affine, kind: int, eye: Eye) -> Mat3:
    """The pose's scales on new axes: the view's own, or those that keep the pose's Y."""
    x, y, z = mat.transpose(pose[0])
    (right, up, back), _, _ = eye
    if kind == AXIAL:
        up, line = unit(y, UP), towards(eye, pose[1])
        back = unit(along(line, up, -dot(line, up)), perpendicular(up))
        right = cross(up, back)
    return mat.transpose((scale(right, length(x)), scale(up, length(y)), scale(back, length(z))))


@inline
def nearest_view(pose: Affine, views: int, eye: Eye) -> int:
    """Which of `views` pictures, taken from around the pose's Y and starting at its +Z, is nearest the eye."""
    x, _, z = mat.transpose(pose[0])
    line = towards(eye, pose[1])
    angle = elementary.atan2(dot(line, x) * length(z), dot(line, z) * length(x))
    return int(angle / math.tau * views + views + 0.5) % views
