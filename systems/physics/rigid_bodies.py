"""The first and the last stages of a rigid body step: reading the bodies, and moving them."""

import warnings

import numpy as np

from ...components.physics.collider import Collider
from ...components.physics.joint import Joint
from ...components.physics.rigid_body import RigidBody
from ...components.physics.settings import Physics
from ...components.transform import Transform, nodes_of
from ...engine.core.arrays import Array
from ...engine.core.errors import SimulationWarning
from ...engine.ecs.change_detector import ChangeDetector
from ...engine.ecs.component import stored
from ...engine.ecs.world import World
from ...engine.physics.collision.broad_phase import MAX_POINTS
from ...engine.physics.collision.grid import fill_grid
from ...engine.physics.collision.shapes import Colliders, ShapeSummary, place_shapes
from ...engine.physics.collision.solids import SolidLibrary
from ...engine.physics.dynamics import bodies, contact_blocks, contact_solver, joint_solver, motion
from ...engine.physics.dynamics.acceleration import accelerate_bodies
from ...engine.physics.dynamics.bodies import write_poses
from ...engine.physics.dynamics.contact_solver import PUSH, RELAX, RELAX_EMERGING
from ...engine.physics.dynamics.continuous_collision import solve_continuous
from ...engine.physics.dynamics.joint_constraints import Joints, begin_joints, end_joints
from ...engine.physics.dynamics.mass import distribute_mass, greatest_mass_ratio
from ...engine.physics.dynamics.restitution import apply_restitution
from ...engine.physics.dynamics.tuning import Tuning, tuning_for
from ...engine.physics.soft.spring_contacts import shift_motions
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Workspace
from .collision import broad_phase, emit_reports, narrow_phase, sleep_islands
from .joints import prepare_joints
from .springs import integrate_springs, watch_springs
from .step import agrees_with_tables, current_step, stamp_of

JOINT_SWEEPS = 2
EXTRA_RELAXES = 4
"""For bodies that are coming out of each other, so that they keep none of the speed of being pushed."""
WATCHED_PER_COLLIDER = 4
"""While all sleeps, comparing the tables with a copy is quicker than reading the bodies, up to this many transforms."""
UNREAD_ASLEEP = ("still_for", "last_shift", "last_turn")
"""Book-keeping that no step reads while all sleeps, so the copy leaves it out."""


def prepare_bodies(world: World, dt: float) -> None:
    """Read bodies, joints and colliders, and find what is awake or has changed."""
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    work.clear()
    if state.pairs_outdated:
        emit_reports(world, state.forget_pairs())
    if len(state.bodies) == 1 and not world.count(RigidBody):
        return
    gravity, at_rest = stored(world.resource(Physics), "gravity"), world.cache(ChangeDetector)
    if gravity == state.gravity and at_rest.unchanged(world.slots):
        return
    table, collider_table, library = world.table(RigidBody), world.table(Collider), world.cache(SolidLibrary)
    columns, colliders = table.bundle(bodies.RigidBodies), collider_table.bundle(Colliders)
    work.columns, work.nodes = columns, nodes_of(world)
    emit_reports(world, state.follow(columns.entity, colliders.entity))
    if gravity != state.gravity:
        state.gravity, columns.sleeping[:], columns.still_for[:] = gravity, False, 0
    prepare_joints(world, work)

    awake, frozen = bodies.read_bodies(state.bodies, columns, work.nodes)
    while True:
        work.solids = library.solids
        found = place_shapes(state.shapes, colliders, work.nodes, table.row_of, state.bodies, work.solids.index)
        work.shape_summary = ShapeSummary(*found)
        if not work.shape_summary.unknown_solids:
            break
        library.include(collider_table.solid)
    work.busy = bool(work.shape_summary.changes or awake)
    if work.busy:
        work.prepared = stamp_of(world)
        distribute_mass(state.bodies, state.shapes, work.solids.index)
        if accelerate_bodies(state.bodies, columns, gravity, dt):
            prepare_bodies(world, dt)
            frozen = True
        state.pairs_outdated = work.busy
    elif len(work.nodes.position) <= WATCHED_PER_COLLIDER * len(collider_table):
        tables = world.table(Transform, packed=False), table, collider_table, world.table(Joint)
        at_rest.remember(tables, world.slots, ignored=UNREAD_ASLEEP)
    if frozen:
        _warn_of_frozen(state, columns)


