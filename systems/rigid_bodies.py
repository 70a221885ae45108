"""Rigid body physics, as the stages of one fixed step."""

import numpy as np

from ..components.collider import Collider
from ..components.environment import Physics
from ..components.rigid_body import RigidBody
from ..components.transform import nodes_of
from ..engine import checks
from ..engine.ecs.world import World
from ..engine.physics import blocks, bodies, contact_solver, islands, motion, pairs
from ..engine.physics.grid import fill_grid
from ..engine.physics.impacts import resolve_impacts
from ..engine.physics.mass import distribute_mass
from ..engine.physics.shapes import Colliders, place_shapes
from ..engine.physics.sphere_contacts import collide_spheres
from ..engine.physics.state import PhysicsState, Workspace, room_for_pairs

CONTACT_DAMPING_RATIO = 10.0
MAX_PUSH_SPEED = 2.0
"""Overlapping bodies part no faster than this, in m/s."""


def prepare_bodies(world: World, dt: float) -> None:
    """Read bodies and colliders, and find what is awake or has changed."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    work.busy, work.links = False, []
    if not world.count(RigidBody) and len(state.bodies) == 1:
        return
    table, nodes = world.table(RigidBody), nodes_of(world)
    columns, colliders = table.bundle(bodies.RigidBodies), world.table(Collider).bundle(Colliders)
    state.follow(columns.entity, colliders.entity)
    gravity = checks.vector("gravity", world.resource(Physics)._load("gravity"))
    if gravity != state.gravity:
        state.gravity, columns.sleeping[:], columns.still_for[:] = gravity, False, 0

    awake = bodies.read_bodies(state.bodies, columns, nodes)
    work.busy = bool(place_shapes(state.shapes, colliders, nodes, table.row_of, state.bodies) or awake)
    if work.busy:
        distribute_mass(state.bodies, state.shapes)
        bodies.accelerate_bodies(state.bodies, columns, gravity, dt)


def broad_phase(world: World, dt: float) -> None:
    """Keep the list of shapes that are near enough to touch in this step."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    shapes, boxes, count = state.shapes, state.boxes, len(state.shapes)
    if not work.busy or not count:
        return
    former, refitted = work.array("former", count, np.float32, 6), work.array("refitted", count, np.bool_)
    bodies.predict_motion(shapes, state.bodies, dt)
    if not pairs.refit_boxes(shapes, boxes, former, refitted):
        return
    kept = pairs.drop_parted_pairs(state.pairs, shapes, boxes, refitted)
    grid, found = work.grid(count), work.array("found", count + 1, np.int32)
    fill_grid(grid, boxes)
    while True:
        total = pairs.add_new_pairs(state.pair_space, kept, shapes, boxes, former, refitted, grid, found)
        if total <= len(state.pair_space):
            break
        room_for_pairs(state, total)
    state.pair_count = total


def narrow_phase(world: World, dt: float) -> None:
    """Find the contact points of each pair."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    if work.busy:
        collide_spheres(state.pairs, state.shapes)
        contacts = work.array("contacts", state.pair_count + 1, np.int32)
        work.contacts = contacts[: pairs.list_contacts(state.pairs, contacts)]


def sleep_islands(world: World, dt: float) -> None:
    """Put groups of touching bodies to sleep when they are still, and wake them when they are not."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    if not work.busy:
        return
    columns, count = world.table(RigidBody).bundle(bodies.RigidBodies), len(state.bodies)
    island = work.array("island", count, np.int32)
    if islands.find_drowsy(state.shapes, columns, island):
        islands.join_touching(island, work.contacts, state.pairs, state.shapes)
        for links in work.links:
            islands.join_linked(island, links, state.bodies)
    islands.settle_islands(island, work.array("restless", count, np.bool_), state.bodies, columns)


def solve_bodies(world: World, dt: float) -> None:
    """Bounce, solve the contacts in substeps, and move the bodies."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    if not work.busy:
        return
    columns, count = world.table(RigidBody).bundle(bodies.RigidBodies), len(state.bodies)
    substeps = world.resource(Physics).substeps
    h = dt / substeps
    if world.table(Collider).restitution.any():
        struck_in = work.array("struck_in", count, np.int32)
        resolve_impacts(work.contacts, state.pairs, state.shapes, state.bodies, struck_in, dt, h)

    motions, scratch = (
        work.array("motions", count, motion.MOTION),
        work.array("lanes", 1, contact_solver.GATHERED),
    )
    motion.begin_motion(motions, state.bodies, h)
    layout = _lay_out_contacts(work, state, motions)
    # A spring that is stiffer than a quarter of the substep rate would ring.
    soft = contact_solver.softness(0.25 / h, CONTACT_DAMPING_RATIO, h, MAX_PUSH_SPEED)
    contact_solver.warm_start(layout, motions, scratch)
    for substep in range(substeps):
        if substep:
            motion.repeat_substep(motions)
        contact_solver.push_apart(layout, motions, scratch, soft)
        motion.integrate_positions(motions, h)
        contact_solver.relax(layout, motions, scratch, soft)
    blocks.keep_impulses(layout, state.pairs, motions)
    motion.end_motion(motions, state.bodies, columns, dt)
    bodies.write_poses(state.bodies, columns.slot, nodes_of(world))


def _lay_out_contacts(work: Workspace, state: PhysicsState, motions: np.ndarray) -> blocks.Blocks:
    contacts = work.contacts
    keys = work.array("keys", len(contacts), np.int32)
    key_count = blocks.color_contacts(contacts, state.pairs, state.shapes, state.bodies, motions, keys)
    order = work.array("order", len(contacts) + key_count * blocks.LANES, np.int32)
    count = blocks.assign_lanes(contacts, keys, work.array("starts", key_count, np.int32), order)
    layout = blocks.Blocks(
        work.array("blocks", count, blocks.BLOCK), work.array("points", count, blocks.POINT, pairs.MAX_POINTS)
    )
    blocks.fill_blocks(layout, order, state.pairs, state.shapes, state.bodies, motions)
    return layout
