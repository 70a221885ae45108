"""What lets a geometry change shape: joint weights and morph targets."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import checks
from ..core.arrays import Array, read_only

MAX_JOINTS = 65_536
MAX_INFLUENCES = 16
MAX_MORPH_TARGETS = 256
MORPHED = ("positions", "normals", "tangents")


@dataclass(frozen=True, eq=False)
class MorphTarget:
    """(n, 3) offsets that a weight of 1 adds to the vertices, or None for no change."""

    name: str
    positions: Array | None
    normals: Array | None
    tangents: Array | None


def checked_influences(joints: Any, weights: Any, count: int) -> tuple[Array, Array]:
    """Two (count, k) arrays, heaviest first and without unused columns. Each row of weights adds up to 1."""
    joints = checks.finite_array("joints", joints, 0, MAX_JOINTS - 1)
    if joints.ndim not in (1, 2) or len(joints) != count or 0 in joints.shape[1:]:
        raise ValueError(f"joints must have one row for each of the {count} positions, not the shape {joints.shape}")
    if joints.ndim == 2 and joints.shape[1] > MAX_INFLUENCES:
        raise ValueError(f"joints must have at most {MAX_INFLUENCES} columns, not {joints.shape[1]}")
    if joints.dtype.kind == "f" and (joints % 1).any():
        raise checks.refuse("joints", "whole numbers", joints)
    weights = np.ones(joints.shape) if weights is None else checks.finite_array("weights", weights, 0).astype(float)
    if weights.shape != joints.shape:
        raise ValueError(f"weights must have the shape of joints, {joints.shape}, not {weights.shape}")
    if joints.ndim == 1:
        joints, weights = joints[:, None], weights[:, None]

    # A vertex without any weight follows its first joint, and not the origin.
    weights[~weights.any(axis=1), 0] = 1
    joints, weights = heaviest(joints, weights, int(np.count_nonzero(weights, axis=1).max(initial=1)))
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32, order="C")
    return read_only(np.where(weights > 0, joints, joints[:, :1]).astype(np.int32, order="C")), read_only(weights)


def heaviest(joints: Array, weights: Array, keep: int) -> tuple[Array, Array]:
    """The `keep` heaviest influences of each row, in falling order. Ties keep their order."""
    order = np.argsort(-weights, axis=1, kind="stable")[:, :keep]
    return np.take_along_axis(joints, order, axis=1), np.take_along_axis(weights, order, axis=1)


def checked_offsets(name: str, values: Any, count: int) -> Array:
    offsets = checks.rows(name, values, 3)
    if len(offsets) != count:
        raise ValueError(f"{name} must have one row for each of the {count} positions, not {len(offsets)}")
    return read_only(np.array(offsets, np.float32, order="C"))
