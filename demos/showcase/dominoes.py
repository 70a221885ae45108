"""A spiral of dominoes, each a shade further along the rainbow.

A domino lights up when it is struck: that is a collision event at work.

Controls:
    drag: pull a domino over, or out
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

PALETTE = ("#ef476f", "#ff9f43", "#ffd166", "#06d6a0", "#1b9aaa", "#4361ee", "#9b5de5")
SIZE = (0.5, 1.0, 0.14)
LANE = 1.15
"""The distance between two turns of the spiral."""


@dataclass
class Settings:
    count: int = km.setting(220, 10, 800)
    spacing: float = km.setting(0.55, 0.3, 0.8)
    push_the_first: bool = True


class Glow(km.Component):
    color = km.fields.Color()
    strength = km.fields.Number()


@dataclass
class Row:
    dominoes: km.Batch


def setup(world: km.World, settings: Settings) -> None:
    # On the spiral r = LANE θ / 2π, the length of the arc grows as r².
    radius = np.sqrt(1.3 * 1.3 + LANE / np.pi * settings.spacing * np.arange(settings.count))[::-1]
    angle = 2 * np.pi * (radius - radius[0]) / LANE - 0.9
    places = np.stack(
        [radius * km.portable.sin(angle), np.full(settings.count, SIZE[1] / 2), radius * km.portable.cos(angle)], 1
    )
    ahead = np.gradient(places, axis=0)

    world.background = "#232838"
    world.sky.ambient = 0.3
    world.spawn(
        km.Transform(np.array((0, 1.25, 1.9)) * (radius[0] + 0.5)),
        km.Camera(40),
        km.OrbitCamera((0, -0.7, 0), left_drag=False),
    )
    world.spawn(km.Transform.looking_at((-5, 6, 4), (0, 0, 0)), km.DirectionalLight("#fff3e2", 0.95))
    world.spawn(km.Mesh.plane(1000), km.Material("#4a5268", "gouraud", roughness=1), km.Collider.plane(friction=1.5))

    parts = (
        km.Mesh.cube(SIZE),
        km.Material(roughness=0.4),
        km.Tint(),
        Glow(),
        km.RigidBody(),
        km.Collider.box(SIZE, friction=0.2),
    )
    dominoes = world.spawn_batch(settings.count, *parts)
    dominoes[km.Transform].position = places
    dominoes[km.Transform].rotation = km.axis_angle((0, 1, 0), km.portable.atan2(ahead[:, 0], ahead[:, 2]))
    dominoes[Glow].color = dominoes[km.Tint].color = km.gradient(PALETTE, np.linspace(0, 1, settings.count))
    if settings.push_the_first:
        top = places[0] + (0, 0.45, 0)
        world.get(dominoes.entities[0], km.RigidBody).apply_impulse(ahead[0] / settings.spacing * 0.6, top)
    world.add_resource(Row(dominoes))
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(light_up)


def light_up(world: km.World, dt: float) -> None:
    for hit in world.events(km.CollisionBegan):
        if world.has(hit.a, Glow) and world.has(hit.b, Glow):
            for entity in (hit.a, hit.b):
                world.get(entity, Glow).strength = min(3 * hit.impulse, 0.8)
    dominoes = world.resource(Row).dominoes
    glow = dominoes[Glow]
    glow.strength *= km.portable.exp(-3 * dt)
    dominoes[km.Tint].color = glow.color + (1 - glow.color) * glow.strength[:, None]


if __name__ == "__main__":
    km.run(setup)
