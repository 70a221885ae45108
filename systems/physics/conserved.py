"""Energy and momentum, summed over dynamic bodies, springs and soft bodies."""

from typing import NamedTuple

import numpy as np
from pyglm import glm

from ...components.physics.collider import Collider
from ...components.physics.rigid_body import RigidBody
from ...components.physics.settings import Physics
from ...components.physics.spring import Spring
from ...components.transform import nodes_of
from ...engine.core.arrays import Array
from ...engine.ecs.component import stored
from ...engine.ecs.world import World
from ...engine.maths import linalg, portable
from ...engine.physics.body_record import BODY
from ...engine.physics.collision.shapes import SHAPE, Colliders, ShapeSummary, place_shapes
from ...engine.physics.collision.solids import SolidLibrary
from ...engine.physics.dynamics.acceleration import accelerate_bodies
from ...engine.physics.dynamics.bodies import RigidBodies, read_bodies
from ...engine.physics.dynamics.mass import distribute_mass
from ...engine.physics.soft.springs import ENDS, place_ends
from .soft_bodies import soft_bodies
from .springs import read_springs


class Energy(NamedTuple):
    """In joules. The gravitational part is 0 at the origin."""

    kinetic: float
    gravitational: float
    elastic: float

    @property
    def potential(self) -> float:
        return self.gravitational + self.elastic

    @property
    def total(self) -> float:
        return self.kinetic + self.potential


class Momentum(NamedTuple):
    linear: glm.dvec3
    angular: glm.dvec3
    """About the origin."""


class _Masses(NamedTuple):
    mass: Array
    weight: Array
    """The mass times its gravity scale."""
    center: Array
    velocity: Array
    spin: Array
    spin_momentum: Array


def energy(world: World) -> Energy:
    m, gravity = _masses(world), stored(world.resource(Physics), "gravity")
    kinetic = (portable.matmul(m.mass, (m.velocity**2).sum(axis=1)) + (m.spin * m.spin_momentum).sum()) / 2
    return Energy(
        float(kinetic), float(0 - portable.matmul(portable.matmul(m.weight, m.center), gravity)), _elastic_energy(world)
    )


def momentum(world: World) -> Momentum:
    m = _masses(world)
    angular = portable.matmul(m.mass, np.cross(m.center, m.velocity)) + m.spin_momentum.sum(axis=0)
    return Momentum(glm.dvec3(*portable.matmul(m.mass, m.velocity)), glm.dvec3(*angular))


def _masses(world: World) -> _Masses:
    parts = [_rigid_masses(world)]
    for body in soft_bodies(world):
        particles = body.current()
        mass, none = np.full(len(particles.lattice), body.mass / len(particles.lattice)), 0 * particles.positions
        parts.append(_Masses(mass, mass, particles.positions, particles.velocities, none, none))
    return _Masses(*map(np.concatenate, zip(*parts, strict=True)))


def _rigid_masses(world: World) -> _Masses:
    """The first stages of a step, run on copies so that nothing changes."""
    table, colliders, library = world.table(RigidBody), world.table(Collider), world.cache(SolidLibrary)
    columns, nodes = RigidBodies(*(column.copy() for column in table.bundle(RigidBodies))), nodes_of(world)
    bodies, shapes = np.zeros(len(table) + 1, BODY), np.zeros(len(colliders), SHAPE)
    bodies["reshaped"][1:] = True
    if len(table):
        read_bodies(bodies, columns, nodes)
        arguments = shapes, colliders.bundle(Colliders), nodes, table.row_of, bodies
        while ShapeSummary(*place_shapes(*arguments, library.solids.index)).unknown_solids:
            library.include(colliders.solid)
        distribute_mass(bodies, shapes, library.solids.index)
        accelerate_bodies(bodies, columns, (0.0, 0.0, 0.0), 1e-12)
    dynamic = bodies["dynamic"][1:]
    bodies, mass = bodies[1:][dynamic], columns.mass[dynamic]
    spin_momentum = portable.dot(linalg.pseudoinverse(bodies["inverse_inertia"]), bodies["spin"][:, None])
    weight = mass * columns.gravity_scale[dynamic]
    return _Masses(mass, weight, bodies["center"], bodies["velocity"], bodies["spin"], spin_momentum)


def _elastic_energy(world: World) -> float:
    total = 0.0
    if count := world.count(Spring):
        springs, placed = read_springs(world), np.zeros(count, ENDS)
        springs = springs._replace(rest_length=springs.rest_length.copy())
        place_ends(placed, springs, nodes_of(world), world.table(RigidBody).row_of)
        stretch = np.linalg.norm(placed["point"][:, 1] - placed["point"][:, 0], axis=1) - springs.rest_length
        total += (springs.stiffness * stretch**2)[placed["live"]].sum()
    for body in soft_bodies(world):
        particles = body.current()
        lattice = particles.lattice
        for family, stiffness in enumerate(body.stiffnesses):
            stretch = lattice.lengths(particles.positions, family) - lattice.lengths(lattice.points, family)
            total += stiffness * (stretch**2).sum()
    return float(total) / 2
