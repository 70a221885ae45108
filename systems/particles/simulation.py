"""Ages, emits and moves the particles of every emitter."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...components.particles.emitter import ParticleEmitter, ParticlePools, pose_of, settings_of
from ...components.physics.collider import Collider, placed_shapes
from ...components.physics.settings import Physics
from ...engine.core.arrays import Array, Record
from ...engine.ecs.component import stored
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.maths.affine import Affine
from ...engine.maths.vec import Vec3
from ...engine.particles.drift import drift
from ...engine.particles.emission import emit_steadily
from ...engine.particles.flight import FIELD_ROWS, drag_factors, integrate, integrate_with_floor
from ...engine.particles.obstacles import integrate_with_colliders
from ...engine.particles.paths import Path, follow_path
from ...engine.particles.pool import FLOW, Pool
from ...engine.physics.collision.solids import Solids
from .force_fields import gather_fields

_NO_FIELDS = np.zeros((FIELD_ROWS, 0))


class _EmitterStep(NamedTuple):
    """All that decides one emitter's step."""

    settings: Record
    palette: Array
    pose: Affine
    steady: Vec3
    """The acceleration that all of its particles share: gravity, and the drag of the wind."""
    fields: list[Callable[[Pool, Array, float, float], None]]
    path: Path | None
    obstacles: tuple[Array, Solids] | None


@only_with(ParticleEmitter)
def move_particles(world: World, dt: float) -> None:
    """It runs late, so that particles leave from where their emitter is drawn, whatever has moved it."""
    if world.dt == 0:
        return
    table, pools, fields = world.table(ParticleEmitter), world.resource(ParticlePools).of, gather_fields(world)
    settings, gravity = settings_of(table, slice(None)), stored(world.resource(Physics), "gravity")
    steady = (np.outer(table.gravity_scale, gravity) + table.drag[:, None] * table.wind).tolist()
    shapes, solids = placed_shapes(world) if table.collide.any() and world.count(Collider) else (None, None)
    for row, entity in enumerate(table.entity.tolist()):
        emitter, obstacles = world.get(entity, ParticleEmitter), None
        mask = emitter.mask
        if shapes is not None and solids is not None and emitter.collide:
            felt = shapes["present"] & ~shapes["trigger"] & (shapes["layer"] & mask > 0) & (shapes["entity"] != entity)
            obstacles = shapes[felt], solids
        acting = [field.act for field in fields if field.layer & mask and field.only in (None, entity)]
        palette = stored(emitter, "palette").values
        step = _EmitterStep(
            settings[row], palette, pose_of(emitter), tuple(steady[row]), acting, emitter.path, obstacles
        )
        # A path is the user's code. If it fails, the particles stay as they were.
        pool = pools[entity].copy() if step.path else pools[entity]
        if pool.pose is None and emitter.prewarm:
            steps = math.ceil(emitter.prewarm * 60)
            for left in range(steps, 0, -1):
                _advance(pool, step, world.time - dt - (left - 1) * emitter.prewarm / steps, emitter.prewarm / steps)
        _advance(pool, step, world.time, dt)
        pools[entity] = pool


def _advance(pool: Pool, step: _EmitterStep, time: float, dt: float) -> None:
    """One step, which ends at `time`."""
    settings = step.settings
    pool.advance_clock(dt, int(settings["capacity"]))
    newest = pool.count
    emit_steadily(pool, settings, step.palette, step.pose, dt)
    pool.retire()  # A life may be shorter than a step.
    pool.pose = step.pose
    if not pool.count:
        return
    fields = _sum_fields(pool, step, newest, time, dt)
    conditions = fields, settings, step.steady, pool.clock, dt
    if step.obstacles:
        integrate_with_colliders(pool.data, pool.count, *conditions, *step.obstacles)
    elif not math.isnan(settings["floor"]):
        integrate_with_floor(pool.data, pool.count, *conditions)
    elif fields is _NO_FIELDS:
        drift(pool.data, newest, step.steady, drag_factors(float(settings["drag"]), dt), pool.steps % 2 == 1)
        integrate(pool.data, (newest, pool.count), *conditions)
    else:
        integrate(pool.data, (0, pool.count), *conditions)
    if settings["dies_on_impact"]:
        pool.retire(unforeseen=True)


def _sum_fields(pool: Pool, step: _EmitterStep, newest: int, time: float, dt: float) -> Array:
    was_carried, pool.carried = pool.carried, bool(step.fields or step.path)
    if not pool.carried:
        if was_carried:
            pool.vectors(FLOW)[:] = 0
        return _NO_FIELDS
    fields = np.zeros((FIELD_ROWS, pool.count))
    if step.path:
        follow_path(pool, fields, step.path, step.pose, newest, dt)
    for act in step.fields:
        act(pool, fields, time, dt)
    return fields
