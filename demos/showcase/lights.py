"""A ring of pillars at night: moonlight, a spot that follows the pointer, and coloured lamps that circle.

Controls:
    move: aim the spot
    space: the lantern in the middle, on or off
    drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

PILLARS, RING = 10, 3.2
LAMPS = ("#ff3d6e", "#ff8a2a", "#20d0b0", "#2f8cff", "#a050ff", "#ff3d6e")
LANTERN = 5.0


@dataclass
class Settings:
    lamps: int = km.setting(6, 0, 28)
    cone: float = km.setting(16.0, 5, 45, live=True, help="The spot's outer angle, in degrees")
    lantern: bool = km.setting(True, live=True)
    bloom: float = km.setting(0.5, 0, 1.5, live=True)


@dataclass
class Orbit:
    angle: float
    radius: float


@dataclass
class Stage:
    spot: int
    lantern: int
    aim: glm.vec3
    steered: bool = False


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1a2038"
    world.sky.ambient, world.sky.tone_mapping = 0.04, "filmic"
    world.spawn(km.Transform((0, 7, 16)), km.Camera(38), km.OrbitCamera((0, -0.4, 0), spin=0.05))
    world.spawn(km.Transform.looking_at((6, 5, -4), (0, 0, 0)), km.DirectionalLight("#8fa8ff", 0.1, shadows=False))
    stone = km.Material("#c9c6bf", "blinn", roughness=0.6)
    world.spawn(km.Transform((0, -0.2, 0)), km.Mesh.cylinder(7.2, 0.4), km.Material("#a7a9b0", "blinn", roughness=1))
    for angle in np.arange(PILLARS) * math.tau / PILLARS:
        pillar = world.spawn(
            km.Transform(
                np.array((km.portable.sin(angle), 0, km.portable.cos(angle))) * RING, km.axis_angle((0, 1, 0), angle)
            )
        )
        world.spawn(km.Transform((0, 1, 0)), km.Mesh.cylinder(0.22, 2), stone, parent=pillar)
        for height in (0.08, 2):
            world.spawn(km.Transform((0, height, 0)), km.Mesh.cube((0.6, 0.16, 0.6)), stone, parent=pillar)

    for number in range(settings.lamps):
        color = km.gradient(LAMPS, number / settings.lamps)
        orbit = Orbit(number * math.tau / settings.lamps, 4.7 + 0.9 * (number % 2))
        world.spawn(km.PointLight(color, 2.4, range=4), km.Mesh.icosphere(0.1, 2), glowing(color), orbit)
    # It fades more slowly than in nature, so that the pillars' shadows reach the rim.
    flame = km.PointLight("#ffc58a", LANTERN, attenuation=(3, 0.6, 0.05), shadows=True, range=11)
    lantern = world.spawn(km.Transform((0, 1.3, 0)), flame, km.Mesh.icosphere(0.2, 2), glowing("#ffc58a"))
    spot = world.spawn(km.Transform((-7, 8, 5)), km.SpotLight("#dcebff", 170, shadows=True))
    world.add_resource(Stage(spot, lantern, glm.vec3(2, 0, 2)))
    world.add_system(circle)
    world.add_system(operate)


def glowing(color: str | np.ndarray) -> km.Material:
    return km.Material("black", "unlit", emissive=color, emissive_strength=14, casts_shadow=False)


def circle(world: km.World, dt: float) -> None:
    for _, (transform, orbit) in world.query(km.Transform, Orbit):
        orbit.angle += 0.3 * dt
        height = 0.7 + 0.25 * km.portable.sin(5 * orbit.angle)
        transform.position = (
            orbit.radius * km.portable.sin(orbit.angle),
            height,
            orbit.radius * km.portable.cos(orbit.angle),
        )


def operate(world: km.World, dt: float) -> None:
    """The spot wanders by itself until the pointer first moves."""
    settings, stage = world.resource(Settings), world.resource(Stage)
    settings.lantern ^= world.input.pressed("space")
    stage.steered |= glm.length(world.input.mouse_motion) > 0
    wander = glm.vec3(3 * km.portable.cos(0.5 * world.time + 2), 0, 2.5 * km.portable.sin(0.7 * world.time))
    goal = (world.mouse_ray().meets_plane() or stage.aim) if stage.steered else wander
    stage.aim += (glm.clamp(goal, -12, 12) - stage.aim) * (1 - km.portable.exp(-8 * dt))
    world.get(stage.spot, km.Transform).look_at(stage.aim)
    spot = world.get(stage.spot, km.SpotLight)
    spot.inner_degrees, spot.outer_degrees = 0.7 * settings.cone, settings.cone
    world.get(stage.lantern, km.PointLight).intensity = LANTERN * settings.lantern
    world.get(stage.lantern, km.Material).emissive_strength = 14 if settings.lantern else 0.05
    world.sky.bloom = settings.bloom


if __name__ == "__main__":
    km.run(setup)
