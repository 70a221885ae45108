"""Springs between rigid bodies, as three stages around the rigid body step."""

import warnings

import numpy as np

from ...components.physics.rigid_body import RigidBody
from ...components.physics.settings import Physics
from ...components.physics.spring import Spring
from ...components.transform import Transform, nodes_of
from ...engine.core.arrays import Array
from ...engine.core.errors import SimulationWarning
from ...engine.ecs.component import stored
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.maths import affine, portable
from ...engine.physics.soft import spring_solver
from ...engine.physics.soft.spring_contacts import PREDICTION, correct_constrained_velocities, record_predictions
from ...engine.physics.soft.spring_network import EDGE, NODE
from ...engine.physics.soft.spring_sleep import SleepColumns, update_sleep_timers, wake_changed
from ...engine.physics.soft.springs import ENDS, Springs, place_ends
from ...engine.physics.workspace import Workspace
from .step import agrees_with_tables, current_step, in_this_step, stamp_of


def measure_spring(world: World, entity: int, spring: Spring) -> None:
    """A new spring without a rest length is relaxed where it is."""
    if spring.rest_length is None and world.has(spring.a, Transform) and world.has(spring.b, Transform):
        first = affine.apply(world.get(spring.a, Transform).world_affine(), stored(spring, "offset_a"))
        second = affine.apply(world.get(spring.b, Transform).world_affine(), stored(spring, "offset_b"))
        spring.rest_length = float(portable.length(np.subtract(first, second)))
    # A copy of another spring has yet to wake its own bodies.
    spring.seen = Spring.seen.default


def release_spring(world: World, entity: int, spring: Spring) -> None:
    """Wake the bodies that a spring held."""
    for end in (spring.a, spring.b):
        _wake(world, end)


def read_springs(world: World) -> Springs:
    """The columns, with a copy of `end_slots` that is up to date. An end that is gone has the slot -1."""
    table = world.table(Spring)
    wanted, slots = np.stack([table.a, table.b], 1), table.end_slots.copy()
    stale = ((slots < 0) | (world.slots.entity[slots] != wanted)) & table.enabled[:, None]
    if stale.any():
        slots[stale] = [world.slots.of.get(entity, -1) for entity in wanted[stale].tolist()]
    return table.bundle(Springs)._replace(end_slots=slots)


@only_with(Spring)
def watch_springs(world: World, dt: float) -> None:
    """Find where each spring is attached, and wake the bodies of those that have changed."""
    if not world.count(Spring):
        return
    table, springs, placed = world.table(Spring), read_springs(world), _placed(world)
    if (rehung := springs.end_slots != table.end_slots).any():
        former = table.end_slots[rehung]
        for entity in world.slots.entity[former[former >= 0]].tolist():
            _wake(world, entity)
        table.end_slots[:], table.seen[rehung.any(axis=1)] = springs.end_slots, -1
    bodies = world.table(RigidBody)
    place_ends(placed, springs, nodes_of(world), bodies.row_of)
    springs.enabled[:] = placed["live"]
    wake_changed(placed, springs, bodies.bundle(SleepColumns))
    world.cache(Workspace).springs_placed = stamp_of(world)


@only_with(Spring)
def integrate_springs(world: World, dt: float) -> None:
    """Work out where the springs take their bodies in this step. Contacts and joints then act on top."""
    work, state = current_step(world)
    if not (count := world.count(Spring)) or not agrees_with_tables(world, work):
        return
    if work.springs_placed != work.prepared:
        if not in_this_step(world, work.springs_placed):
            return
        watch_springs(world, dt)
    bodies, physics, placed = state.bodies, world.resource(Physics), _placed(world)
    labels, unstable_rows = (
        work.array("spring_labels", count, np.int64),
        work.array("spring_unstable_rows", count, np.int64),
    )
    spring_solver.label_networks(placed, bodies, work.array("spring_island", len(bodies), np.int32), labels)
    states = work.array("spring_states", spring_solver.STATES * 2 * count, np.float64, 6)
    scratch = spring_solver.Scratch(
        work.array("spring_nodes", 2 * count, NODE),
        work.array("spring_edges", count, EDGE),
        states.reshape(spring_solver.STATES, -1, 6),
        np.full(len(bodies), -1),
    )
    table = world.table(Spring)
    settings = spring_solver.StepSettings(stored(physics, "integrator"), physics.spring_substeps, dt)
    work.predictions = work.array("spring_predictions", len(bodies), PREDICTION)
    record_predictions(work.predictions, bodies, dt, True)
    failures = spring_solver.integrate_networks(
        labels.argsort(kind="stable"), labels, placed, table.bundle(Springs), bodies, scratch, settings, unstable_rows
    )
    work.island_edges.append(placed["body"][placed["live"]])
    record_predictions(work.predictions, bodies, dt, False)
    for row in unstable_rows[:failures].tolist():
        warnings.warn(_blow_up(world, int(table.entity[row])), SimulationWarning, stacklevel=1)


@only_with(Spring)
def calm_springs(world: World, dt: float) -> None:
    """Stop what contacts have stopped. Let sprung bodies sleep once at rest, and never at a turning point."""
    work, state = current_step(world)
    if agrees_with_tables(world, work) and work.springs_placed == work.prepared:
        columns = world.table(RigidBody).bundle(SleepColumns)
        held = np.zeros(len(columns.velocity) + 1, np.bool_)
        if work.predictions is not None:
            correct_constrained_velocities(work.predictions, state.bodies, columns, state.substep, dt, held)
        update_sleep_timers(_placed(world), world.table(Spring).bundle(Springs), columns, held, dt)


def _placed(world: World) -> Array:
    return world.cache(Workspace).array("spring_ends", world.count(Spring), ENDS)


def _wake(world: World, entity: int) -> None:
    if world.has(entity, RigidBody):
        world.get(entity, RigidBody).wake()


def _blow_up(world: World, entity: int) -> str:
    spring, physics = world.get(entity, Spring), world.resource(Physics)
    if physics.spring_substeps or physics.integrator == "explicit_euler":
        cause = (
            f"{physics.integrator} gains energy at a stiffness of {spring.stiffness:g} and a damping of "
            f"{spring.damping:g} with spring_substeps={physics.spring_substeps}; the defaults are stable"
        )
    else:
        cause = f"its stiffness of {spring.stiffness:g} drove its ends past {spring_solver.RUNAWAY_SPEED:g} m/s"
    return (
        f"the Spring of entity {entity}, between entities {spring.a} and {spring.b}, became unstable: {cause}. "
        "It and the springs joined to it are disabled, and their bodies stopped"
    )
