"""Reads joints of the scene graph into rigs, and writes the solved rotations back.

Every rotation that is written goes into a log beside the one that it replaced. The next frame
starts by putting that one back, unless a clip or a user has written another in the meantime.
"""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Float64s, Float64s2D, Int64s, Record, record
from ...maths import affine, elementary, mat, vec
from ...maths.affine import Affine
from ...maths.hierarchy import Nodes, chain_affine
from ...maths.rotations import quat
from ...maths.rotations.angles import relative, slerp
from ...maths.vec import Vec3, length, sub, unit
from ...native.jit import kernel, subroutine
from .chains import ACTIVE_CHAIN, AUTO, GONE, POLE, SLOT, TARGET, Chains
from .jobs import DLS, JOB, LOOK_AT, TWO_BONE, parts_of
from .rig import FREE, GOAL, LEAF, NODE, pose

_QUAT = (np.float64, 4)
ENTRY = record(
    entity=np.int64,
    slot=np.int64,
    replaced=_QUAT,
    written=_QUAT,
    change=_QUAT,  # From the given rotation to the full solution, whatever the weight.
    weight=np.float64,
    size=(np.float64, 3),  # Its scale, times those of the joints above it in the rig.
    held=_QUAT,  # The rotation in the rig's space that a tip is to keep, or zeros.
)


class Limits(NamedTuple):
    """The columns of IKLimit."""

    kind: Int64s
    axis: Float64s2D
    low: Float64s
    high: Float64s
    rest: Float64s2D


class Work(NamedTuple):
    """`log` has an entry for each of `nodes`. `node_of` is by slot, and is believed only if the log agrees."""

    jobs: Annotated[Array, JOB]
    nodes: Annotated[Array, NODE]
    goals: Annotated[Array, GOAL]
    log: Annotated[Array, ENTRY]
    node_of: Int64s
    path: Int64s


@kernel
def restore_rotations(log: Annotated[Array, ENTRY], scene: Nodes, entity_in: Int64s) -> None:
    for k in range(len(log) - 1, -1, -1):
        entry = log[k]
        if entry.slot >= 0 and entity_in[entry.slot] == entry.entity and scene.row_of[entry.slot] >= 0:
            rotation = scene.rotation[scene.row_of[entry.slot]]
            if quat.load(rotation) == quat.load(entry.written):
                quat.store(rotation, quat.load(entry.replaced))


@kernel
def read_joints(
    active: Annotated[Array, ACTIVE_CHAIN], chains: Chains, scene: Nodes, entity_in: Int64s, work: Work, end: int
) -> tuple[int, int]:
    """Build a job's tree from the paths of its chains, with nodes from `end`. Returns the jobs and the new end."""
    count, log = 0, work.log
    for k in range(len(active)):
        chain = active[k]
        if k == 0 or chain.job != active[k - 1].job:
            work.jobs[count].first_node, work.jobs[count].first_goal, count = end, k, count + 1
        job, slot, above = work.jobs[count - 1], chains.slot[chain.row], -1
        for step in range(chain.steps + 1):
            work.path[step], slot = slot, scene.parent[slot]
        for step in range(chain.steps, -1, -1):
            slot = work.path[step]
            if not (job.first_node <= work.node_of[slot] < end and log[work.node_of[slot]].slot == slot):
                log[end].entity, log[end].slot, work.node_of[slot] = entity_in[slot], slot, end
                work.nodes[end].parent = above - job.first_node
                _read_joint(work.nodes[end], log[end], scene, vec.ONE if above < 0 else vec.load(log[above].size))
                end += 1
            above = work.node_of[slot]
            log[above].weight = max(log[above].weight, chains.weight[chain.row])
        if chains.method[chain.row] == LOOK_AT:
            # The gaze is one more bone, that belongs to no entity.
            log[end].slot, work.nodes[end].parent = -1, above - job.first_node
            gaze = vec.times(vec.load(chains.forward[chain.row]), vec.load(log[above].size))
            vec.store(work.nodes[end].offset, unit(gaze, (0.0, 0.0, -1.0)))
            above, end = end, end + 1
        work.goals[k].node = above - job.first_node
        job.nodes, job.goals = end - job.first_node, k + 1 - job.first_goal
    return count, end


@subroutine
def _read_joint(node: Record, entry: Record, scene: Nodes, size: Vec3) -> None:
    row = scene.row_of[entry.slot]
    rotation = quat.load(scene.rotation[row])
    quat.store(entry.replaced, rotation)
    quat.store(node.given, quat.normalized(rotation))
    quat.store(node.local, quat.load(node.given))
    vec.store(node.offset, vec.times(size, vec.load(scene.position[row])))
    vec.store(entry.size, vec.times(size, vec.load(scene.scale[row])))


