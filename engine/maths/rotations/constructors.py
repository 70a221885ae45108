"""Ways for users to make rotations."""

from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from .. import mat, portable
from ..vec import Vec3, cross, length, neg, perpendicular, scale
from . import quat
from .quat import Quat


def axis_angle(axis: Any, angle: Any) -> Array:
    """Quaternions (x, y, z, w) that turn by `angle` radians about `axis`. Either may be an array."""
    axis, angle = checks.finite_array("axis", axis), checks.finite_array("angle", angle)
    if axis.shape[-1:] != (3,):
        raise ValueError(f"axis must have the shape (3,) or (n, 3), not {axis.shape}")
    size = np.linalg.norm(axis, axis=-1, keepdims=True)
    if not size.all():
        raise checks.refuse("axis", "a vector of non-zero length", axis)
    (sine, cosine), axis = portable.sincos(angle / 2), axis / size
    result = np.empty((*np.broadcast_shapes(axis.shape[:-1], angle.shape), 4))
    for part in range(3):
        np.multiply(sine, axis[..., part], out=result[..., part])
    result[..., 3] = cosine
    return result


def facing(forward: Vec3, up: Vec3) -> Quat:
    """The rotation that turns −Z to the unit vector `forward`, and +Y as near to `up` as it can."""
    right = cross(forward, up)
    if length(right) < 1e-9:
        # Looking straight along `up`, keep +X to the right, as on a map.
        right = (1.0, 0.0, 0.0) if abs(forward[0]) < 1e-9 else perpendicular(forward)
    right = scale(right, 1 / length(right))
    return quat.from_matrix(mat.transpose((right, cross(right, forward), neg(forward))))
