"""Dust, chips, fire, fireworks and floating points. None of it changes the outcome."""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

from .camera import Rig
from .mason import STONE, matte
from .sounds import play
from .state import CASTLE, CRIMSON, GOLD, Battle

HARD_KNOCK = 14
"""Newton seconds."""
KNOCKS_IN_A_FRAME = 2


@dataclass
class Emitters:
    dust: km.ParticleEmitter
    chips: km.ParticleEmitter
    fire: km.ParticleEmitter
    sparks: km.ParticleEmitter


def spawn_emitters(world: km.World) -> None:
    dust = km.ParticleEmitter(70, 0, (0.7, 1.4), speed=(0.8, 3), drag=2.5, gravity_scale=-0.04, color="#ecd9b6")
    dust.size, dust.opacity = (0.8, 2, 2.6), (0.6, 0.35, 0)
    chips = km.ParticleEmitter(200, 0, (1, 2), speed=(3, 9), floor=0.08, friction=0.6, restitution=0.3, spin=(3, 9))
    chips.mesh, chips.palette, chips.opacity = km.Mesh.cube(), STONE, 1
    chips.size, chips.size_variation = (0.2, 0.2, 0.2, 0), 0.5
    fire = km.ParticleEmitter(60, 0, (0.5, 1), speed=(4, 13), drag=4.5, gravity_scale=-0.4, opacity=(1, 0.9, 0.6, 0))
    fire.color, fire.size = ("#fff6c8", "#ffb02e", "#e0521f", "#4a3c3c", "#4a4444"), (1.5, 2.8, 3.2)
    sparks = km.ParticleEmitter(900, 0, (0.9, 1.6), speed=(5, 7), drag=1.6, gravity_scale=0.25, size=(0.3, 0.15))
    sparks.facing, sparks.stretch = "velocity", 0.3
    world.spawn(chips, matte())
    for emitter in (dust, fire, sparks):
        world.spawn(emitter)
    world.add_resource(Emitters(dust, chips, fire, sparks))


def raise_dust(world: km.World, dt: float) -> None:
    battle, emitters = world.resource(Battle), world.resource(Emitters)
    if not battle.stone:
        return  # The castle is only settling.
    hits = [hit for hit in world.events(km.CollisionBegan) if hit.impulse > HARD_KNOCK]
    for hit in sorted(hits, key=lambda hit: -hit.impulse)[:KNOCKS_IN_A_FRAME]:
        emitters.dust.burst(1, hit.point)
        emitters.chips.burst(2, hit.point)
        play(world, "knock", hit.point, min(hit.impulse / 70, 0.8), world.rng.uniform(0.7, 1.4))


def crash(world: km.World, point: glm.vec3) -> None:
    world.resource(Emitters).dust.burst(10, point)
    world.resource(Emitters).chips.burst(30, point, (0, 2, 2))
    world.resource(Rig).shake = 0.25
    play(world, "crash", point)


def blast(world: km.World, point: glm.vec3) -> None:
    world.resource(Emitters).fire.burst(26, point)
    world.resource(Emitters).chips.burst(40, point, (0, 6, 0), "#33292b")
    world.resource(Rig).shake = 0.7
    play(world, "blast", point)


def show_points(world: km.World, points: int, place: glm.vec3) -> None:
    text = km.HudText(f"+{points}", "world", size=34, color=GOLD)
    world.spawn(km.Transform(place), text, km.Timer(1.5, despawn=True))


def float_points(world: km.World, dt: float) -> None:
    """Any text with a timer fades, and those that stand in the world rise too."""
    for _, (text, timer) in world.query(km.HudText, km.Timer):
        text.opacity = min(timer.remaining / 0.5, 1)
        if text.anchor == "world":
            text.offset = (0, -30 - 50 * timer.fraction)


def celebrate(world: km.World, dt: float) -> None:
    if any(event.name == "firework" for event in world.events(km.TimerFinished)):
        place = np.array(CASTLE) + world.rng.uniform((-13, 5, -3), (13, 10, 6))
        color = (GOLD, CRIMSON, "#2f8fdf", "#ffffff")[world.rng.integers(4)]
        world.resource(Emitters).sparks.burst(130, place, color=color)
        play(world, "crash", glm.vec3(*place), 0.3, 1.8)
