"""A flag in gusts of wind. The air presses on each patch along its normal, and that alone makes it flap.

Controls:
    drag: pull the flag
    space: a gust
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

WIDTH, HEIGHT, TOP = 3.0, 2.0, 5.6
COLUMNS, ROWS = 42, 28


@dataclass
class Settings:
    wind: float = km.setting(7.0, 0, 16, live=True, help="Metres per second")
    gustiness: float = km.setting(0.5, 0, 1, live=True)
    shear_springs: bool = km.setting(True, live=True)
    bend_springs: bool = km.setting(True, live=True)


@dataclass
class Gust:
    strength: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.sky.environment = km.Environment.daylight((-0.75, 0.5, 0.45), ground="#6d8a55")
    world.sky.fog = km.Fog.linear(25, 160)
    world.spawn(km.Transform((2.4, 3.2, 7)), km.Camera(38), km.OrbitCamera((1.2, 4.3, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-0.75, 0.5, 0.45), (0, 0, 0)), km.DirectionalLight("#fff0d8", 0.85))
    world.spawn(km.Mesh.plane(600), km.Material("#6f9150", "gouraud", roughness=1), km.Collider.plane())
    pole = km.Mesh.cylinder(0.04, TOP + 0.1), km.Collider.capsule(0.04, TOP + 0.1)
    world.spawn(km.Transform((-0.06, TOP / 2 + 0.05, 0)), *pole, km.Material("#e8ebf0", roughness=0.3, metallic=0.6))
    world.spawn(
        km.Transform((-0.06, TOP + 0.17, 0)), km.Mesh.sphere(0.09), km.Material("gold", roughness=0.25, metallic=1)
    )

    flag = km.Cloth.grid(COLUMNS, ROWS, (WIDTH, HEIGHT), mass=0.9, drag=1.2, pinned=range(0, COLUMNS * ROWS, COLUMNS))
    upright = km.Transform((WIDTH / 2, TOP - HEIGHT / 2, 0), km.axis_angle((1, 0, 0), math.pi / 2))
    world.spawn(upright, flag, km.Material(texture=emblem(), roughness=0.75))
    x, y, _ = flag.positions.T
    flag.positions = flag.positions + np.outer(0.06 * x * km.portable.sin(4 * x + 1.5 * y), (0, 0, 1))

    world.add_resource(Gust())
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(blow, "fixed")


def blow(world: km.World, dt: float) -> None:
    settings, gust = world.resource(Settings), world.resource(Gust)
    gust.strength = 7.0 if world.input.pressed("space") else gust.strength * km.portable.exp(-dt)
    swell, veer, lift = settings.gustiness * km.noise.fbm([(0.9 * world.time, lane) for lane in (0.5, 7.5, 13.5)], 3)
    speed = settings.wind * (1 + swell) + gust.strength
    for _, (flag,) in world.query(km.Cloth):
        flag.wind = speed * np.array((1, 0.15 + 0.5 * lift, 2.2 * veer))
        flag.shear, flag.bend = settings.shear_springs, settings.bend_springs


def emblem() -> km.Texture:
    """Three discs on a deep blue field, with a pale stripe at the hoist."""
    x, y = np.meshgrid(np.linspace(0, WIDTH, 600), np.linspace(HEIGHT, 0, 400))
    pixels = np.zeros((*x.shape, 3)) + km.gradient(("#17356b",), 0)
    shapes = [("#f4f1e8", np.abs(x - 0.32) - 0.11)]
    for color, angle in (("#ffb854", 90), ("#19b6d2", 210), ("#f0426b", 330)):
        center = 1.7 + 0.4 * km.portable.cos(math.radians(angle)), 0.92 + 0.4 * km.portable.sin(math.radians(angle))
        shapes.append((color, km.portable.hypot(x - center[0], y - center[1]) - 0.31))
    for color, distance in shapes:
        pixels += (km.gradient((color,), 0) - pixels) * np.clip(0.5 - distance / 0.008, 0, 1)[..., None]
    return km.Texture(pixels)


if __name__ == "__main__":
    km.run(setup)
