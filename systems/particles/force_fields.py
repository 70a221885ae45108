"""Gathers the attractors, vortices and turbulence of a world for its particles."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ...components.particles.emitter import ParticleEmitter
from ...components.particles.force_fields import Attractor, Turbulence, Vortex
from ...components.transform import Transform
from ...engine.core.arrays import Array
from ...engine.ecs.component import stored
from ...engine.ecs.world import World
from ...engine.maths import mat, vec
from ...engine.maths.affine import Affine
from ...engine.particles.force_fields import Step, VortexShape, apply_attractor, apply_turbulence, apply_vortex
from ...engine.particles.pool import Pool


class PlacedField(NamedTuple):
    act: Callable[[Pool, Array, float, float], None]
    """Adds its effect on a pool to an array, for the step that ends at a time and has a length."""
    layer: int
    only: int | None
    """The one emitter that it acts on, if it shares that one's entity."""


def gather_fields(world: World) -> list[PlacedField]:
    """In the order of their entities, so that their sum does not depend on the world's history."""
    found = []
    for kind in (kind for kind in (Attractor, Vortex, Turbulence) if world.count(kind)):
        for entity in world.table(kind).entity.tolist():
            field: Any = world.get(entity, kind)
            if isinstance(field, Turbulence):
                act = partial(_turbulence, field)
            elif world.has(entity, Transform):
                pose = world.get(entity, Transform).world_affine()
                act = partial(_vortex, field, pose) if isinstance(field, Vortex) else partial(_attractor, field, pose)
            else:
                continue
            found.append(PlacedField(act, field.layer, entity if world.has(entity, ParticleEmitter) else None))
    return found


def _attractor(field: Attractor, pose: Affine, pool: Pool, fields: Array, time: float, dt: float) -> None:
    apply_attractor(
        pool.data, fields, Step(pool.count, pool.clock, dt), vec.wide(pose[1]), field.strength, field.radius
    )


def _vortex(field: Vortex, pose: Affine, pool: Pool, fields: Array, time: float, dt: float) -> None:
    axis = vec.unit(mat.apply(pose[0], stored(field, "axis")), vec.UP)
    shape = VortexShape(field.angular_speed, field.radius, field.falloff, field.inflow)
    apply_vortex(pool.data, fields, Step(pool.count, pool.clock, dt), vec.wide(pose[1]), axis, shape)


def _turbulence(field: Turbulence, pool: Pool, fields: Array, time: float, dt: float) -> None:
    origin = vec.scale(stored(field, "drift"), time - dt / 2)
    apply_turbulence(pool.data, fields, Step(pool.count, pool.clock, dt), origin, field.speed, field.size, field.seed)
