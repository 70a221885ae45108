"""Tinted panes are blended from back to front, however they turn. The solids refract and mirror the sky.

Controls:
    drag: orbit
    space: turn the panes the other way
    wheel: zoom
"""

import colorsys
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

SUN = (-0.55, 0.35, -0.75)


@dataclass
class Settings:
    panes: int = km.setting(12, 3, 24)
    opacity: float = km.setting(0.42, 0.05, 0.95, live=True)
    refractive_index: float = km.setting(1.5, 1, 2.4, live=True)


@dataclass
class Turning:
    speed: float


def setup(world: km.World, settings: Settings) -> None:
    world.sky.environment = km.Environment.daylight(SUN, "#3565b0", "#f2d3b6", "#6b6570", "#ffc98a")
    world.sky.fog = km.Fog.linear(14, 50)
    world.spawn(km.Transform((0, 3.3, 10.5)), km.Camera(38), km.OrbitCamera((0, 1.4, 0), spin=0.04))
    world.spawn(km.Transform.looking_at((-0.6, 0.7, 0.3), (0, 0, 0)), km.DirectionalLight("#ffe2bd", 0.6))
    tiles = km.Texture(km.gradient(("#efe9e0", "#a9a6ab"), (np.indices((64, 64)) // 32).sum(0) % 2), scale=60)
    world.spawn(km.Mesh.plane(120), km.Material(shading="gouraud", texture=tiles, roughness=1))
    world.spawn(km.Transform((0, 0.1, 0)), km.Mesh.cylinder(4.2, 0.2), km.Material("#f4f1ec", "blinn", roughness=0.8))

    carousel = world.spawn(km.Transform(), Turning(0.22))
    for number in range(settings.panes):
        angle, color = number * math.tau / settings.panes, colorsys.hsv_to_rgb(number / settings.panes, 0.85, 1)
        place = km.Transform(
            (3.3 * km.portable.sin(angle), 1.1, 3.3 * km.portable.cos(angle)), km.axis_angle((0, 1, 0), angle + 0.5)
        )
        pane = km.Material(color, roughness=0.08)
        size = (min(14 / settings.panes, 1.4), 1.8, 0.06)
        world.spawn(place, km.Mesh.cube(size), pane, km.Tint(opacity=settings.opacity), parent=carousel)

    clear = km.Material("white", "blinn", refraction=1, shininess=300)
    world.spawn(km.Transform((0, 0.75, 0)), km.Mesh.cone(0.55, 1.1), km.Material("#d9a441", roughness=0.2, metallic=1))
    world.spawn(km.Transform((0, 2.3, 0)), km.Mesh.sphere(1), clear)
    gems = world.spawn(km.Transform((0, 3.1, 0)), Turning(-0.5))
    world.spawn(km.Transform((2, 0, 0)), km.Mesh.icosphere(0.55, 0).with_normals(0), clear, Turning(1), parent=gems)
    ring = km.Transform((-2, 0, 0), km.axis_angle((1, 0, 0), 1.1))
    world.spawn(ring, km.Mesh.torus(0.45, 0.18), km.Material(shading="unlit", reflection=1), Turning(1), parent=gems)
    world.add_system(turn)
    world.add_system(apply_settings, when_paused=True)


def turn(world: km.World, dt: float) -> None:
    for _, (transform, turning) in world.query(km.Transform, Turning):
        turning.speed *= -1 if world.input.pressed("space") else 1
        transform.rotate(turning.speed * dt)


def apply_settings(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for _, (tint,) in world.query(km.Tint):
        tint.opacity = settings.opacity
    for _, (material,) in world.query(km.Material):
        if material.refraction and material.ior != settings.refractive_index:
            material.ior = settings.refractive_index


if __name__ == "__main__":
    km.run(setup)
