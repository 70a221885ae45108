"""The stages of a solve. Each is a kernel of its own, so a scene compiles only those that it needs."""

from ...core.arrays import Array
from ...maths import vec
from ...maths.rotations import quat
from ...maths.vec import add, length
from ...native.jit import kernel
from .analytic import face_pole, look_at, two_bone
from .ccd_fabrik import straighten
from .iteration import descend
from .jacobian import Scratch, scratch_for
from .jobs import LOOK_AT, TWO_BONE, parts_of
from .rig import CONE, FREE, constrain, pose, remember, survey, undo
from .twist import untwist


def solve(jobs: Array, nodes: Array, goals: Array, scratch: Scratch | None = None) -> None:
    """Turn the joints of each job from their `local` rotations towards its goals."""
    has_formulas, most_nodes, most_goals = prepare(jobs, nodes, goals)
    if has_formulas:
        apply_formulas(jobs, nodes, goals)
    if most_nodes:
        descend(jobs, nodes, goals, *(scratch or scratch_for(most_nodes, most_goals)))
        tidy(jobs, nodes, goals)


@kernel
def prepare(jobs: Array, nodes: Array, all_goals: Array) -> tuple[bool, int, int]:
    """Bring each rig within its limits. Returns whether any has a formula, and the largest left to iterate."""
    has_formulas, most_nodes, most_goals = False, 0, 0
    for k in range(len(jobs)):
        job = jobs[k]
        rig, goals = parts_of(job, nodes, all_goals)
        job.reach, job.limited, job.iterations = survey(rig, goals), False, 0
        for j in range(len(rig)):
            if rig[j].moves:
                constrain(rig[j], quat.load(rig[j].local))
                job.limited |= rig[j].kind != FREE
        job.error, job.too_far = pose(rig, goals), len(goals) == 1 and length(vec.load(goals[0].point)) >= job.reach
        job.open = job.reach > 1e-30 and job.max_iterations > 0
        if job.method >= TWO_BONE:
            has_formulas, job.iterations = True, job.open
            # The formula for two bones is exact, unless a limit stops the root, or a cone the knee.
            job.open &= job.method == TWO_BONE and job.rescue != 0 and (rig[0].kind != FREE or rig[1].kind == CONE)
        elif job.open and job.too_far and job.error > job.tolerance:
            remember(rig)
            straighten(rig, goals)
            straight, job.iterations = pose(rig, goals), 1
            job.error = straight if straight < job.error or not job.limited else undo(rig, goals)
        if job.open:
            most_nodes, most_goals = max(most_nodes, job.nodes), max(most_goals, job.goals)
    return has_formulas, most_nodes, most_goals


@kernel
def apply_formulas(jobs: Array, nodes: Array, all_goals: Array) -> None:
    for k in range(len(jobs)):
        job = jobs[k]
        rig, goals = parts_of(job, nodes, all_goals)
        if job.method == LOOK_AT:
            look_at(rig, goals, vec.load(job.pole))
        elif job.method == TWO_BONE and job.iterations:
            job.error = face_pole(rig, goals, two_bone(rig, goals, vec.load(job.pole), job.reach), vec.load(job.pole))


@kernel
def tidy(jobs: Array, nodes: Array, all_goals: Array) -> None:
    """Bend what the iterative solvers found towards the pole, and take out its twist."""
    for k in range(len(jobs)):
        if jobs[k].open and jobs[k].method < TWO_BONE:
            rig, goals = parts_of(jobs[k], nodes, all_goals)
            bulge = vec.ZERO
            for j in range(len(rig) if len(goals) == 1 else 0):
                bulge = add(bulge, vec.load(rig[j].place))
            face_pole(rig, goals, bulge, vec.load(jobs[k].pole))
            untwist(rig)
            pose(rig, goals)
