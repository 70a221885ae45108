"""Cloth, ropes and jelly. They move after the rigid bodies, and meet colliders where those have gone."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...components.physics.settings import Physics
from ...components.physics.soft_body import IN_PLACE, MAX_SUBSTEPS, Particles, SoftBody
from ...components.physics.soft_shapes import SOFT_BODIES
from ...components.transform import Transform
from ...engine.core.arrays import Array, read_only
from ...engine.core.errors import SimulationWarning
from ...engine.ecs.component import store, stored
from ...engine.ecs.world import World
from ...engine.maths import elementary, portable
from ...engine.physics.soft.lattice_mesh import skin_of
from ...engine.physics.soft.lattice_solver import (
    GRIP,
    Lanes,
    Links,
    ParticleConstraints,
    empty_lanes,
    fill_lanes,
    run_substeps,
)
from ...engine.physics.soft.self_collision import find_neighbours
from ...engine.physics.workspace import Workspace
from .soft_contacts import Obstacles, contacts_of, coupled_bodies_of, push_back, track_obstacles

RESTING_SPEED = 0.05
RUNAWAY_SPEED = 1e4
"""A body whose particles move faster than this, in m/s, has become unstable."""
GRIP_RATE, GRIP_ACCELERATION = 25.0, 60.0
"""A grip closes its gap at this rate in 1/s, with no more force than gives the whole body this acceleration."""
CLEARANCE = 0.9
"""Self-collision keeps particles this many spacings apart. At under 0.71, one could slip through a cell."""


def soft_bodies(world: World) -> Iterator[SoftBody]:
    for kind in SOFT_BODIES:
        if world.count(kind):
            yield from (body for _, (body,) in world.query(kind))


def move_soft_bodies(world: World, dt: float) -> None:
    """Step each soft body. One that blows up is frozen as it was before the step."""
    bodies = [body for body in soft_bodies(world) if body.enabled]
    obstacles = track_obstacles(world, dt, needed=bool(bodies))
    for body in bodies:
        before = body.current()
        substeps = body.substeps or _enough_substeps(body, before, dt)
        with np.errstate(all="ignore"):
            after = _stepped(world, body, before, obstacles, dt, substeps)
        if after is not None:
            store(body, particles=after)
        else:
            store(
                body, particles=replace(before, velocities=read_only(0 * before.velocities), previous=before.positions)
            )
            body.enabled = False
            warnings.warn(_blow_up(body, before, dt, substeps), SimulationWarning, stacklevel=1)


def _stable_substeps(body: SoftBody, particles: Particles, dt: float) -> int:
    """h < 2/ω, where ω² is at most twice the stiffness that meets at a particle, over its mass."""
    lattice = particles.lattice
    omega = math.sqrt(2 * float(portable.matmul(body.stiffnesses, lattice.link_counts)) * len(lattice) / body.mass)
    return 1 + int(dt * omega / 1.8)


def _enough_substeps(body: SoftBody, particles: Particles, dt: float) -> int:
    if body.solver == "springs":
        return min(max(_stable_substeps(body, particles, dt), 8), MAX_SUBSTEPS)
    # One XPBD pass gives like a spring of m/h², so n hanging particles stretch by about n g h² / spacing.
    lattice = particles.lattice
    h = math.sqrt(0.012 * lattice.spacing / (9.81 * max(lattice.shape)))
    return min(max(math.ceil(dt / h), 8), 128)


def _stepped(
    world: World, body: SoftBody, before: Particles, obstacles: Obstacles | None, dt: float, substeps: int
) -> Particles | None:
    work, lattice, h = world.cache(Workspace), before.lattice, dt / substeps
    origin, loss = tuple(before.positions[len(lattice) // 2].tolist()), -elementary.expm1(-body.drag * h)
    lanes = _lanes(world, body, before, origin, loss, dt, h)
    mass = body.mass / len(lattice)
    compliance = np.array([max(mass / (k * h * h), 1e-9) if k else 0.0 for k in body.stiffnesses])
    links = Links(lattice.runs, lattice.rests, compliance, body.damping / h, float(body.solver == "xpbd"))

    holds = body.holds
    grips = np.zeros(len(holds.gripped), GRIP)
    grips["lane"], grips["target"] = lattice.lane_of[holds.gripped], holds.offsets + holds.target - origin
    contacts = contacts_of(work, body, lattice, lanes, obstacles, origin, dt, substeps)
    coupled_bodies, body_of = coupled_bodies_of(world, contacts, obstacles, mass)
    constraints = ParticleConstraints(
        contacts,
        coupled_bodies,
        np.zeros((0, 2), np.int32),
        CLEARANCE * lattice.spacing,
        grips,
        -elementary.expm1(-GRIP_RATE * h),
        GRIP_ACCELERATION * h * h * len(lattice) / max(len(grips), 1),
    )
    if body.self_collision:
        _run_colliding(work, before, lanes, links, constraints, loss, substeps)
    else:
        run_substeps(lanes, links, constraints, loss, substeps)

    positions, velocities = np.empty((len(lattice), 3)), np.empty((len(lattice), 3))
    if not (speed := empty_lanes(lanes, lattice.lane_of, positions, velocities, origin, h)) < RUNAWAY_SPEED:
        return None
    push_back(world, coupled_bodies, body_of, mass, h, speed > RESTING_SPEED)
    return Particles(lattice, read_only(positions), read_only(velocities), before.positions)


def _lanes(world: World, body: SoftBody, particles: Particles, origin: Any, loss: float, dt: float, h: float) -> Lanes:
    lattice, wind = particles.lattice, np.array(stored(body, "wind"))
    rows = world.cache(Workspace).array("soft_lanes", 10 * lattice.lane_count, np.float32).reshape(10, -1)
    rows[:] = 0
    lanes = Lanes(rows[:3], rows[3:6], rows[6:9], rows[9])
    # v′ = g + drag (wind − v), solved exactly over a substep.
    push = (np.array(stored(world.resource(Physics), "gravity")) * (loss / body.drag if loss else h) + wind * loss) * h
    fill_lanes(lanes, lattice.lane_of, particles.positions, particles.velocities, origin, tuple(push.tolist()), h)
    if wind.any():
        flow, dt_per_mass = wind - particles.velocities, dt * len(lattice) / body.mass
        kicks = skin_of(lattice).wind_kicks(particles.positions, flow, body.thickness, dt_per_mass)
        lanes.push[:, lattice.lane_of] = (push + kicks * (h * h / dt)).T
    if len(body.holds.pins):
        pinned, targets = _pin_targets(world, body, particles.positions)
        lanes.mobility[lattice.lane_of[pinned]] = 0
        lanes.stride[:, lattice.lane_of[pinned]] = (targets - particles.positions[pinned]).T * (h / dt)
    return lanes


def _pin_targets(world: World, body: SoftBody, positions: Array) -> tuple[Array, Array]:
    """The pinned particles, and where they end this step. Pins on an entity that is gone come loose."""
    pins = body.holds.pins
    targets = np.where(pins["entity"][:, None] == IN_PLACE, positions[pins["particle"]], pins["point"])
    for entity in {entity for entity in pins["entity"].tolist() if entity >= 0}:
        its = pins["entity"] == entity
        if not world.has(entity, Transform):
            body.unpin(pins["particle"][its])
            return _pin_targets(world, body, positions)
        linear, origin = world.get(entity, Transform).world_affine()
        targets[its] = portable.matmul(targets[its], np.array(linear).T) + origin
    return pins["particle"], targets


def _run_colliding(
    work: Workspace,
    particles: Particles,
    lanes: Lanes,
    links: Links,
    constraints: ParticleConstraints,
    loss: float,
    substeps: int,
) -> None:
    """Look for neighbours again whenever two particles could have closed the margin of the search."""
    lattice, count = particles.lattice, len(particles.lattice)
    heads = work.array("soft_heads", 2 << count.bit_length(), np.int32)
    chain = work.array("soft_chain", count, np.int32)
    pairs, margin = work.array("soft_pairs", 48 * count, np.int32, 2), 1.2 * lattice.spacing
    while substeps:
        strides = lanes.stride[:, lattice.lane_of]
        closing = 2 * math.sqrt(((strides - strides.mean(axis=1, keepdims=True)) ** 2).sum(axis=0).max())
        batch = substeps if not closing * substeps > margin else max(int(margin / closing), 1)
        reach, adjacent = constraints.clearance + margin, 1.2 * lattice.spacing
        found = find_neighbours(lanes, lattice.lane_of, lattice.points, reach, adjacent, heads, chain, pairs)
        run_substeps(lanes, links, constraints._replace(neighbours=pairs[:found]), loss, batch)
        substeps -= batch


def _blow_up(body: SoftBody, particles: Particles, dt: float, substeps: int) -> str:
    cause = f"its pins, wind or velocities drove it past {RUNAWAY_SPEED:g} m/s"
    if body.solver == "springs" and substeps < (needed := _stable_substeps(body, particles, dt)):
        cause = f"its stiffness needs {needed} substeps and has {substeps}; lower it, or use solver='xpbd'"
    return f"the {type(body).__name__} of entity {body.entity} became unstable and is disabled: {cause}"