def solve_bodies(world: World, dt: float) -> None:
    """Bounce, solve the joints and contacts in substeps, and move the bodies."""
    work, state = current_step(world)
    if work.busy and not agrees_with_tables(world, work):
        # A system in between has spawned or despawned something, so the stages before are out of date.
        for stage in (watch_springs, prepare_bodies, integrate_springs, broad_phase, narrow_phase, sleep_islands):
            if any(system.source is stage and system.enabled for system in world.systems.stage("fixed")):
                stage(world, dt)
    if not agrees_with_tables(world, work):
        return
    mass_ratio = greatest_mass_ratio(state.bodies, work.contacts, state.pair_buffer.pairs, work.joint_constraints)
    tuning, count = tuning_for(dt, world.resource(Physics).substeps, mass_ratio), len(state.bodies)
    if work.shape_summary.has_restitution:
        last_hit_sweep = work.array("last_hit_sweep", count, np.int32)
        apply_restitution(work.contacts, state.pair_buffer, state.shapes, state.bodies, last_hit_sweep, dt, tuning.h)

    motions = work.array("motions", count + 1, motion.MOTION)
    _run_substeps(world, motions, tuning)
    deflected, frozen = motion.end_motion(motions, state.bodies, work.columns, dt)
    if deflected:
        grid, found = work.grid(len(state.shapes)), work.array("found", len(state.shapes) + 1, np.int64)
        fill_grid(grid, state.boxes)
        solve_continuous(state.bodies, state.shapes, work.columns, work.solids, grid, found, np.zeros(6, np.float32))
    write_poses(state.bodies, work.columns.slot, nodes_of(world))
    if frozen:
        _warn_of_frozen(state, work.columns)


def _run_substeps(world: World, motions: Array, tuning: Tuning) -> None:
    work, state = world.cache(Workspace), world.resource(PhysicsState)
    roles, scratch = work.array("roles", len(state.bodies), np.int8), work.array("lanes", 1, contact_solver.GATHERED)
    substeps, h, contact_spring, joint_spring = tuning
    ratio, state.substep = h / state.substep, h

    motion.begin_motion(motions, roles, state.bodies, h)
    if work.predictions is not None:
        shift_motions(motions, work.predictions, state.bodies, -h / 2)
    (layout, emerging), constraints = _lay_out_contacts(work, state, motions, roles), work.joint_constraints
    contact_solver.warm_start(layout, motions, scratch, ratio)
    if len(constraints):
        constraints = constraints[: begin_joints(constraints, world.table(Joint).bundle(Joints), state.bodies, ratio)]
        joint_solver.linearize_joints(constraints, motions)
    for substep in range(substeps):
        if substep:
            motion.repeat_substep(motions)
        if len(constraints):
            joint_solver.warm_start_joints(constraints, motions, h)
            joint_solver.solve_joints(constraints, motions, joint_spring, True, JOINT_SWEEPS)
        contact_solver.solve_contacts(layout, motions, scratch, contact_spring, PUSH)
        motion.integrate_positions(motions, h)
        if len(constraints):
            joint_solver.linearize_joints(constraints, motions)
        for stage in [RELAX_EMERGING] * (EXTRA_RELAXES * emerging) + [RELAX]:
            if len(constraints):
                joint_solver.solve_joints(constraints, motions, joint_spring, False, JOINT_SWEEPS)
            contact_solver.solve_contacts(layout, motions, scratch, contact_spring, stage)
    contact_solver.store_impulses(layout, motions, scratch, state.pair_buffer.manifolds)
    if work.predictions is not None:
        shift_motions(motions, work.predictions, state.bodies, h / 2)
    if len(constraints):
        end_joints(constraints, world.table(Joint).bundle(Joints))


def _lay_out_contacts(
    work: Workspace, state: PhysicsState, motions: Array, roles: Array
) -> tuple[contact_blocks.Blocks, bool]:
    contacts = work.contacts
    keys = work.array("keys", len(contacts), np.int32)
    coloring = contact_blocks.Coloring(roles, work.array("taken", len(roles), np.int64), keys)
    key_count = contact_blocks.color_contacts(contacts, state.pair_buffer.pairs, coloring)
    order = work.array("order", len(contacts) + key_count * contact_blocks.LANES, np.int32)
    count = contact_blocks.assign_lanes(contacts, keys, work.array("starts", key_count, np.int32), order)
    points = work.array("points", MAX_POINTS * count, contact_blocks.POINT).reshape(MAX_POINTS, count)
    layout = contact_blocks.Blocks(work.array("blocks", count, contact_blocks.BLOCK), points)
    return layout, contact_blocks.fill_blocks(layout, order, state.pair_buffer, motions)


def _warn_of_frozen(state: PhysicsState, columns: bodies.RigidBodies) -> None:
    """One warning covers the bodies of one step, since a blow-up takes its neighbours with it."""
    faults = state.bodies["fault"][1:]
    rows = np.flatnonzero(faults)
    if len(rows):
        cause, others = bodies.FAULTS[faults[rows[0]]], f" (and {len(rows) - 1} more)" * (len(rows) > 1)
        faults[:], columns.velocity[rows], columns.angular_velocity[rows] = 0, 0, 0
        message = f"entity {columns.entity[rows[0]]}{others} is unstable: {cause}"
        warnings.warn(f"{message}; it is frozen until RigidBody.frozen is cleared", SimulationWarning, stacklevel=1)
