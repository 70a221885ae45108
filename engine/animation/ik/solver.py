"""The stages of a solve. Each is a kernel of its own, so a scene compiles only those that it needs."""

from typing import Annotated

from ...core.arrays import Array
from ...maths import vec
from ...maths.rotations import quat
from ...maths.rotations.angles import about, relative, twist_angle
from ...maths.vec import add, cross, length
from ...native.jit import kernel, subroutine
from .analytic import face_pole, look_at, two_bone
from .ccd_fabrik import straighten
from .iteration import solve_iterative
from .jacobian import Scratch, scratch_for
from .jobs import JOB, LOOK_AT, TWO_BONE, parts_of
from .rig import CONE, FREE, GOAL, HINGE, LEAF, NODE, constrain, measure_rig, pose, restore_pose, save_pose


def solve(jobs: Array, nodes: Array, goals: Array, scratch: Scratch | None = None) -> None:
    """Turn the joints of each job from their `local` rotations towards its goals."""
    has_analytic, most_nodes, most_goals = prepare(jobs, nodes, goals)
    if has_analytic:
        solve_analytic(jobs, nodes, goals)
    if most_nodes:
        solve_iterative(jobs, nodes, goals, *(scratch or scratch_for(most_nodes, most_goals)))
        finish_iterative(jobs, nodes, goals)


@kernel
def prepare(
    jobs: Annotated[Array, JOB], nodes: Annotated[Array, NODE], all_goals: Annotated[Array, GOAL]
) -> tuple[bool, int, int]:
    """Bring each rig within its limits. Returns whether any is analytic, and the largest left to iterate."""
    has_analytic, most_nodes, most_goals = False, 0, 0
    for k in range(len(jobs)):
        job = jobs[k]
        rig, goals = parts_of(job, nodes, all_goals)
        job.reach, job.limited, job.iterations = measure_rig(rig, goals), False, 0
        for j in range(len(rig)):
            if rig[j].moves:
                constrain(rig[j], quat.load(rig[j].local))
                job.limited |= rig[j].kind != FREE
        job.error, job.too_far = pose(rig, goals), len(goals) == 1 and length(vec.load(goals[0].point)) >= job.reach
        job.open = job.reach > 1e-30 and job.max_iterations > 0
        if job.method >= TWO_BONE:
            has_analytic, job.iterations = True, job.open
            # The formula for two bones is exact, unless a limit stops the root, or a cone the knee.
            job.open &= job.method == TWO_BONE and job.rescue != 0 and (rig[0].kind != FREE or rig[1].kind == CONE)
        elif job.open and job.too_far and job.error > job.tolerance:
            save_pose(rig)
            straighten(rig, goals)
            straight, job.iterations = pose(rig, goals), 1
            job.error = straight if straight < job.error or not job.limited else restore_pose(rig, goals)
        if job.open:
            most_nodes, most_goals = max(most_nodes, job.nodes), max(most_goals, job.goals)
    return has_analytic, most_nodes, most_goals


@kernel
def solve_analytic(
    jobs: Annotated[Array, JOB], nodes: Annotated[Array, NODE], all_goals: Annotated[Array, GOAL]
) -> None:
    for k in range(len(jobs)):
        job = jobs[k]
        rig, goals = parts_of(job, nodes, all_goals)
        if job.method == LOOK_AT:
            look_at(rig, goals, vec.load(job.pole))
        elif job.method == TWO_BONE and job.iterations:
            job.error = face_pole(rig, goals, two_bone(rig, goals, vec.load(job.pole), job.reach), vec.load(job.pole))


@kernel
def finish_iterative(
    jobs: Annotated[Array, JOB], nodes: Annotated[Array, NODE], all_goals: Annotated[Array, GOAL]
) -> None:
    """Bend what the iterative solvers found towards the pole, and take out its twist."""
    for k in range(len(jobs)):
        if jobs[k].open and jobs[k].method < TWO_BONE:
            rig, goals = parts_of(jobs[k], nodes, all_goals)
            bulge = vec.ZERO
            for j in range(len(rig) if len(goals) == 1 else 0):
                bulge = add(bulge, vec.load(rig[j].place))
            face_pole(rig, goals, bulge, vec.load(jobs[k].pole))
            _untwist(rig)
            pose(rig, goals)


@subroutine
def _untwist(rig: Array) -> None:
    """Leave each bone the roll that it was given. Its child takes up the difference, so no joint moves.

    A roll stays where it does work: where it carries several branches, or steers the next joint's limit.
    """
    for j in range(len(rig)):
        node = rig[j]
        if node.kind == HINGE or node.child < 0:
            continue
        child, bone = rig[node.child], vec.load(node.axis)
        middle = quat.rotate(quat.load(child.rest), vec.load(child.axis))
        if child.child == LEAF or child.kind == FREE or (child.kind == CONE and length(cross(bone, middle)) < 1e-6):
            roll = about(bone, twist_angle(relative(quat.load(node.given), quat.load(node.local)), bone))
            quat.store(node.local, quat.multiply(quat.load(node.local), quat.inverse(roll)))
            if child.child != LEAF:
                constrain(child, quat.multiply(roll, quat.load(child.local)))
