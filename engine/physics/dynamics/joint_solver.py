"""The joint constraint solver, which runs in the same substeps as the contact solver.

A joint is a frame on each of two bodies. Of the seven ways in which the frames can differ (three
shifts, three turns, and their distance), each kind locks some and leaves at most one to a motor
and limits. All of a joint's rows are solved together, by an LDLᵀ factorisation of J M⁻¹ Jᵀ.

As in RATTLE, the first solve of a substep aims at where the bodies will be after it, and the
second projects their velocities there. Solving for tangents alone would drain a pendulum.
"""

import math
from typing import Annotated

import numpy as np

from ...core.arrays import Array, Record, record
from ...maths import elementary, mat, vec
from ...maths.rotations import quat
from ...maths.rotations.quat import Quat
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, length, load, scale, store, sub, wide
from ...native.jit import inline, kernel, subroutine
from .motion import MOTION
from .tuning import Softness

JOINT_NAMES = ("ball", "hinge", "slider", "fixed", "distance")
BALL, HINGE, SLIDER, FIXED, DISTANCE = range(5)

# For each kind, its coordinates: 0–2 are shifts, 3–5 turns and 6 the distance. A free one comes last.
_TURN, _RADIAL = 3, 6
_COORDINATES = np.array([(0, 1, 2, 0, 0, 0), (0, 1, 2, 4, 5, 3), (1, 2, 3, 4, 5, 0), (0, 1, 2, 3, 4, 5), (6,) * 6])
ROW_COUNTS = np.array([3, 6, 6, 6, 1])
MOTOR, LOWER, UPPER = 6, 7, 8
"""After a joint's six impulses come the parts that its last row is the sum of."""

_DIRECTION, _BASE_MOMENT, _MOVER_MOMENT = range(3)
"""The three vectors in a row of the Jacobian."""

_END = record(body="i8", arm="3f8", rotation="4f8", inverse_mass="f8", inverse_inertia="(3,3)f8")
JOINT_CONSTRAINT = record(
    base=_END,
    mover=_END,
    apart="3f8",  # from the base's centre to the mover's, at the start of the step
    row="i8",
    kind="i8",
    rows="i8",
    has_free_row="?",
    low="f8",
    high="f8",
    motor_speed="f8",
    motor_force="f8",
    position="f8",  # along the free coordinate
    jacobian="(6,3,3)f8",
    factors="(6,6)f8",
    error="6f8",
    drift="6f8",  # how much more the error will change in this substep than its rate says
    change="6f8",
    impulse="9f8",
)
Pose = tuple[Vec3, Vec3, Vec3, Quat, Quat]


@inline
def _end_pose(end: Record, motion: Record, ahead: float) -> tuple[Vec3, Vec3, Quat]:
    turn = quat.from_turn(along(wide(motion.turn), wide(motion.spin), ahead))
    shift = along(wide(motion.shift), wide(motion.velocity), ahead)
    return shift, quat.rotate(turn, load(end.arm)), quat.multiply(turn, quat.load(end.rotation))


@subroutine
def _pose(constraint: Record, motions: Array, ahead: float) -> Pose:
    """Both arms, the line from the base's frame to the mover's, and both rotations, some time ahead."""
    shift_base, arm_base, base = _end_pose(constraint.base, motions[constraint.base.body], ahead)
    shift_mover, arm_mover, mover = _end_pose(constraint.mover, motions[constraint.mover.body], ahead)
    return (
        arm_base,
        arm_mover,
        add(load(constraint.apart), sub(add(shift_mover, arm_mover), add(shift_base, arm_base))),
        base,
        mover,
    )


