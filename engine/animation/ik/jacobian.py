"""The Jacobian solvers, which turn all joints at once: the pseudo-inverse and damped least squares.

A small turn θ about the axis a through the joint p moves a tip s by θ a × (s − p). These are the
columns of J. Both solvers step by Jᵀ (J Jᵀ + λ² I)⁻¹ e, where e leads from the tips to the goals.
The pseudo-inverse is the limit of that as λ goes to 0.
"""

import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, record
from ...maths import vec
from ...maths.rotations import quat
from ...maths.rotations.angles import unrotate
from ...maths.vec import ZERO, Vec3, along, cross, dot, scale, sub
from ...native.jit import subroutine
from .rig import CONE, HINGE, cone_swing, constrain, hinge_angle, pose, restore_pose, save_pose, world_axis

# Beyond this many radians, the straight lines of J say little about the arcs that the tips follow.
_LONGEST_STEP = 0.8
_HALVINGS = 8
_AT_LIMIT = 1e-6

DOF = record(
    node=np.int64,
    axis=(np.float64, 3),
    forbidden_sign=np.float64,  # The sign of the turns that a limit forbids, or 0.
    step=np.float64,
)


class Scratch(NamedTuple):
    dofs: Array
    columns: Array
    """J, transposed."""
    system: Array
    """J Jᵀ + λ² I, with e as one more column."""


def scratch_for(nodes: int, goals: int) -> Scratch:
    return Scratch(np.empty(3 * nodes, DOF), np.empty((3 * nodes, 3 * goals)), np.empty((3 * goals, 3 * goals + 1)))


@subroutine
def jacobian_step(rig: Array, goals: Array, scratch: Scratch, error: float, damping: float) -> float:
    """One step with λ² = `damping`, shortened until it lessens the error. Returns the new error."""
    dofs = scratch.dofs
    count = _list_dofs(rig, dofs)
    _fill_columns(rig, goals, scratch, count)
    # A joint that would push against its limit drops out, so that the others do its share.
    for _ in range(count):
        if not _least_squares(goals, scratch, count, damping):
            break
    longest = _LONGEST_STEP
    for k in range(count):
        longest = max(longest, abs(dofs[k].step))
    share = _LONGEST_STEP / longest
    save_pose(rig)
    for _ in range(_HALVINGS):
        spin = ZERO
        for k in range(count):
            spin = along(spin, vec.load(dofs[k].axis), share * dofs[k].step)
            if k + 1 == count or dofs[k + 1].node != dofs[k].node:
                node = rig[dofs[k].node]
                own = quat.from_turn(unrotate(quat.load(node.world), spin))
                constrain(node, quat.multiply(quat.load(node.local), own))
                spin = ZERO
        after = pose(rig, goals)
        if after < error:
            return after
        restore_pose(rig, goals)
        share /= 2
    return error


@subroutine
def _list_dofs(rig: Array, dofs: Array) -> int:
    count = 0
    for j in range(len(rig)):
        node = rig[j]
        if not node.moves:
            continue
        local, forbidden_sign = quat.load(node.local), 0.0
        first: Vec3 = world_axis(node)
        second = vec.perpendicular(first)
        if node.kind == HINGE and node.high - node.low < math.tau:
            angle = hinge_angle(node, local)
            if node.high - node.low < _AT_LIMIT:
                continue
            forbidden_sign = 1.0 if angle > node.high - _AT_LIMIT else -1.0 if angle < node.low + _AT_LIMIT else 0.0
        elif node.kind == CONE:
            outward, angle = cone_swing(node, local)
            if angle > node.high - _AT_LIMIT:
                outward = quat.rotate(
                    quat.load(node.world), unrotate(local, quat.rotate(quat.load(node.rest), outward))
                )
                first, second, forbidden_sign = outward, first, 1.0
        for k in range(1 if node.kind == HINGE else 3):
            dof = dofs[count]
            dof.node, dof.forbidden_sign = j, forbidden_sign if k == 0 else 0.0
            vec.store(dof.axis, first if k == 0 else second if k == 1 else cross(first, second))
            count += 1
    return count


@subroutine
def _fill_columns(rig: Array, goals: Array, scratch: Scratch, count: int) -> None:
    for k in range(count):
        dof, columns, slope = scratch.dofs[k], scratch.columns, 0.0
        node = rig[dof.node]
        for g in range(len(goals)):
            tip = vec.load(goals[g].tip)
            motion = scale(cross(vec.load(dof.axis), sub(tip, vec.load(node.place))), 1.0 * (node.moves >> g & 1))
            columns[k, 3 * g], columns[k, 3 * g + 1], columns[k, 3 * g + 2] = motion
            slope += dot(motion, sub(vec.load(goals[g].point), tip))
        if slope * dof.forbidden_sign > 0:
            for row in range(3 * len(goals)):
                columns[k, row] = 0.0


@subroutine
def _least_squares(goals: Array, scratch: Scratch, count: int, damping: float) -> bool:
    """Fill in the step of each degree of freedom. Returns whether any had to drop out."""
    dofs, columns, system = scratch
    size = 3 * len(goals)
    for row in range(size):
        for other in range(row, size):
            total = damping if row == other else 0.0
            for k in range(count):
                total += columns[k, row] * columns[k, other]
            system[row, other] = total
        system[row, size] = goals[row // 3].point[row % 3] - goals[row // 3].tip[row % 3]
    # The matrix is symmetric and positive definite: elimination needs its upper half, and no pivoting.
    for row in range(size):
        system[row, row] = max(system[row, row], damping)
        for below in range(row + 1, size):
            factor = system[row, below] / system[row, row]
            for other in range(below, size + 1):
                system[below, other] -= factor * system[row, other]
    for row in range(size - 1, -1, -1):
        for other in range(row + 1, size):
            system[row, size] -= system[row, other] * system[other, size]
        system[row, size] /= system[row, row]
    dropped = False
    for k in range(count):
        step = 0.0
        for row in range(size):
            step += columns[k, row] * system[row, size]
        if step * dofs[k].forbidden_sign > 0:
            step, dropped = 0.0, True
            for row in range(size):
                columns[k, row] = 0.0
        dofs[k].step = step
    return dropped
