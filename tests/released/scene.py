"""The scene of the releases' recordings. It must stay as it is."""

from dataclasses import dataclass

import kinema as km


@dataclass
class Settings:
    push: float = km.setting(2.0, 0, 9, live=True)


@dataclass
class Score:
    drops: int = 0
    hits: int = 0
    pointer: float = 0


def drop(world, dt):
    score = world.single(Score)
    score.hits += len(world.events(km.CollisionBegan))
    score.pointer += world.input.mouse_motion.x
    world.single(km.CharacterController).walk = world.resource(Settings).push * world.input.axis("a", "d"), 0, 0
    if world.input.pressed("space"):
        score.drops += 1
        world.spawn(km.Transform((-3 * score.drops, 1, world.rng.random())), km.RigidBody(), km.Collider.box())


def setup(world, settings: Settings):
    world.spawn(Score(), km.Collider.plane())
    hero = world.spawn(km.Transform((0, 0.85, 0)), km.CharacterController())
    km.character().spawn(world, parent=hero)
    world.spawn(km.FollowCamera(hero))
    world.spawn(km.Transform((0, 3, 0)), km.ParticleEmitter(50))
    world.spawn(km.Spring(world.spawn(km.Transform((0, 4, 4)), km.RigidBody()), world.spawn(km.Transform((0, 5, 4)))))
    km.tween(world, world.spawn(km.Transform()), "position", (1, 0, 0), 0.5)
    world.add_system(drop)
