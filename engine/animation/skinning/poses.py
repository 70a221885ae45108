"""What the vertex shader, or its twin on the CPU, needs to deform each mesh."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s2D, Int32s, Record, record

# A deformation is one of the first four, plus MORPHING or not. The methods are in the order of Skin.method.
UNSKINNED, LINEAR, RIGID, DUAL_QUATERNION, MORPHING = range(5)
METHOD_MASK, DEFORMATION_BITS = 0b11, 3

POSE = record(
    size="3f4",  # scales the geometry before the joints move it
    deformation="i4",
    palette="i4",  # the texel at which its skeleton starts
    first_target="i4",
    target_count="i4",
)


class Poses(NamedTuple):
    texels: Float32s2D
    """(n, 4) float32: all skin matrices, then all dual quaternions, then (target, weight, 0, 0) for those in use."""
    records: Annotated[Array, POSE]
    row_of: Int32s
    """For each slot, its record, or -1."""

    def of(self, slot: int) -> Record | None:
        return self.records[self.row_of[slot]] if slot < len(self.row_of) and self.row_of[slot] >= 0 else None


NO_POSES = Poses(np.zeros((0, 4), np.float32), np.zeros(0, POSE), np.zeros(0, np.int32))
