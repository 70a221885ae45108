"""A cloth falls over a ball that slides and twists under it.

The XPBD solver moves particles until their links fit. The other one sums the forces of springs.

Controls:
    drag: pull the cloth
    space: drop it again
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

RADIUS, SIDE = 0.62, 2.7


@dataclass
class Settings:
    particles: int = km.setting(46, 8, 80, help="Along each side")
    friction: float = km.setting(0.9, 0, 2, live=True)
    ball_speed: float = km.setting(0.35, 0, 1.5, live=True)
    solver: str = km.setting("xpbd", choices=("xpbd", "springs"), live=True)
    self_collision: bool = km.setting(True, live=True)


@dataclass
class Sway:
    phase: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#e6ddd1"
    world.sky.ambient, world.sky.fog = 0.3, km.Fog.linear(9, 30)
    world.spawn(km.Transform((2.6, 2.5, 3.9)), km.Camera(36), km.OrbitCamera((0, 0.6, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-4, 6, 2.5), (0, 0, 0)), km.DirectionalLight("#fff2e0", 0.9))
    world.spawn(km.Mesh.plane(100), km.Material("#d9cdbd", "gouraud", roughness=1), km.Collider.plane(friction=0.05))
    ball = km.Mesh.sphere(RADIUS), km.Collider.sphere(RADIUS, friction=1), km.RigidBody(kinematic=True)
    world.spawn(km.Transform((0, RADIUS, 0)), *ball, km.Material("#27889a", roughness=0.3), Sway())

    count = settings.particles
    cloth = km.Cloth.grid(count, count, SIDE, mass=1.2, drag=1, stiffness=400, shear_stiffness=0.6, thickness=0.018)
    cloth.bend_stiffness = 0.8
    place = km.Transform((0, 2 * RADIUS + 0.3, 0), km.axis_angle((0, 1, 0), 0.3))
    world.spawn(place, cloth, km.Material(texture=gingham(), roughness=0.8))
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(sway, "fixed")


def sway(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for _, (body, swaying) in world.query(km.RigidBody, Sway):
        swaying.phase += settings.ball_speed * dt / 0.6
        body.velocity = (settings.ball_speed * km.portable.cos(swaying.phase), 0, 0)
        body.angular_velocity = (0, settings.ball_speed * km.portable.sin(swaying.phase), 0)
    for _, (cloth,) in world.query(km.Cloth):
        cloth.friction, cloth.solver, cloth.self_collision = settings.friction, settings.solver, settings.self_collision
        if world.input.pressed("space"):
            cloth.reset()


def gingham() -> km.Texture:
    stripes = np.arange(64) // 32
    return km.Texture(km.gradient(("#fbf3e6", "#e8796b", "#c0332e"), (stripes + stripes[:, None]) / 2), scale=10.5)


if __name__ == "__main__":
    km.run(setup)
