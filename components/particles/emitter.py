"""A source of particles: how they are born, how they move, and how they look."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.ecs.component import Component, slot_of, store, world_of
from ...engine.ecs.fields import Choice, Color, Fixed, Flag, Integer, Number, Reference, Vector
from ...engine.ecs.table import Table
from ...engine.maths import affine
from ...engine.maths.affine import Affine
from ...engine.particles.emission import Burst, emit_burst
from ...engine.particles.paths import path_start
from ...engine.particles.pool import FLOW, MAX_CAPACITY, POSITION, VELOCITY, Pool
from ...engine.particles.settings import EMITTER, FACINGS, SETTINGS, SHAPES
from ..fields import ALL_LAYERS, Direction, LayerBits
from ..geometry.mesh import Mesh
from ..transform import Transform
from .values import ColorCurve, LifeCurve, NumberOrNone, PathFunction, Range, SheetShape


@dataclass
class ParticlePools:
    """A resource. Snapshots copy resources, so that a step can change the particles in place."""

    of: dict[int, Pool] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _Waiting:
    bursts: tuple[Burst, ...] = ()


class ParticleEmitter(Component):
    """Particles start from its Transform and then live in world space. The entity's Material, if any, draws them.

    `lifetime`, `speed` and `spin` take a number, or a pair between which each particle draws its own.
    `color`, `opacity` and `size` take one value, or several that are spread evenly over a life.
    """

    requires = (Transform,)

    capacity: Integer = Integer(1000, 1, MAX_CAPACITY)
    """While this many are alive, no more are born."""
    rate: Number = Number(100, 0, 1e9)
    """Births in a second."""
    lifetime: Range = Range(2, 1e-4, 1e9)
    prewarm: Number = Number(0, 0, 60)
    """Seconds that pass at once in the first step, so that the effect is already under way."""

    shape: Choice = Choice(*SHAPES)
    """A point and a sphere send particles every way. A cone and a box send them around `direction`."""
    radius: Number = Number(0.1, low=0)
    """Of the sphere, or of the disc that the cone starts from."""
    box: Vector = Vector((1, 1, 1), low=0, uniform=True)
    direction: Direction = Direction((0, 1, 0))
    spread_degrees: Number = Number(20, 0, 180)
    """The widest angle from `direction`."""
    speed: Range = Range(2, -1e6, 1e6)
    inherit_velocity: Number = Number(0, -1e3, 1e3)
    """The share of the emitter's own velocity that a steady stream is born with."""

    gravity_scale: Number = Number(1)
    drag: Number = Number(0, 0, 1e6)
    """In 1/s: the velocity relative to the wind decays as exp(−drag × t)."""
    wind: Vector = Vector()
    path: PathFunction = PathFunction()
    """From an array of ages to offsets in the emitter's space. It adds to all other motion."""

    floor: NumberOrNone = NumberOrNone()
    """The height of a plane to bounce on, measured along `floor_normal`."""
    floor_normal: Direction = Direction((0, 1, 0))
    collide: Flag = Flag(False)
    """Bounce on the world's colliders too."""
    restitution: Number = Number(0.5, 0, 1)
    friction: Number = Number(0, low=0)
    dies_on_impact: Flag = Flag(False)
    mask: LayerBits = LayerBits(ALL_LAYERS)
    """The layers of colliders and of fields that its particles feel."""

    color: ColorCurve = ColorCurve("white")
    opacity: LifeCurve = LifeCurve((1, 1, 1, 0), 1)
    size: LifeCurve = LifeCurve(0.1)
    size_variation: Number = Number(0, 0, 1)
    """Each particle is up to this share larger or smaller."""
    palette: ColorCurve = ColorCurve("white")
    """Each particle is born with a tint from somewhere along these colours."""
    intensity: Number = Number(1, 0, 1e6)
    """Multiplies the light of the colour. Above 1, it feeds the bloom."""
    spin: Range = Range(0, -1e6, 1e6)
    """In radians a second, from a random angle."""
    facing: Choice = Choice(*FACINGS)
    """With "axis" or "velocity", a particle's Y lies along that, and a sprite turns about it to the camera."""
    axis: Direction = Direction((0, 1, 0))
    stretch: Number = Number(0.03, low=0)
    """Facing the "velocity", a particle is longer by the way that it goes in this many seconds."""
    sheet: SheetShape = SheetShape((1, 1))
    """The columns and rows of frames in the material's texture."""
    frame_rate: NumberOrNone = NumberOrNone(0, 1e6)
    """None plays the sheet once over a life. A number loops it from a random frame, and 0 stays on that one."""
    mesh: Reference[Mesh | None] = Reference(Mesh)
    """Drawn, scaled by `size`, instead of a sprite."""

    waiting: Fixed = Fixed(_Waiting(), object)

    def burst(self, n: int, position: Any = None, velocity: Any = None, color: Any = None) -> None:
        """Emit `n` particles now, or as many as there is room for. Before the emitter is spawned, they wait for that.

        `position`, in the world, stands in for the emitter's. `velocity` is added, and `color` replaces the palette.
        Each is one value for all, or one for each particle.
        """
        n = checks.integer("n", n)
        colors = None if color is None else _TINT.parse_many(color)
        given = {"position": position, "velocity": velocity, "color": colors}
        burst = Burst(n, *(None if value is None else _per_particle(name, value, n) for name, value in given.items()))
        if (world := world_of(self)) is None:
            store(self, waiting=_Waiting((*self.waiting.bursts, burst)))
        else:
            _emit(self, world.table(ParticleEmitter, packed=False), burst)

    def clear(self) -> None:
        """End every particle's life."""
        pool_of(self).count = 0
        store(self, waiting=_Waiting())

    @property
    def alive(self) -> int:
        """How many particles there are."""
        return pool_of(self).count

    @property
    def positions(self) -> Array:
        """A read-only (alive, 3) copy, in world space. The order changes as particles die."""
        return read_only(pool_of(self).vectors(POSITION).astype(np.float64, order="C"))

    @property
    def velocities(self) -> Array:
        pool = pool_of(self)
        return read_only(pool.vectors(VELOCITY).astype(np.float64, order="C") + pool.vectors(FLOW))

    @property
    def ages(self) -> Array:
        return read_only(pool_of(self).ages())


