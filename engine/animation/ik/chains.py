"""Chains of the scene graph: which are solved together, and in what order."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Bools, Float64s, Float64s2D, Int8s, Int64s, Int64s3D, record
from ...maths.hierarchy import Nodes
from ...native.jit import kernel
from .jobs import LOOK_AT, METHODS, TWO_BONE
from .rig import MAX_TARGETS

CHAIN_METHODS = (*METHODS, "look_at", "auto")
AUTO = CHAIN_METHODS.index("auto")
MAX_BONES = 256
GONE = -1
TARGET, POLE = 0, 1
ENTITY, SLOT = 0, 1
"""`Chains.marks` is indexed by row, then by TARGET or POLE, then by ENTITY or SLOT."""


class Chains(NamedTuple):
    """The columns of IKChain. A place is a point, or (entity, NaN, NaN), or all NaN for none."""

    slot: Int64s
    target: Float64s2D
    pole: Float64s2D
    bones: Int64s
    method: Int8s
    weight: Float64s
    tolerance: Float64s
    max_iterations: Int64s
    rescue: Bools
    keep_tip_rotation: Bools
    forward: Float64s2D
    up: Float64s2D
    order: Int64s
    marks: Int64s3D
    """For the target and the pole, the entity that was looked up and its slot, or GONE."""
    first_entry: Int64s
    gap: Float64s2D


# A chain that has work to do in this frame. Those of one `job` make one rig.
ACTIVE_CHAIN = record(
    row=np.int64, order=np.int64, depth=np.int64, root=np.int64, steps=np.int64, wave=np.int64, job=np.int64
)


@kernel
def find_roots(chains: Chains, nodes: Nodes, active: Annotated[Array, ACTIVE_CHAIN]) -> tuple[int, int]:
    """List the chains that have a target and a weight. Returns their number, and the capacity their joints need."""
    count, capacity = 0, 0
    for row in range(len(chains.slot)):
        root, steps, depth = chains.slot[row], 0, 0
        has_target = not np.isnan(chains.target[row, 1]) or chains.marks[row, TARGET, SLOT] != GONE
        if not has_target or chains.weight[row] == 0 or nodes.row_of[root] < 0:
            chains.first_entry[row] = -1
            continue
        # A head turns itself, so it is one of its own bones.
        wanted = chains.bones[row] - (chains.method[row] == LOOK_AT)
        while steps < wanted and nodes.parent[root] >= 0 and nodes.row_of[nodes.parent[root]] >= 0:
            root, steps = nodes.parent[root], steps + 1
        above = nodes.parent[root]
        while above >= 0:
            above, depth = nodes.parent[above], depth + 1
        chain = active[count]
        chain.row, chain.order, chain.depth, chain.root, chain.steps = row, chains.order[row], depth, root, steps
        count, capacity = count + 1, capacity + steps + 2
    return count, capacity


@kernel
def group_chains(active: Annotated[Array, ACTIVE_CHAIN], method: Int8s) -> None:
    """Given active chains sorted by order and root, join those that iterate on one root into a job.

    Other jobs on that root each get a later `wave`, since they must start from the result.
    """
    shared, sharing, waves = -1, 0, 0
    for k in range(len(active)):
        chain = active[k]
        if k == 0 or chain.root != active[k - 1].root or chain.order != active[k - 1].order:
            shared, waves = -1, 0
        iterates = method[chain.row] < TWO_BONE or method[chain.row] == AUTO
        if iterates and shared >= 0 and sharing < MAX_TARGETS:
            chain.job, chain.wave, sharing = shared, active[shared].wave, sharing + 1
        else:
            chain.job, chain.wave, waves = k, waves, waves + 1
            if iterates:
                shared, sharing = k, 1


def in_waves(active: Array, method: Array) -> list[Array]:
    """No job of a wave moves the joints of another. A chain comes before those that hang from it."""
    active = active.take(np.lexsort((active["root"], active["order"])))
    group_chains(active, method)
    keys = np.stack([active[name] for name in ("job", "wave", "depth", "order")])
    ranking = np.lexsort(keys)
    keys, active = keys[1:, ranking], active.take(ranking)
    starts = [0, *(np.flatnonzero((keys[:, 1:] != keys[:, :-1]).any(axis=0)) + 1).tolist()]
    return [active[start:stop] for start, stop in zip(starts, [*starts[1:], len(active)], strict=True)]
