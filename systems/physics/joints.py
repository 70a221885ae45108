"""Prepares the joint constraints of a rigid body step, and wakes the bodies of a joint that is removed."""

import numpy as np

from ...components.physics.joint import Joint
from ...components.physics.rigid_body import RigidBody, body_of
from ...engine.ecs.world import World
from ...engine.physics.dynamics.joint_constraints import Joints, SlotOwners, read_joints
from ...engine.physics.dynamics.joint_solver import JOINT_CONSTRAINT
from ...engine.physics.workspace import Workspace


def prepare_joints(world: World, work: Workspace) -> None:
    count = world.count(Joint)
    if not count:
        return
    constraints, edges, keys = (
        work.array("joint_constraints", count, JOINT_CONSTRAINT),
        np.empty((count, 2), np.int64),
        np.empty(count, np.int64),
    )
    owners = SlotOwners(world.slots.entity, world.table(RigidBody).row_of)
    count, key_count = read_joints(
        constraints, edges, keys, world.table(Joint).bundle(Joints), work.columns, work.nodes, owners
    )
    work.joint_constraints, work.no_collide_keys = constraints[:count], np.sort(keys[:key_count])
    work.island_edges.append(edges[:count])


def attach_joint(world: World, entity: int, joint: Joint) -> None:
    joint.attach(world)


def release_joint(world: World, entity: int, joint: Joint) -> None:
    """What a joint held up must not sleep on in mid-air."""
    for end in (joint.a, joint.b):
        if (body := body_of(world, end)) is not None:
            world.get(body, RigidBody).wake()
