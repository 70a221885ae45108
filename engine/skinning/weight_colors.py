"""Joint weights as vertex colours."""

import numpy as np

from .. import checks
from ..arrays import Array
from ..color import gradient
from ..geometry.deformers import MAX_JOINTS
from ..geometry.geometry import Geometry

HEAT = ("#1f2a8c", "#19a7ce", "#5fd35f", "#ffd93d", "#e8352e")
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def joint_colors(joints: Array) -> Array:
    """Hues that step by the golden ratio, so that joints near each other in the list differ most."""
    return np.asarray(0.6 + 0.38 * np.cos(2 * np.pi * (joints[..., None] * _GOLDEN_RATIO - np.arange(3) / 3)))


def weight_colors(geometry: Geometry, joint: int | None) -> Array:
    """One joint's weight from blue for 0 to red for 1, or else a mix of each joint's own colour."""
    if geometry.joints is None or geometry.weights is None:
        raise ValueError("mesh has no weights; use mesh.with_weights() or mesh.bound_to(skeleton)")
    if joint is None:
        return np.asarray(np.einsum("nk,nkc->nc", geometry.weights, joint_colors(geometry.joints)))
    chosen = geometry.joints == checks.integer("joint", joint, 0, MAX_JOINTS - 1)
    return gradient(HEAT, (geometry.weights * chosen).sum(axis=1))
