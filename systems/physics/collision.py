"""The middle stages of a rigid body step: broad phase, narrow phase, island sleep and contact events."""

import numpy as np

from ...components.physics.events import ContactReports
from ...engine.core.arrays import Array
from ...engine.ecs.world import World
from ...engine.physics.collision import events, manifolds, mid_phase
from ...engine.physics.collision.box_contacts import collide_boxes
from ...engine.physics.collision.broad_phase import (
    FatBoxes,
    add_new_pairs,
    drop_separated_pairs,
    list_contacts,
    refit_boxes,
)
from ...engine.physics.collision.convex_contacts import collide_convex
from ...engine.physics.collision.grid import fill_grid
from ...engine.physics.collision.speculative import predict_motion
from ...engine.physics.collision.sphere_contacts import collide_spheres
from ...engine.physics.dynamics import islands
from ...engine.physics.dynamics.joint_constraints import filter_jointed_pairs
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Workspace
from .step import agrees_with_tables, current_step

MAX_PAIRS = 8_000_000


def broad_phase(world: World, dt: float) -> None:
    """Keep the list of shapes that are near enough to touch in this step."""
    work, state = current_step(world)
    if work.busy and len(state.shapes):
        predict_motion(state.shapes, state.bodies, dt)
        emit_reports(world, update_pairs(work, state))
    if work.busy:
        state.pairs_outdated = False


def update_pairs(work: Workspace, state: PhysicsState) -> Array | None:
    """Returns reports of any contacts that end because their pair was dropped."""
    shapes, count = state.shapes, len(state.shapes)
    former, refitted = work.array("former", count, np.float32, 6), work.array("refitted", count, np.bool_)
    boxes = FatBoxes(state.boxes, former, refitted)
    if not refit_boxes(shapes, boxes):
        return None
    ended = state.cut_pairs(*drop_separated_pairs(state.pair_buffer, state.pair_count, shapes, boxes))
    if work.shape_summary.meshes:
        state.pair_count = mid_phase.drop_separated_triangles(
            state.pair_buffer, state.pair_count, shapes, boxes, work.solids
        )
    grid, found = work.grid(count), work.array("found", count + 1, np.int64)
    fill_grid(grid, state.boxes)
    while True:
        total = add_new_pairs(state.pair_buffer, state.pair_count, shapes, boxes, grid, found)
        if work.shape_summary.meshes and total < len(state.pair_buffer.pairs):
            total = mid_phase.add_near_triangles(state.pair_buffer, total, state.pair_count, shapes, boxes, work.solids)
        if total < len(state.pair_buffer.pairs):
            state.pair_count = total
            return ended
        if total > MAX_PAIRS:
            state.pair_count = 0
            raise ValueError(
                f"{total:,} pairs of colliders overlap, and the limit is {MAX_PAIRS:,}; spread the bodies out"
            )
        state.grow_pair_buffer(total)


def narrow_phase(world: World, dt: float) -> None:
    """Find the contact points of the pairs that have moved."""
    work, state = current_step(world)
    if work.busy and not state.pairs_outdated:
        find_contacts(work, state)


def find_contacts(work: Workspace, state: PhysicsState) -> None:
    near, shapes = state.pairs, state.shapes
    indices = work.array("contacts", len(near) + 1, np.int32)
    count, methods = manifolds.list_stale(near, shapes, indices)
    if len(work.no_collide_keys):
        count = filter_jointed_pairs(near, shapes, work.no_collide_keys, indices[:count])
    if methods & manifolds.SPHERES:
        collide_spheres(indices[:count], state.pair_buffer, shapes, work.faces.found)
    if methods & manifolds.BOXES:
        collide_boxes(indices[:count], state.pair_buffer, shapes, work.faces)
    if methods & manifolds.OTHERS:
        collide_convex(indices[:count], state.pair_buffer, shapes, work.solids, work.faces, work.cores)
    work.contacts = indices[: list_contacts(near, indices)]


def sleep_islands(world: World, dt: float) -> None:
    """Put groups of touching bodies to sleep when they are still, and wake them when they are not."""
    work, state = current_step(world)
    if not agrees_with_tables(world, work):
        return
    island = work.array("island", len(state.bodies), np.int64)
    if islands.count_sleep_candidates(state.shapes, work.columns, island):
        islands.join_touching(island, work.contacts, state.pair_buffer.pairs, state.bodies)
        for edges in work.island_edges:
            islands.join_edges(island, edges, state.bodies)
        islands.update_sleep(island, work.array("moving", len(island), np.bool_), state.bodies, work.columns)


def report_collisions(world: World, dt: float) -> None:
    """Emit an event for each collision or trigger that began or ended in this step."""
    work, state = current_step(world)
    meshes = len(state.on_meshes) > 0 or (work.busy and work.shape_summary.meshes)
    if not work.busy and not (meshes and len(state.bodies) == 1):
        return
    space = work.array("reports", state.pair_count, events.REPORT)
    found = space[: events.report_changes(state.pair_list(), state.shapes, state.bodies, space, meshes)]
    if meshes:
        found, state.on_meshes = events.merge_triangles(found, state.on_meshes)
    emit_reports(world, found)


def emit_reports(world: World, found: Array | None) -> None:
    if found is not None and len(found):
        world.emit(ContactReports(found.copy()))