def pool_of(emitter: ParticleEmitter) -> Pool:
    world = world_of(emitter)
    if world is not None and world.has_resource(ParticlePools):
        return world.resource(ParticlePools).of.get(emitter.entity) or Pool(0)
    return Pool(0)


def pose_of(emitter: ParticleEmitter) -> Affine:
    world = world_of(emitter)
    if world is None or not world.has(emitter.entity, Transform):
        return affine.IDENTITY
    return world.get(emitter.entity, Transform).world_affine()


def _emit(emitter: ParticleEmitter, table: Table, burst: Burst) -> None:
    pool, pose, row = pool_of(emitter), pose_of(emitter), table.row_of.item(slot_of(emitter))
    start = 0.0 if emitter.path is None else path_start(emitter.path, pose)
    count = emit_burst(pool, settings_of(table, [row])[0], table.palette[row].values, pose, burst)
    pool.vectors(POSITION)[pool.count - count :] += start


def settings_of(table: Table, rows: list[int] | slice) -> Array:
    """A record for each of some emitters, for the kernels."""
    settings = np.zeros(len(table.slot[rows]), EMITTER)
    for name in SETTINGS:
        settings[name] = table.columns[name][: table.length][rows]
    return settings


def open_pool(world: Any, entity: int, emitter: ParticleEmitter) -> None:
    if world.has(entity, ParticleEmitter):
        pools = (
            world.resource(ParticlePools) if world.has_resource(ParticlePools) else world.add_resource(ParticlePools())
        )
        pools.of[entity] = Pool(int(world.rng.integers(2**32)))
        bursts = emitter.waiting.bursts
        store(emitter, waiting=_Waiting())
        for burst in bursts:
            emitter.burst(*burst)


def close_pool(world: Any, entity: int, emitter: ParticleEmitter) -> None:
    if world.has_resource(ParticlePools):
        world.resource(ParticlePools).of.pop(entity, None)


_TINT = Color()
_TINT.label = "color"


def _per_particle(name: str, value: Any, count: int) -> Array:
    array = checks.finite_array(name, value)
    if array.shape not in ((3,), (1, 3), (count, 3)):
        raise ValueError(f"{name} needs the shape ({count}, 3), or one value for all, not {array.shape}")
    return np.array(array, np.float64, ndmin=2)