@subroutine
def _measure(constraint: Record, pose: Pose, errors: Array) -> None:
    _, _, line, base, mover = pose
    x, y, z, w = quat.multiply(quat.inverse(base), mover)
    shifts = quat.rotate(quat.inverse(base), line) if constraint.kind == SLIDER else line
    turns = scale((x, y, z), 2.0 if w >= 0 else -2.0)
    if constraint.kind == HINGE:
        # The angle counts on past a whole turn. The others are the cross product of the two axes.
        angle = constraint.position + (2 * elementary.atan2(x, w) - constraint.position + math.pi) % math.tau - math.pi
        turns = (angle, 2 * (y * w - x * z), 2 * (x * y + z * w))
    for row in range(constraint.rows):
        k = _COORDINATES[constraint.kind, row]
        errors[row] = shifts[k] if k < _TURN else turns[k - _TURN] if k < _RADIAL else length(line)


@inline
def _response(constraint: Record, i: int, j: int) -> float:
    """One entry of J M⁻¹ Jᵀ."""
    u, v = constraint.jacobian[i], constraint.jacobian[j]
    total = (constraint.base.inverse_mass + constraint.mover.inverse_mass) * dot(
        load(u[_DIRECTION]), load(v[_DIRECTION])
    )
    total += dot(load(u[_BASE_MOMENT]), mat.apply(mat.load(constraint.base.inverse_inertia), load(v[_BASE_MOMENT])))
    return float(
        total
        + dot(load(u[_MOVER_MOMENT]), mat.apply(mat.load(constraint.mover.inverse_inertia), load(v[_MOVER_MOMENT])))
    )


@kernel
def linearize_joints(constraints: Annotated[Array, JOINT_CONSTRAINT], motions: Annotated[Array, MOTION]) -> None:
    """Measure each joint where its bodies are now, and factorise its rows."""
    for constraint in constraints:
        pose = _pose(constraint, motions, 0.0)
        arm_base, arm_mover, line, base, _ = pose
        _measure(constraint, pose, constraint.error)
        constraint.position = constraint.error[constraint.rows - 1]
        for row in range(constraint.rows):
            k, jacobian = _COORDINATES[constraint.kind, row], constraint.jacobian[row]
            axis = vec.unit(line, UP) if k == _RADIAL else vec.axis(k % 3, 1.0)
            if _TURN <= k < _RADIAL or constraint.kind == SLIDER:
                axis = quat.rotate(base, axis)
            turning = _TURN <= k < _RADIAL
            store(jacobian[_DIRECTION], ZERO if turning else axis)
            store(jacobian[_BASE_MOMENT], axis if turning else cross(add(arm_base, line), axis))
            store(jacobian[_MOVER_MOMENT], axis if turning else cross(arm_mover, axis))

        factors = constraint.factors
        for i in range(constraint.rows):
            for j in range(i + 1):
                entry = whole = _response(constraint, i, j)
                for k in range(j):
                    entry -= factors[i, k] * factors[j, k] * factors[k, k]
                factors[i, j] = entry / factors[j, j] if j < i else max(entry, 1e-12 * whole, 1e-300)


@subroutine
def _rate(constraint: Record, motions: Array, row: int) -> float:
    base, mover, jacobian = motions[constraint.base.body], motions[constraint.mover.body], constraint.jacobian[row]
    linear = dot(load(jacobian[_DIRECTION]), sub(wide(mover.velocity), wide(base.velocity)))
    return (
        linear
        + dot(load(jacobian[_MOVER_MOMENT]), wide(mover.spin))
        - dot(load(jacobian[_BASE_MOMENT]), wide(base.spin))
    )


@inline
def _push(end: Record, motion: Record, impulse: Vec3, moment: Vec3, sign: float) -> None:
    """Joints are warm-started anew in each substep, so their part is kept out of what contacts repeat."""
    velocity = scale(impulse, sign * end.inverse_mass)
    spin = scale(mat.apply(mat.load(end.inverse_inertia), moment), sign)
    store(motion.velocity, add(wide(motion.velocity), velocity))
    store(motion.spin, add(wide(motion.spin), spin))
    store(motion.base_velocity, add(wide(motion.base_velocity), velocity))
    store(motion.base_spin, add(wide(motion.base_spin), spin))
    motion.pressed += dot(impulse, impulse) + dot(moment, moment) > 0


