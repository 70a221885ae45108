"""Converts joints given as points to a rig and back. Each joint's frame starts along the world's axes."""

import math
from typing import Annotated, NamedTuple

from ...core.arrays import Array, Float64s2D
from ...maths import vec
from ...maths.rotations import quat
from ...maths.vec import Vec3, add, length, sub, unit
from ...native.jit import kernel
from .jobs import JOB
from .rig import CONE, FREE, GOAL, HINGE, NODE

LOW, HIGH, PARENT, WIDTH = 3, 4, 5, 6
"""The columns of a table of joints, after the hinge's axis. Without an axis, `HIGH` is the angle of a cone."""
JOINT = 3
"""The column of a table of targets, after the point."""


class SolveOptions(NamedTuple):
    method: int
    tolerance: float
    max_iterations: int
    rescue: bool


@kernel
def read_points(
    joints: Float64s2D,
    table: Float64s2D,
    targets: Float64s2D,
    pole: Vec3,
    options: SolveOptions,
    jobs: Annotated[Array, JOB],
    rig: Annotated[Array, NODE],
    goals: Annotated[Array, GOAL],
) -> None:
    """Fill in the one job. A pole of NaN is none."""
    root = vec.load(joints[0])
    for j in range(len(rig)):
        node, axis = rig[j], unit(vec.load(table[j]), vec.ZERO)
        node.parent, node.low, node.high = int(table[j, PARENT]), table[j, LOW], table[j, HIGH]
        node.kind = HINGE if length(axis) > 0 else CONE if node.high < math.pi else FREE
        vec.store(node.offset, sub(vec.load(joints[j]), vec.load(joints[max(node.parent, 0)])))
        vec.store(node.axis, axis)
        quat.store(node.given, quat.IDENTITY)
        quat.store(node.rest, quat.IDENTITY)
        quat.store(node.local, quat.IDENTITY)
    for g in range(len(goals)):
        goals[g].node = int(targets[g, JOINT])
        vec.store(goals[g].point, sub(vec.load(targets[g]), root))
    job = jobs[0]
    job.first_node, job.nodes, job.first_goal, job.goals, job.resumed = 0, len(rig), 0, len(goals), 0
    job.method, job.tolerance, job.max_iterations, job.rescue = options
    vec.store(job.pole, vec.ZERO if math.isnan(pole[0]) else sub(pole, root))


@kernel
def write_points(
    joints: Float64s2D,
    rotations: Float64s2D,
    targets: Float64s2D,
    jobs: Annotated[Array, JOB],
    rig: Annotated[Array, NODE],
) -> tuple[float, int]:
    """Returns the largest distance to a target, and the iterations."""
    root, error = vec.load(joints[0]), 0.0
    for j in range(len(rig)):
        vec.store(joints[j], add(root, vec.load(rig[j].place)))
        quat.store(rotations[j], quat.load(rig[j].world))
    for g in range(len(targets)):
        error = max(error, length(sub(vec.load(joints[int(targets[g, JOINT])]), vec.load(targets[g]))))
    return error, jobs[0].iterations
