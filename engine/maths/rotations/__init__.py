"""Rotation maths, as `km.rotations`. Quaternions are (x, y, z, w), and leading axes broadcast as in numpy."""

from .algebra import angle_between, between, inverse, multiply, nlerp, rotate, slerp, swing_twist
from .constructors import axis_angle as from_axis_angle
from .conversions import from_matrix, from_rotation_vector, rodrigues, to_axis_angle, to_matrix, to_rotation_vector
from .dual import dual_apply, dual_blend, dual_inverse, dual_multiply, dual_slerp, from_dual, to_dual
from .euler import EULER_ORDERS, from_euler, to_euler
from .stretch import interpolate_affine, polar

__all__ = [
    "EULER_ORDERS",
    "angle_between",
    "between",
    "dual_apply",
    "dual_blend",
    "dual_inverse",
    "dual_multiply",
    "dual_slerp",
    "from_axis_angle",
    "from_dual",
    "from_euler",
    "from_matrix",
    "from_rotation_vector",
    "interpolate_affine",
    "inverse",
    "multiply",
    "nlerp",
    "polar",
    "rodrigues",
    "rotate",
    "slerp",
    "swing_twist",
    "to_axis_angle",
    "to_dual",
    "to_euler",
    "to_matrix",
    "to_rotation_vector",
]
