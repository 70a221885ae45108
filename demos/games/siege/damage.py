"""What a stone sets off: kegs that blow up, and guards and blocks that fall and score."""

import numpy as np
from pyglm import glm

import kinema as km

from . import effects
from .sounds import play
from .state import Battle, Guard, Keg

BLOCK_POINTS, GUARD_POINTS, KEG_POINTS = 10, 500, 200
JOLT, BLOW = 2.0, 18.0
"""A keg goes off at this speed, or under this impulse."""
BLAST_RADIUS, BLAST_SPEED = 6.0, 15.0


def light_kegs(world: km.World, dt: float) -> None:
    struck = {entity for hit in world.events(km.CollisionBegan) if hit.impulse > BLOW for entity in (hit.a, hit.b)}
    for keg, (_, body) in world.query(Keg, km.RigidBody):
        if (keg in struck or glm.length(body.velocity) > JOLT) and not world.has(keg, km.Timer):
            world.add(keg, km.Timer(0.12, "fuse"))
    for event in world.events(km.TimerFinished):
        if event.name == "fuse":
            explode(world, event.entity)


def explode(world: km.World, keg: int) -> None:
    center = glm.vec3(world.get(keg, km.Transform).position)
    world.despawn(keg)
    for entity in world.overlap(km.Collider.sphere(BLAST_RADIUS), center):
        if world.has(entity, km.RigidBody):
            body, away = world.get(entity, km.RigidBody), world.get(entity, km.Transform).position - center
            force = max(1 - glm.length(away) / BLAST_RADIUS, 0)
            body.velocity += (away / max(glm.length(away), 0.1) + glm.vec3(0, 0.5, 0)) * BLAST_SPEED * force
            body.angular_velocity += glm.vec3(*world.rng.normal(0, 4 * force, 3))
    effects.blast(world, center)
    score(world, KEG_POINTS, center)


def count_the_fallen(world: km.World, dt: float) -> None:
    battle = world.resource(Battle)
    if battle.phase in ("won", "lost"):
        return
    moved = np.linalg.norm(battle.blocks[km.Transform].position - battle.homes, axis=1) > 1
    battle.homes[moved] = np.nan
    battle.points += BLOCK_POINTS * int(moved.sum())
    for entity, (guard, transform) in world.query(Guard, km.Transform):
        if transform.up.y < 0.6 or glm.distance(transform.position, guard.post) > 1.5:
            world.remove(entity, Guard)
            world.despawn(guard.marker)
            score(world, GUARD_POINTS, glm.vec3(transform.position))
            play(world, "guard")


def score(world: km.World, points: int, place: glm.vec3) -> None:
    battle = world.resource(Battle)
    if battle.phase not in ("won", "lost"):
        battle.points += points
        effects.show_points(world, points, place)
