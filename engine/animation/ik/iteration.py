"""The loop around the iterative solvers: when to stop, and what to do when one is slow or stuck."""

from typing import Annotated

from ...core.arrays import Array, Float64s2D, Record
from ...maths.rotations import quat
from ...native.jit import kernel, subroutine
from .ccd_fabrik import ccd_sweep, fabrik_sweep
from .jacobian import DOF, Scratch, jacobian_step
from .jobs import CCD, DLS, JOB, PINV, parts_of
from .rig import GOAL, NODE, pose, restore_pose, save_pose
from .singularities import is_collinear, perturb

# An iteration that leaves more of the error than this is slow, or is getting nowhere.
_SLOW, _STUCK = 0.9, 0.995
_PATIENCE = 3
_STIFFNESS = 0.1


@kernel
def solve_iterative(
    jobs: Annotated[Array, JOB],
    nodes: Annotated[Array, NODE],
    all_goals: Annotated[Array, GOAL],
    dofs: Annotated[Array, DOF],
    columns: Float64s2D,
    system: Float64s2D,
) -> None:
    """Iterate on each open job, and leave it in the best pose that was seen."""
    for k in range(len(jobs)):
        job = jobs[k]
        if not job.open or (job.too_far and not job.limited):
            continue
        rig, goals = parts_of(job, nodes, all_goals)
        # Gains too small to see are not taken, so a chain that can do no better is perfectly still.
        min_gain = 0.01 * min(job.tolerance, 1e-3 * job.reach) + 1e-12 * job.reach
        error, lowest, to_beat, attempt = job.error, job.error, job.error - min_gain, 0
        idle = _PATIENCE if not job.too_far and is_collinear(rig, goals, job.reach) else 0
        _keep_best(rig)
        while job.error > job.tolerance and job.iterations < job.max_iterations:
            if idle >= _PATIENCE:
                if job.too_far or (job.iterations and not job.rescue):
                    break
                perturb(rig, attempt)
                error = lowest = pose(rig, goals)
                # Another pose altogether has to be clearly better, or the chain would flit between equals.
                to_beat, idle, attempt = _SLOW * job.error if job.iterations else to_beat, 0, attempt + 1
            error = _iterate(rig, goals, Scratch(dofs, columns, system), job, error)
            job.iterations += 1
            # The first attempt is seen through to its end, or the next frame would creep on from there.
            thorough = job.too_far or not job.rescue or (attempt == 0 and 2 * job.iterations < job.max_iterations)
            gain = min_gain if thorough else (1 - _STUCK) * min(lowest, job.reach)
            idle, lowest = 0 if error < lowest - gain else idle + 1, min(lowest, error)
            if error < to_beat or error <= job.tolerance:
                job.error = to_beat = error
                _keep_best(rig)
        for j in range(len(rig)):
            quat.store(rig[j].local, quat.load(rig[j].best))
        pose(rig, goals)


@subroutine
def _iterate(rig: Array, goals: Array, scratch: Scratch, job: Record, error: float) -> float:
    """One iteration of the method. To rescue one that gains little, a damped step follows it."""
    least, after = 1e-12 * job.reach * job.reach, error
    # CCD and FABRIK favour the tip. From one frame's solution to the next, that would add up to a kink.
    method = DLS if job.resumed and job.rescue and job.iterations == 0 else job.method
    if method == PINV:
        after = jacobian_step(rig, goals, scratch, error, least)
    elif method < DLS:
        save_pose(rig)
        if method == CCD:
            # Left to itself, CCD does most of its work with the last joints, and curls them up.
            ccd_sweep(rig, goals, _STIFFNESS * job.reach * job.reach if job.rescue else 0.0)
        else:
            fabrik_sweep(rig, goals)
        after = pose(rig, goals)
        if job.rescue and after > error:
            after = restore_pose(rig, goals)
    if method == DLS or (job.rescue and after > max(_SLOW * error, job.tolerance)):
        # Damping that fades with the error is steady far from the goal, and quick near it.
        after = jacobian_step(rig, goals, scratch, after, 0.25 * after * min(after, job.reach) + least)
    return after


@subroutine
def _keep_best(rig: Array) -> None:
    for j in range(len(rig)):
        quat.store(rig[j].best, quat.load(rig[j].local))
