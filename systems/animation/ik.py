"""Inverse kinematics, on top of the pose that clips and users have given the joints."""

from dataclasses import dataclass

import numpy as np

from ...components.animation.ik import IKChain, IKLimit
from ...components.transform import nodes_of
from ...engine.animation.ik.chains import (
    ACTIVE_CHAIN,
    ENTITY,
    GONE,
    MAX_BONES,
    POLE,
    SLOT,
    TARGET,
    Chains,
    find_roots,
    in_waves,
)
from ...engine.animation.ik.jobs import JOB
from ...engine.animation.ik.rig import GOAL, NODE
from ...engine.animation.ik.scene_joints import (
    ENTRY,
    Limits,
    Work,
    read_goals,
    read_joints,
    read_limits,
    restore_rotations,
    write_joints,
)
from ...engine.animation.ik.solver import solve
from ...engine.core.arrays import Array
from ...engine.ecs.world import World


@dataclass
class IKLog:
    """A resource: the joints that the latest frame turned, and what they were before."""

    entries: Array


def solve_chains(world: World, dt: float) -> None:
    """Give the joints their own pose back, and turn them from there towards their targets."""
    if not world.count(IKChain) and not world.has_resource(IKLog):
        return
    scene, entity_in = nodes_of(world), world.slots.entity
    last_log = world.remove_resource(IKLog).entries if world.has_resource(IKLog) else np.zeros(0, ENTRY)
    restore_rotations(last_log, scene, entity_in)

    chains, limits = world.table(IKChain).bundle(Chains), world.table(IKLimit)
    _look_up_entities(world, chains)
    active = np.zeros(len(chains.slot), ACTIVE_CHAIN)
    count, capacity = find_roots(chains, scene, active)
    if not count:
        return
    scratch = np.empty(len(entity_in), np.int64), np.empty(MAX_BONES + 1, np.int64)
    work = Work(
        np.zeros(count, JOB), np.zeros(capacity, NODE), np.zeros(count, GOAL), np.zeros(capacity, ENTRY), *scratch
    )
    start = 0
    for wave in in_waves(active[:count], chains.method):
        job_count, end = read_joints(wave, chains, scene, entity_in, work, start)
        jobs = work.jobs[:job_count]
        read_limits(work.nodes[start:end], work.log[start:end], limits.bundle(Limits), limits.row_of)
        read_goals(jobs, wave, chains, scene, work, last_log)
        solve(jobs, work.nodes, work.goals)
        write_joints(jobs, scene, work.nodes, work.log)
        start = end
    world.add_resource(IKLog(work.log[:start]))


def _look_up_entities(world: World, chains: Chains) -> None:
    """Find the slots of the targets and poles that are entities. Only a change costs any Python."""
    for places, marks in ((chains.target, chains.marks[:, TARGET]), (chains.pole, chains.marks[:, POLE])):
        wanted = np.where(np.isnan(places[:, 1]), np.fmax(places[:, 0], 0), 0)
        known, slots = marks[:, ENTITY], marks[:, SLOT]
        holders = world.slots.entity.take(slots, mode="clip")
        for row in np.flatnonzero((known != wanted) | ((slots != GONE) & (holders != wanted))).tolist():
            entity = int(min(wanted[row], 2**53))
            marks[row] = entity, world.slots.of.get(entity, GONE)
