"""The analytic solvers: two-bone IK with a pole vector, and look-at."""

from ...core.arrays import Array
from ...maths import elementary, vec
from ...maths.rotations import quat
from ...maths.rotations.angles import about, angle_around, relative, unrotate
from ...maths.vec import ZERO, Vec3, cross, dot, length, perpendicular, sub, unit
from ...native.jit import subroutine
from .rig import FREE, HINGE, aim, constrain, pose, restore_pose, save_pose, turn, world_axis

_LOOK_SWEEPS = 8


@subroutine
def two_bone(rig: Array, goals: Array, pole: Vec3, reach: float) -> Vec3:
    """Bend the knee until the limb is as long as the way to the goal, then aim it. Returns the way the knee points."""
    goal, upper = vec.load(goals[0].point), vec.load(rig[1].place)
    lower = sub(vec.load(rig[2].place), upper)
    axis = world_axis(rig[1]) if rig[1].kind == HINGE else _knee_axis(upper, lower, pole, reach)
    # The law of cosines, for the parts of the bones that lie across the axis.
    across = length(cross(axis, upper)) * length(cross(axis, lower))
    wanted = (dot(goal, goal) - dot(upper, upper) - dot(lower, lower)) / 2 - dot(axis, upper) * dot(axis, lower)
    bent = angle_around(axis, upper, lower)
    bend = elementary.acos(min(max(wanted / across, -1.0), 1.0)) if across > 1e-12 * reach * reach else abs(bent)
    # The knee keeps to the side that it is on, unless limits make the other side better.
    bend = bend if bent > -1e-6 else -bend
    save_pose(rig)
    error = _bend_and_aim(rig, goals, axis, bend - bent)
    if error > 1e-9 * reach and (rig[0].kind != FREE or rig[1].kind != FREE):
        restore_pose(rig, goals)
        if _bend_and_aim(rig, goals, axis, -bend - bent) > error - 1e-9 * reach:
            restore_pose(rig, goals)
            _bend_and_aim(rig, goals, axis, bend - bent)
    # A straight knee points nowhere, so its axis says which way it would. The thigh then keeps its roll.
    line = vec.load(goals[0].tip)
    axis = quat.rotate(quat.load(rig[0].world), unrotate(quat.load(rig[0].before), axis))
    return cross(line, axis) if angle_around(axis, vec.load(rig[1].place), line) > -1e-6 else cross(axis, line)


@subroutine
def _knee_axis(upper: Vec3, lower: Vec3, pole: Vec3, reach: float) -> Vec3:
    normal = cross(upper, lower)
    if length(normal) > 1e-6 * reach * reach:
        return unit(normal, vec.UP)
    line = unit(upper, unit(lower, vec.UP))
    normal = cross(pole, line)
    return unit(normal, vec.UP) if length(normal) > 1e-9 * length(pole) else perpendicular(line)


@subroutine
def _bend_and_aim(rig: Array, goals: Array, axis: Vec3, angle: float) -> float:
    turn(rig, 1, axis, angle)
    pose(rig, goals)
    aim(rig, 0, vec.load(goals[0].tip), vec.load(goals[0].point))
    return pose(rig, goals)


@subroutine
def face_pole(rig: Array, goals: Array, bulge: Vec3, pole: Vec3) -> float:
    """Roll the chain about the line to its tip until `bulge` is on the side of the pole. Returns the error.

    A pole of zero is none. The goal comes first, so a limit on the root may shorten the roll.
    """
    error, tip = pose(rig, goals), vec.load(goals[0].tip)
    line = unit(tip, ZERO)
    if length(cross(line, pole)) * length(cross(line, bulge)) <= 1e-9 * length(pole) * length(tip):
        return error
    whole, allowed, share = angle_around(line, bulge, pole), 0.0, 1.0
    save_pose(rig)
    for halving in range(1, 24):
        turn(rig, 0, line, share * whole)
        pose(rig, goals)
        if length(sub(vec.load(goals[0].tip), tip)) <= 1e-9 * length(tip):
            allowed = share
        restore_pose(rig, goals)
        if allowed == 1:
            break
        share = allowed + 1 / (1 << halving)
    turn(rig, 0, line, allowed * whole)
    return pose(rig, goals)


@subroutine
def look_at(rig: Array, goals: Array, up: Vec3) -> None:
    """Point the last bone at the goal. The joints above it share the turn evenly.

    The turn is a yaw about `up`, in the head's frame, and then a pitch, so the head never rolls over.
    """
    head, goal = len(rig) - 2, vec.load(goals[0].point)
    forward, limited = vec.load(rig[head + 1].offset), False
    gaze, up = quat.rotate(quat.load(rig[head].world), forward), quat.rotate(quat.load(rig[head].world), up)
    right = unit(cross(gaze, up), perpendicular(gaze))
    for j in range(head + 1):
        quat.store(rig[j].before, quat.load(rig[j].world))
    for j in range(head + 1):
        line = sub(goal, vec.load(rig[head].place))
        yaw, share = angle_around(up, cross(up, right), line), (j + 1) / (head + 1)
        pitch = angle_around(right, gaze, quat.rotate(about(up, -yaw), line))
        world = quat.multiply(
            quat.multiply(about(up, share * yaw), about(right, share * pitch)), quat.load(rig[j].before)
        )
        constrain(rig[j], relative(quat.load(rig[j - 1].world), world) if j else world)
        pose(rig, goals)
        limited |= rig[j].kind != FREE
    # What a limit has held back is made up for by the joints that can still turn.
    for _ in range(_LOOK_SWEEPS if limited else 0):
        for j in range(head, -1, -1):
            gaze = quat.rotate(quat.load(rig[head].world), forward)
            aim(rig, j, gaze, sub(goal, vec.load(rig[head].place)))
            pose(rig, goals)
