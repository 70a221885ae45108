"""A tree of joints as the solvers see it, with its forward kinematics and its limits.

The solvers change nothing but rotations, and pass each through `constrain`. So every pose that
they visit has the right bone lengths and is within its limits.
"""

import math

import numpy as np

from ...core.arrays import Array, Record, record
from ...maths import elementary, vec
from ...maths.mat import Mat3, apply
from ...maths.rotations import quat
from ...maths.rotations.angles import about, relative, twist_angle, unrotate
from ...maths.rotations.quat import Quat
from ...maths.vec import Vec3, add, cross, dot, length, perpendicular, scale, sub, unit
from ...native.jit import inline, subroutine

FREE, HINGE, CONE = range(3)
LEAF, BRANCH = -1, -2
MAX_TARGETS = 32

_VECTOR, _QUAT = (np.float64, 3), (np.float64, 4)
NODE = record(
    parent=np.int64,  # Parents come first, and node 0 is the root.
    offset=_VECTOR,  # From the parent, in the parent's frame.
    given=_QUAT,  # The local rotation before solving.
    kind=np.int64,
    rest=_QUAT,  # The local rotation that limits are measured from.
    axis=_VECTOR,  # A hinge's axis, or else the bone's direction, in the joint's own frame.
    low=np.float64,
    high=np.float64,  # A hinge's range. A cone has only `high`.
    child=np.int64,  # Its only child, or LEAF or BRANCH.
    moves=np.int64,  # A bit for each goal below it.
    local=_QUAT,
    world=_QUAT,
    place=_VECTOR,
    before=_QUAT,  # `local` before a step that may have to be undone.
    best=_QUAT,
    desired=_VECTOR,  # Where FABRIK would like it, and how many children that is the sum for.
    desired_count=np.float64,
)
GOAL = record(node=np.int64, point=_VECTOR, tip=_VECTOR)


@subroutine
def measure_rig(rig: Array, goals: Array) -> float:
    """Work out children, bone directions and who moves which goal. Returns the length of the longest chain."""
    for j in range(len(rig)):
        rig[j].child, rig[j].moves = LEAF, 0
    for j in range(len(rig) - 1, 0, -1):
        node, parent = rig[j], rig[rig[j].parent]
        parent.child = j if parent.child == LEAF else BRANCH
        if parent.kind != HINGE:
            # A bone without length points the way of the next one.
            onward = vec.UP if node.child == LEAF else quat.rotate(quat.load(node.given), vec.load(node.axis))
            vec.store(parent.axis, unit(vec.load(node.offset), onward))
    reach = 0.0
    for g in range(len(goals)):
        j, total = goals[g].node, 0.0
        while j > 0:
            total += length(vec.load(rig[j].offset))
            j = rig[j].parent
            rig[j].moves |= 1 << g
        reach = max(reach, total)
    return reach


@subroutine
def place_node(rig: Array, j: int) -> None:
    """Forward kinematics for one joint. The root is at the origin."""
    node = rig[j]
    place, world = vec.ZERO, quat.load(node.local)
    if j > 0:
        parent = rig[node.parent]
        frame = quat.load(parent.world)
        place, world = (
            add(vec.load(parent.place), quat.rotate(frame, vec.load(node.offset))),
            quat.multiply(frame, world),
        )
    vec.store(node.place, place)
    quat.store(node.world, world)


@subroutine
def pose(rig: Array, goals: Array) -> float:
    """Place every joint. Returns the root of the summed squares of the distances to the goals."""
    for j in range(len(rig)):
        place_node(rig, j)
    total = 0.0
    for g in range(len(goals)):
        tip = vec.load(rig[goals[g].node].place)
        vec.store(goals[g].tip, tip)
        miss = sub(vec.load(goals[g].point), tip)
        total += dot(miss, miss)
    return math.sqrt(total)


@subroutine
def hinge_angle(node: Record, local: Quat) -> float:
    """Of the angles that differ by whole turns, the nearest to the middle of the range."""
    angle = twist_angle(relative(quat.load(node.rest), local), vec.load(node.axis))
    return angle - math.tau * math.floor((angle - (node.low + node.high) / 2) / math.tau + 0.5)  # type: ignore[no-any-return]