@kernel
def read_limits(nodes: Annotated[Array, NODE], log: Annotated[Array, ENTRY], limits: Limits, row_of: Int64s) -> None:
    for j in range(len(nodes)):
        node, row = nodes[j], row_of[log[j].slot] if log[j].slot >= 0 else -1
        node.kind = FREE
        quat.store(node.rest, quat.load(node.given))
        if row >= 0:
            node.kind, node.low, node.high = limits.kind[row], limits.low[row], limits.high[row]
            vec.store(node.axis, vec.load(limits.axis[row]))
            quat.store(node.rest, quat.normalized(quat.load(limits.rest[row])))


@kernel
def read_goals(
    jobs: Annotated[Array, JOB],
    active: Annotated[Array, ACTIVE_CHAIN],
    chains: Chains,
    scene: Nodes,
    work: Work,
    last_log: Annotated[Array, ENTRY],
) -> None:
    """Bring targets and poles into the space of each root's parent, and choose the pose to start from."""
    for k in range(len(jobs)):
        job = jobs[k]
        rig, goals = parts_of(job, work.nodes, work.goals)
        row, root = active[job.first_goal].row, active[job.first_goal].root
        linear, shift = affine.inverse(chain_affine(scene, scene.parent[root]))
        inward = linear, sub(shift, vec.load(scene.position[scene.row_of[root]]))
        job.method, job.rescue = chains.method[row], chains.rescue[row]
        job.max_iterations = chains.max_iterations[row] if mat.determinant(linear) != 0 else 0
        job.tolerance = chains.tolerance[row] * elementary.power(abs(mat.determinant(linear)), 1 / 3)
        if job.method == AUTO or job.method == TWO_BONE:
            job.method = TWO_BONE if job.nodes == 3 and job.goals == 1 else DLS
        pole = _place(chains.pole[row], chains.marks[row, POLE, SLOT], scene, inward)
        vec.store(job.pole, unit(vec.load(chains.up[row]), vec.UP) if job.method == LOOK_AT else pole)

        pose(rig, goals)
        last, moved, apart = chains.first_entry[row], 0.0, 1e-300
        for g in range(len(goals)):
            row, tip = active[job.first_goal + g].row, goals[g].node
            vec.store(goals[g].point, _place(chains.target[row], chains.marks[row, TARGET, SLOT], scene, inward))
            gap, last_gap = sub(vec.load(goals[g].point), vec.load(goals[g].tip)), vec.load(chains.gap[row])
            moved, apart = moved + length(sub(gap, last_gap)), apart + length(last_gap)
            vec.store(chains.gap[row], gap)
            chains.first_entry[row] = job.first_node
            if chains.keep_tip_rotation[row]:
                quat.store(work.log[job.first_node + tip].held, quat.load(rig[tip].world))
        # Starting from the last solution keeps a chain from flipping. That start fades to the given pose
        # as the gap from the given tip to the target changes, so the chain cannot drift away from its clip.
        job.resumed = job.method < TWO_BONE and last >= 0 and moved < apart
        if job.resumed:
            for j in range(min(len(rig), len(last_log) - last)):
                if last_log[last + j].entity == work.log[job.first_node + j].entity:
                    change = slerp(quat.load(last_log[last + j].change), quat.IDENTITY, moved / apart)
                    quat.store(rig[j].local, quat.multiply(quat.load(rig[j].given), change))


@subroutine
def _place(place: Array, slot: int, scene: Nodes, inward: Affine) -> Vec3:
    if np.isnan(place[1]) and slot == GONE:
        return vec.ZERO
    return affine.apply(inward, chain_affine(scene, slot)[1] if np.isnan(place[1]) else vec.load(place))


@kernel
def write_joints(
    jobs: Annotated[Array, JOB], scene: Nodes, nodes: Annotated[Array, NODE], log: Annotated[Array, ENTRY]
) -> None:
    """Blend each joint from its given rotation to the solution, by its weight."""
    for k in range(len(jobs)):
        first = jobs[k].first_node
        for j in range(first, first + jobs[k].nodes):
            node, entry = nodes[j], log[j]
            given, solved, rotation = quat.load(node.given), quat.load(node.local), quat.load(entry.replaced)
            if node.child != LEAF:
                rotation = slerp(given, solved, entry.weight)
            elif j > first and quat.load(entry.held) != (0.0, 0.0, 0.0, 0.0):
                held = relative(quat.load(nodes[first + node.parent].world), quat.load(entry.held))
                rotation = slerp(given, held, entry.weight)
            quat.store(entry.change, quat.IDENTITY if node.child == LEAF else relative(given, solved))
            quat.store(entry.written, rotation)
            if entry.slot >= 0:
                quat.store(scene.rotation[scene.row_of[entry.slot]], rotation)
