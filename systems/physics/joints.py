"""Joints, on their way into a rigid body step."""

import numpy as np

from ...components.physics.joint import Joint
from ...components.physics.rigid_body import RigidBody, body_of
from ...engine.ecs.world import World
from ...engine.physics.dynamics.joint_constraints import Joints, SlotOwners, read_joints
from ...engine.physics.dynamics.joint_solver import LINK
from ...engine.physics.workspace import Workspace


def prepare_joints(world: World, work: Workspace) -> None:
    count = world.count(Joint)
    if not count and not len(work.joints) and not len(work.barred):
        return
    links, tied, keys = work.array("links", count, LINK), np.empty((count, 2), np.int64), np.empty(count, np.int64)
    owners = SlotOwners(world.slots.entity, world.table(RigidBody).row_of)
    count, barred = read_joints(links, tied, keys, world.table(Joint).bundle(Joints), work.columns, work.nodes, owners)
    work.joints, work.barred = links[:count], np.sort(keys[:barred])
    work.links.append(tied[:count])


def attach_joint(world: World, entity: int, joint: Joint) -> None:
    joint.attach(world)


def release_joint(world: World, entity: int, joint: Joint) -> None:
    """What a joint held up must not sleep on in mid-air."""
    for end in (joint.a, joint.b):
        if (body := body_of(world, end)) is not None:
            world.get(body, RigidBody).wake()