@subroutine
def cone_swing(node: Record, local: Quat) -> tuple[Vec3, float]:
    """The axis, in the rest frame, and the angle by which the bone has left the middle of its cone."""
    middle = vec.load(node.axis)
    bone = quat.rotate(relative(quat.load(node.rest), local), middle)
    normal = cross(middle, bone)
    sine = length(normal)
    return scale(normal, 1 / sine) if sine > 1e-9 else perpendicular(middle), elementary.atan2(sine, dot(middle, bone))


@subroutine
def constrain(node: Record, local: Quat) -> None:
    """Give a joint the allowed rotation that is nearest to `local`."""
    rest = quat.load(node.rest)
    if node.kind == HINGE and node.high - node.low >= math.tau:
        # With no range to keep to, it is enough to drop what does not turn about the axis.
        x, y, z, w = relative(rest, local)
        x, y, z = scale(vec.load(node.axis), dot((x, y, z), vec.load(node.axis)))
        local = quat.multiply(rest, quat.normalized((x, y, z, w)))
    elif node.kind == HINGE:
        angle = min(max(hinge_angle(node, local), node.low), node.high)
        local = quat.multiply(rest, about(vec.load(node.axis), angle))
    elif node.kind == CONE:
        normal, angle = cone_swing(node, local)
        if angle > node.high:
            local = quat.multiply(about(quat.rotate(rest, normal), node.high - angle), local)
    quat.store(node.local, quat.normalized(local))


@subroutine
def turn(rig: Array, j: int, axis: Vec3, angle: float) -> None:
    """Turn a joint about an axis in the world, as far as its limit allows. Its children are not moved yet."""
    node = rig[j]
    constrain(node, quat.multiply(quat.load(node.local), about(unrotate(quat.load(node.world), axis), angle)))
    place_node(rig, j)


@subroutine
def world_axis(node: Record) -> Vec3:
    return quat.rotate(quat.load(node.world), vec.load(node.axis))


@inline
def outer_product(have: Vec3, want: Vec3) -> Mat3:
    """have wantᵀ. A sum of these is all that `align` needs to know of many pairs."""
    return scale(want, have[0]), scale(want, have[1]), scale(want, have[2])


@subroutine
def align(rig: Array, j: int, covariance: Mat3, spare_axis: Vec3, stiffness: float) -> None:
    """Turn a joint so that vectors a from it come nearest to vectors b, given M = Σ a bᵀ.

    After a turn by θ about n, Σ a · b is a constant + (trace M − n · M n) cos θ + n · Σ a × b sin θ.
    A joint that is no hinge turns about Σ a × b, or about `spare_axis` if that vanishes.
    `stiffness` is a squared length: vectors much shorter than its root turn the joint little.
    """
    torque = (
        covariance[1][2] - covariance[2][1],
        covariance[2][0] - covariance[0][2],
        covariance[0][1] - covariance[1][0],
    )
    trace = covariance[0][0] + covariance[1][1] + covariance[2][2]
    axis = unit(torque, spare_axis) if length(torque) > 1e-12 * abs(trace) else spare_axis
    if rig[j].kind == HINGE:
        axis = world_axis(rig[j])
    sine, cosine = dot(axis, torque), trace - dot(axis, apply(covariance, axis))
    # With the vectors along the axis, the angle would be made of rounding alone.
    if abs(sine) + abs(cosine) > 1e-12 * (abs(trace) + length(torque)):
        turn(rig, j, axis, elementary.atan2(sine, cosine + stiffness))


@subroutine
def aim(rig: Array, j: int, have: Vec3, want: Vec3) -> None:
    align(rig, j, outer_product(have, want), perpendicular(unit(have, vec.UP)), 0.0)


@subroutine
def save_pose(rig: Array) -> None:
    for j in range(len(rig)):
        quat.store(rig[j].before, quat.load(rig[j].local))


@subroutine
def restore_pose(rig: Array, goals: Array) -> float:
    """Go back to the pose of the latest `save_pose`."""
    for j in range(len(rig)):
        quat.store(rig[j].local, quat.load(rig[j].before))
    return pose(rig, goals)
