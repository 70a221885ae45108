"""Gathers the colliders of a world for its soft bodies."""

from typing import NamedTuple

import numpy as np

from ..components.collider import Collider, placed_shapes
from ..components.soft_body import SoftBody
from ..engine.arrays import Array
from ..engine.ecs.world import World
from ..engine.maths.vec import Vec3
from ..engine.physics.solids import Solids
from ..engine.physics.state import Workspace
from ..engine.soft.lattice import Lattice
from ..engine.soft.particles import CONTACT, Lanes
from ..engine.soft.surfaces import POSE, PROBE, ColliderPoses, find_contacts, track_poses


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
    # Room for a particle at rest to be set moving within the step.
    spare = 0.5 * lattice.spacing + 30 * dt * dt
    probe = np.array([(origin, body.thickness, body.friction, spare, dt, substeps)], PROBE)
    count, contacts = 2 * len(lattice), np.zeros(0, CONTACT)
    while count > len(contacts):
        contacts = work.array("soft_contacts", count, CONTACT)
        count = find_contacts(contacts, lanes, lattice.lane_of, probe, *obstacles)
    return contacts[:count]
