"""How far each joint and morph target of a geometry reaches, so that a pose is bounded without its vertices."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Float64s3D, Int64s2D
from ...geometry.geometry import Geometry
from ...maths import portable


class Extents(NamedTuple):
    """A box is its middle and half its size. Those of all geometries lie in a row."""

    joint_spans: Int64s2D
    target_spans: Int64s2D
    """For each geometry's number, its first box and the end of its boxes."""
    joint_boxes: Float64s3D
    """Around the vertices that the joint moves. Half the size is negative if there are none."""
    target_boxes: Float64s3D
    """Around the target's offsets."""


class ExtentCache:
    def __init__(self) -> None:
        self._boxes: dict[Geometry, tuple[Array, Array]] = {}
        self._version = -1

    def of(self, geometries: Mapping[int, Geometry], version: int) -> Extents:
        """`version` changes whenever a deformable geometry gets a number."""
        if version != self._version:
            chosen = {number: each for number, each in geometries.items() if each.joint_count or each.morph_targets}
            self._boxes = {each: self._boxes.get(each) or _boxes_of(each) for each in chosen.values()}
            boxes = {number: self._boxes[each] for number, each in chosen.items()}
            (joint_spans, joint_boxes), (target_spans, target_boxes) = (_in_a_row(boxes, kind) for kind in (0, 1))
            self._version, self._extents = version, Extents(joint_spans, target_spans, joint_boxes, target_boxes)
        return self._extents


def _in_a_row(boxes: dict[int, tuple[Array, Array]], kind: int) -> tuple[Array, Array]:
    spans, end = np.zeros((max(boxes, default=0) + 1, 2), np.int64), 0
    for number, pair in boxes.items():
        spans[number] = end, end + len(pair[kind])
        end += len(pair[kind])
    return spans, np.concatenate([np.zeros((0, 2, 3)), *(pair[kind] for pair in boxes.values())])


def _boxes_of(geometry: Geometry) -> tuple[Array, Array]:
    joints = np.tile(np.array([[np.inf], [-np.inf]]), (geometry.joint_count, 1, 3))
    if geometry.joints is not None:
        for axis, values in enumerate(geometry.positions.T.astype(float)):
            for column in geometry.joints.T:
                np.minimum.at(joints[:, 0, axis], column, values)
                np.maximum.at(joints[:, 1, axis], column, values)
    joints[np.isinf(joints[:, 0, 0])] = [[1], [-1]]
    targets = np.zeros((len(geometry.morph_targets), 2, 3))
    for box, target in zip(targets, geometry.morph_targets, strict=True):
        if target.positions is not None:
            box[:] = target.positions.min(axis=0, initial=0), target.positions.max(axis=0, initial=0)
    from_corners = np.array([[0.5, 0.5], [-0.5, 0.5]])
    return portable.matmul(from_corners, joints), portable.matmul(from_corners, targets)
