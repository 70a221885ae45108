"""Gathers the colliders of a world for its soft bodies, and pushes their rigid bodies in return."""

from typing import NamedTuple

import numpy as np

from ...components.physics.collider import Collider, placed_shapes
from ...components.physics.rigid_body import RigidBody
from ...components.physics.soft_body import SoftBody
from ...components.transform import nodes_of
from ...engine.core.arrays import Array
from ...engine.ecs.world import World
from ...engine.maths.vec import Vec3
from ...engine.physics.collision.solids import Solids
from ...engine.physics.dynamics.bodies import RigidBodies, write_poses
from ...engine.physics.soft.contacts import POSE, PROBE, ColliderPoses, find_contacts, track_poses
from ...engine.physics.soft.lattice import Lattice
from ...engine.physics.soft.lattice_solver import CONTACT, COUPLED_BODY, Lanes
from ...engine.physics.soft.rigid_coupling import list_coupled_bodies, push_coupled_bodies
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Workspace


class Obstacles(NamedTuple):
    shapes: Array
    before: Array
    """The pose of each shape a step ago."""
    solids: Solids


def track_obstacles(world: World, dt: float, needed: bool) -> Obstacles | None:
    """A collider's motion is the change in its pose, so an animated Transform counts as a kinematic body does."""
    if not needed or not world.count(Collider):
        if world.has_resource(ColliderPoses):
            world.remove_resource(ColliderPoses)
        return None
    known = world.resource(ColliderPoses) if world.has_resource(ColliderPoses) else world.add_resource(ColliderPoses())
    shapes, solids = placed_shapes(world)
    # With the rigid systems switched off, or run before a spawn, no collider counts as a body's.
    state, entities = world.resource(PhysicsState), world.table(Collider).entity.tobytes()
    if state.shape_entities == entities and len(state.bodies) == world.count(RigidBody) + 1:
        shapes["body"] = state.shapes["body"]
    before, now = np.zeros(len(shapes), POSE), np.zeros(len(shapes), POSE)
    track_poses(shapes, known.poses, before, now, dt)
    known.poses = now
    return Obstacles(shapes, before, solids)


def contacts_of(
    work: Workspace,
    body: SoftBody,
    lattice: Lattice,
    lanes: Lanes,
    obstacles: Obstacles | None,
    origin: Vec3,
    dt: float,
    substeps: int,
) -> Array:
    if obstacles is None:
        return np.zeros(0, CONTACT)
    # A margin, since a particle at rest may be set moving within the step.
    spare = 0.5 * lattice.spacing + 30 * dt * dt
    probe = np.array([(origin, body.thickness, body.friction, spare, dt, substeps)], PROBE)
    count, contacts = 2 * len(lattice), np.zeros(0, CONTACT)
    while count > len(contacts):
        contacts = work.array("soft_contacts", count, CONTACT)
        count = find_contacts(contacts, lanes, lattice.lane_of, probe, *obstacles)
    return contacts[:count]


def coupled_bodies_of(world: World, contacts: Array, obstacles: Obstacles | None, mass: float) -> tuple[Array, Array]:
    """The rigid bodies that the contacts may push, after one that stands for all else, and their numbers."""
    if obstacles is None or not len(contacts) or not obstacles.shapes["body"].any():
        return np.zeros(1, COUPLED_BODY), np.zeros(1, np.int64)
    bodies = world.resource(PhysicsState).bodies
    coupled_bodies, (body_of, coupled_of) = np.zeros(len(bodies), COUPLED_BODY), np.zeros((2, len(bodies)), np.int64)
    return coupled_bodies[: list_coupled_bodies(contacts, bodies, mass, coupled_bodies, body_of, coupled_of)], body_of


def push_back(world: World, coupled_bodies: Array, body_of: Array, mass: float, h: float, moving: bool) -> None:
    """Hand the reactions to the rigid bodies. The next step then finds their colliders where they were left."""
    if not coupled_bodies["pushed"][1:].any():
        return
    bodies, columns = world.resource(PhysicsState).bodies, world.table(RigidBody).bundle(RigidBodies)
    push_coupled_bodies(coupled_bodies, body_of, bodies, columns, mass, h, moving)
    if coupled_bodies["mass_ratio"].any():
        write_poses(bodies, columns.slot, nodes_of(world))
        shapes, poses = placed_shapes(world)[0], world.resource(ColliderPoses).poses
        poses["position"], poses["rotation"] = shapes["position"], shapes["rotation"]
