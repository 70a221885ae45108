"""Tells a stage of the rigid body step whether what the earlier stages left in the workspace still holds.

Users may switch any stage off, and their own systems may spawn or despawn between two stages.
"""

from ...components.physics.collider import Collider
from ...components.physics.joint import Joint
from ...components.physics.rigid_body import RigidBody
from ...components.physics.spring import Spring
from ...components.transform import Transform
from ...engine.ecs.world import World
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Stamp, Workspace


def stamp_of(world: World) -> Stamp:
    table = world.registry.table
    turnovers = [table(kind).turnover for kind in (Transform, RigidBody, Collider, Joint, Spring)]
    return Stamp(world.time, world.registry.rewrites, tuple(turnovers))


def in_this_step(world: World, stamp: Stamp | None) -> bool:
    return stamp is not None and stamp.time == world.time and stamp.rewrites == world.registry.rewrites


def current_step(world: World) -> tuple[Workspace, PhysicsState]:
    """The workspace is `busy` only if `prepare_bodies` has run in this step. It then agrees with the state."""
    work = world.cache(Workspace)
    work.busy = work.busy and in_this_step(world, work.prepared)
    return work, world.resource(PhysicsState)


def agrees_with_tables(world: World, work: Workspace) -> bool:
    """Whether there is work, and no body, collider, joint or spring has come or gone since it was prepared."""
    return work.busy and work.prepared == stamp_of(world)
