"""Jellies: lattices of particles and springs that squash, wobble and shove things.

Controls:
    drag: stretch and throw a jelly
    space: toss them up
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

FLAVOURS = ("#f0284f", "#ffa41c", "#5ecb3c")


@dataclass
class Settings:
    firmness: float = km.setting(1.0, 0.5, 6, live=True)
    damping: float = km.setting(0.002, 0, 0.02, live=True)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#cfe3ea"
    world.sky.environment, world.sky.show_environment = km.Environment.studio(), False
    world.sky.fog = km.Fog.linear(13, 35)
    world.spawn(km.Transform((1.5, 3.1, 7.2)), km.Camera(36), km.OrbitCamera((0, 0.9, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-3, 7, 3.5), (0, 0, 0)), km.DirectionalLight("#fff4e4", 0.55))
    world.spawn(km.Mesh.plane(100), km.Material("#b4d2dc", "gouraud", roughness=1), km.Collider.plane())
    # Unseen walls keep everything in view.
    for turn, distance in enumerate((2.2, 3.8, 2.2, 3.8)):
        wall = km.Transform((0, 0, -distance), km.axis_angle((1, 0, 0), np.pi / 2))
        wall.rotate(turn * np.pi / 2, pivot=(0, 0, 0))
        world.spawn(wall, km.Collider.plane())
    china = km.Material("#f7f5f0", roughness=0.4)
    world.spawn(km.Transform((-2, 0.25, 0)), km.Mesh.cube((1.6, 0.5, 1.6)), km.Collider.box((1.6, 0.5, 1.6)), china)
    rail = km.Transform((2.3, 0.22, 0), km.axis_angle((1, 0, 0), np.pi / 2))
    world.spawn(rail, km.Mesh.capsule(0.22, 2.2), km.Collider.capsule(0.22, 2.2), china)

    shapes = km.Jelly.box(1.1, 10, 0.3), km.Jelly.ball(0.65, 10), km.Jelly.box((1.7, 0.65, 1), 10, 0.4)
    for jelly, flavour, at in zip(shapes, FLAVOURS, ((-2, 2, 0), (0, 3, 0.3), (2.2, 1.6, 0)), strict=True):
        jelly.drag = 0.5
        place = km.Transform(at, km.axis_angle(world.rng.normal(size=3), 0.3))
        world.spawn(place, jelly, km.Material(flavour, roughness=0.12, emissive=km.gradient(("black", flavour), 0.35)))
    for x, z in ((-2, 0), (0.5, 1.5), (-0.6, 1.7)):
        cherry = km.Mesh.sphere(0.17), km.Collider.sphere(0.17, friction=1), km.RigidBody(0.08, angular_damping=6)
        world.spawn(km.Transform((x, 3.1, z)), *cherry, km.Material("#8d1030", roughness=0.15))
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(tune)


def tune(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for _, (jelly,) in world.query(km.Jelly):
        jelly.stiffness, jelly.damping = 12 * settings.firmness, settings.damping
        jelly.shear_stiffness = jelly.bend_stiffness = 6 * settings.firmness
        if world.input.pressed("space"):
            arms = jelly.positions - jelly.positions.mean(axis=0)
            jelly.velocities = jelly.velocities + np.cross(world.rng.normal(0, 1.5, 3), arms) + (0, 5, 0)


if __name__ == "__main__":
    km.run(setup)