@subroutine
def _apply(constraint: Record, motions: Array, impulses: Array) -> None:
    linear, on_base, on_mover = ZERO, ZERO, ZERO
    for row in range(constraint.rows):
        jacobian = constraint.jacobian[row]
        linear = along(linear, load(jacobian[_DIRECTION]), impulses[row])
        on_base = along(on_base, load(jacobian[_BASE_MOMENT]), impulses[row])
        on_mover = along(on_mover, load(jacobian[_MOVER_MOMENT]), impulses[row])
    _push(constraint.base, motions[constraint.base.body], linear, on_base, -1.0)
    _push(constraint.mover, motions[constraint.mover.body], linear, on_mover, 1.0)


@kernel
def warm_start_joints(
    constraints: Annotated[Array, JOINT_CONSTRAINT], motions: Annotated[Array, MOTION], h: float
) -> None:
    for constraint in constraints:
        _apply(constraint, motions, constraint.impulse)
    for constraint in constraints:
        _measure(constraint, _pose(constraint, motions, h), constraint.drift)
        for row in range(constraint.rows):
            constraint.drift[row] -= constraint.error[row] + h * _rate(constraint, motions, row)


@inline
def _solve_free_row(constraint: Record, rate: float, mass: float, soft: Softness, pushing: bool) -> float:
    """The motor, and then each limit as a contact. Returns the change of the row's impulse."""
    impulse, strongest = constraint.impulse, constraint.motor_force / soft.inverse_h
    before = impulse[MOTOR]
    impulse[MOTOR] = min(max(before + mass * (constraint.motor_speed - rate), -strongest), strongest)
    total = impulse[MOTOR] - before
    for part in range(LOWER, UPPER + 1):
        sign, gap = (
            (1.0, constraint.position - constraint.low)
            if part == LOWER
            else (-1.0, constraint.high - constraint.position)
        )
        target, mass_scale = -gap * soft.inverse_h, 1.0
        if gap <= 0:
            target, mass_scale = (
                (min(-gap * soft.rate, soft.max_speed), soft.mass_scale * 1.0) if pushing else (0.0, 1.0)
            )
        before = impulse[part]
        impulse[part] = max(mass_scale * (before + mass * (target - sign * (rate + total / mass))), 0.0)
        total += sign * (impulse[part] - before)
    return float(total)


@kernel
def solve_joints(
    constraints: Annotated[Array, JOINT_CONSTRAINT],
    motions: Annotated[Array, MOTION],
    soft: Softness,
    pushing: bool,
    sweeps: int,
) -> None:
    """Sweep to and fro, which carries a load along a chain whichever way it was built."""
    for turn in range(sweeps * len(constraints)):
        place = turn % len(constraints)
        constraint = constraints[len(constraints) - 1 - place if turn // len(constraints) % 2 else place]
        factors, change, last = constraint.factors, constraint.change, constraint.rows - 1
        locked = constraint.rows - constraint.has_free_row
        for i in range(constraint.rows):
            wanted = 0.0
            if pushing:
                error = constraint.error[i] - (constraint.low if i == last else 0.0) if i < locked else 0.0
                wanted = (
                    -min(max(error * soft.rate, -soft.max_speed), soft.max_speed) - constraint.drift[i] * soft.inverse_h
                )
            change[i] = wanted - _rate(constraint, motions, i)
            for k in range(i):
                change[i] -= factors[i, k] * change[k]
        for i in range(last, -1, -1):
            if i >= locked:
                # What is left is the rate that the free row would have once all the others hold.
                change[i] = _solve_free_row(constraint, -change[i], 1 / factors[i, i], soft, pushing)
                continue
            change[i] /= factors[i, i]
            for k in range(i + 1, constraint.rows):
                change[i] -= factors[k, i] * change[k]
        for i in range(constraint.rows):
            if pushing and i < locked:
                change[i] = soft.mass_scale * (constraint.impulse[i] + change[i]) - constraint.impulse[i]
            constraint.impulse[i] += change[i]
        _apply(constraint, motions, change)
