"""What cloth, ropes and jelly have in common: a lattice of particles joined by springs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array, read_only, record
from ...engine.core.checks import VectorLike
from ...engine.ecs.component import Component, store, world_of
from ...engine.ecs.fields import Choice, Fixed, Flag, Integer, Number, Vector
from ...engine.maths import affine, linalg, portable
from ...engine.physics.soft.lattice import Lattice
from ..render.material import Material
from ..transform import Transform

MAX_SUBSTEPS = 2000
FAMILIES = ("structural", "shear", "bend")

# A pin that follows no entity either keeps its particle where it is, or holds it at `point` in the world.
IN_PLACE, IN_WORLD = -1, -2
PIN = record(particle="i8", entity="i8", point="3f8")


@dataclass(frozen=True, eq=False)
class Particles:
    """In world space. Each step makes a new one, so snapshots can share it."""

    lattice: Lattice
    """Scaled as the Transform was."""
    positions: Array
    velocities: Array
    previous: Array
    """The positions a step ago, for frames that fall between steps."""


@dataclass(frozen=True, eq=False)
class Holds:
    pins: Array
    gripped: Array
    """Particles that are pulled towards `target` plus their `offsets`."""
    offsets: Array
    target: tuple[float, float, float] = (0.0, 0.0, 0.0)


class SoftBody(Component):
    """Its Transform places it at the start. From the first step on, it lives in world space."""

    requires = (Transform, Material)

    mass: Number = Number(0.2, 1e-9, 1e9)
    drag: Number = Number(0.5, low=0)
    """In 1/s: the velocity relative to the wind decays as exp(−drag × t)."""
    wind: Vector = Vector()
    """The velocity of the air. Unless it is zero, the air also presses along the surface's normal."""
    structural: Flag = Flag(True)
    shear: Flag = Flag(True)
    bend: Flag = Flag(True)
    """These switch the springs to the next particle, across the diagonals, and to the next but one."""
    stiffness: Number = Number(2000, 0, 1e12)
    shear_stiffness: Number = Number(2, 0, 1e12)
    bend_stiffness: Number = Number(0.5, 0, 1e12)
    """Of one spring, in N/m."""
    damping: Number = Number(0, 0, 10)
    """In seconds: each spring's dashpot, divided by its stiffness."""
    solver: Choice = Choice("xpbd", "springs")
    substeps: Integer = Integer(0, 0, MAX_SUBSTEPS)
    """0 chooses enough to keep XPBD from stretching, or the springs stable."""
    thickness: Number = Number(0.01, 1e-6, 1e3)
    """How far particles stay from colliders."""
    friction: Number = Number(0.5, low=0)
    self_collision: Flag = Flag(False)
    enabled: Flag = Flag(True)
    """False freezes it. It turns False when the body becomes unstable."""

    lattice: Fixed = Fixed(None, object)
    particles: Fixed = Fixed(None, object)
    holds: Fixed = Fixed(None, object)

    def _build(self, points: Array, pinned: Iterable[int], settings: dict[str, Any]) -> None:
        Component.__init__(self, **settings)
        store(self, lattice=Lattice(points))
        store(self, holds=Holds(np.zeros(0, PIN), np.zeros(0, np.int64), np.zeros((0, 3))))
        self._set_pins(self._indices("pinned", pinned), IN_PLACE, 0.0)

    def current(self) -> Particles:
        """The particles now or, before the first step, where the Transform puts them."""
        if (particles := self.particles) is not None:
            return particles  # type: ignore[no-any-return]
        lattice, pose = self.lattice, affine.IDENTITY
        if (world := world_of(self)) is not None and world.has(self.entity, Transform):
            pose = world.get(self.entity, Transform).world_affine()
        linear = np.array(pose[0])
        turned = portable.matmul(lattice.points, linear.T)
        if np.abs(portable.matmul(linear.T, linear) - np.eye(3)).max() > 1e-9 or linalg.determinant(linear) < 0:
            lattice = Lattice(turned.reshape(*lattice.shape, 3))
        positions = read_only(turned + pose[1])
        return Particles(lattice, positions, read_only(np.zeros_like(positions)), positions)

    @property
    def positions(self) -> Array:
        """(n, 3), in world space, row by row. The array is read-only: assign a new one."""
        return self.current().positions

    @positions.setter
    def positions(self, positions: Any) -> None:
        positions = self._per_particle("positions", positions)
        store(self, particles=replace(self.current(), positions=positions, previous=positions))

    @property
    def velocities(self) -> Array:
        return self.current().velocities

    @velocities.setter
    def velocities(self, velocities: Any) -> None:
        store(self, particles=replace(self.current(), velocities=self._per_particle("velocities", velocities)))

    @property
    def stiffnesses(self) -> tuple[float, float, float]:
        """Structural, shear and bend. One that is switched off is 0."""
        return self.stiffness * self.structural, self.shear_stiffness * self.shear, self.bend_stiffness * self.bend

    def springs(self, family: str) -> Array:
        """(n, 2): the particles that the "structural", "shear" or "bend" springs join, even if switched off."""
        return self.current().lattice.links_of(FAMILIES.index(checks.choice("family", family, FAMILIES)))

    @property
    def pinned(self) -> list[int]:
        return sorted(self.holds.pins["particle"].tolist())

    def pin(self, particles: int | Iterable[int], entity: int | None = None, *, at: VectorLike | None = None) -> None:
        """Fix particles where they are, or `at` a point. With an `entity` they follow it, and `at` is in its space."""
        chosen, point = self._indices("particles", particles), None if at is None else checks.vector("at", at)
        if entity is None:
            self._set_pins(chosen, IN_PLACE if point is None else IN_WORLD, point or 0.0)
            return
        if (world := world_of(self)) is None:
            raise ValueError(f"spawn the {type(self).__name__} before pinning it to an entity")
        if not world.has(checks.integer("entity", entity), Transform):
            raise checks.refuse("entity", "a living entity with a Transform", entity)
        linear, origin = affine.inverse(world.get(entity, Transform).world_affine())
        self._set_pins(chosen, entity, point or portable.matmul(self.positions[chosen], np.array(linear).T) + origin)

    def unpin(self, particles: int | Iterable[int] | None = None) -> None:
        """Free some particles, or all."""
        chosen = self._indices("particles", self.pinned if particles is None else particles)
        store(self, holds=replace(self.holds, pins=self.holds.pins[~np.isin(self.holds.pins["particle"], chosen)]))

    def grab(self, point: VectorLike, radius: float = 0) -> None:
        """Take hold of the particle nearest to `point`, and of all within `radius` of that one."""
        target, positions = checks.vector("point", point), self.positions
        nearest = positions[np.linalg.norm(positions - target, axis=1).argmin()]
        gripped = np.flatnonzero(np.linalg.norm(positions - nearest, axis=1) <= checks.number("radius", radius, 0))
        store(self, holds=Holds(self.holds.pins, gripped, positions[gripped] - target, target))

    def drag_to(self, point: VectorLike) -> None:
        """Pull what is grabbed towards a point. Unlike a pin, a grip is not strong enough to tear the body."""
        store(self, holds=replace(self.holds, target=checks.vector("point", point)))

    def release(self) -> None:
        store(self, holds=replace(self.holds, gripped=self.holds.gripped[:0], offsets=self.holds.offsets[:0]))

    def reset(self) -> None:
        """Start again from the Transform, at rest."""
        store(self, particles=None, enabled=True)

    def _set_pins(self, particles: Array, entity: int, points: Any) -> None:
        pins, kept = np.zeros(len(particles), PIN), self.holds.pins
        pins["particle"], pins["entity"], pins["point"] = particles, entity, points
        store(self, holds=replace(self.holds, pins=np.concatenate([kept[~np.isin(kept["particle"], particles)], pins])))

    def _indices(self, name: str, particles: Any) -> Array:
        listed = particles if isinstance(particles, Iterable) else [particles]
        return np.unique(np.array([checks.integer(name, p, 0, len(self.lattice) - 1) for p in listed], np.int64))

    def _per_particle(self, name: str, values: Any) -> Array:
        label, shape = f"{type(self).__name__}.{name}", (len(self.lattice), 3)
        array = checks.finite_array(label, values)
        if array.shape not in (shape, (3,)):
            raise ValueError(f"{label} needs the shape {shape}, or one vector for all, not {array.shape}")
        return read_only(np.array(np.broadcast_to(array, shape), np.float64, order="C"))
