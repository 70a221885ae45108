"""Fireworks over a harbour. Every shell is one burst, with a velocity and a colour for each of its stars.

The reflection is a second set of particles, for which gravity points up.

Controls:
    click: send a rocket there
    space: a salvo
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

import kinema as km

COLORS = ("#ff4a5e", "#ffb347", "#58f0a0", "#4fb0ff", "#c77dff", "#ff6fc8", "#ffe9b0")
SHELLS = ("peony", "ring", "willow")
GLOW = km.Material(shading="unlit", blend="additive")
NIGHT = "#070a1a"
MIRROR, CLIMB = np.array([1, -1, 1]), 1.3


@dataclass
class Settings:
    shells_a_second: float = km.setting(1.8, 0.5, 8, live=True)
    stars: int = km.setting(380, 60, 3000, live=True)
    shell: str = km.setting("mixed", choices=("mixed", *SHELLS), live=True)


class Rocket(km.Component):
    start = km.fields.Vector()
    target = km.fields.Vector()
    age = km.fields.Number()


@dataclass
class Layer:
    """Particles in the sky, and their twins in the water."""

    real: km.ParticleEmitter
    reflected: km.ParticleEmitter

    def burst(self, count: int, position: np.ndarray, velocity: np.ndarray, color: object = None) -> None:
        self.real.burst(count, position, velocity, color)
        self.reflected.burst(count, position * MIRROR, velocity * MIRROR, color)


@dataclass
class Show:
    stars: Layer
    comets: Layer
    glitter: Layer
    flashes: Layer
    wait: float = 0.8


def setup(world: km.World, settings: Settings) -> None:
    world.background = NIGHT
    world.spawn(km.Transform((-6, 3, 92)), km.Camera(42), km.OrbitCamera((-6, 13, 0), left_drag=False))
    build_horizon(world)
    build_skyline(world)
    streak = {"facing": "velocity", "stretch": 0.22, "speed": 0}
    show = Show(
        add_layer(world, 0.25, 40_000, (1.6, 2.7), drag=1.5, size=(0.45, 0.5, 0.3), intensity=2, **streak),
        add_layer(world, 0.4, 2000, (2.2, 2.9), drag=1.2, size=(0.6, 0.3), color="#ffd9a0", **streak),
        add_layer(world, 0.12, 30_000, (0.7, 2), drag=2, speed=0.3, size=(0.42, 0.2), color=("#ffc978", "#c85a1e")),
        add_layer(world, 0, 30, 0.7, speed=0, size=(22, 34), opacity=(0.6, 0.22, 0.1, 0.04, 0)),
    )
    world.add_resource(show)
    world.add_system(launch_rockets)
    world.add_system(fly_rockets)
    for age, x, y, shell, color in ((0, -21, 30, "willow", 6), (0.6, 24, 29, "peony", 3), (0.2, 3, 20, "peony", 0)):
        world.step(round(age * 60))
        explode(world, np.array([x, y, 0]), shell, COLORS[color])
    world.step(30)


def add_layer(world: km.World, weight: float, capacity: int, lifetime: Any, **options: Any) -> Layer:
    real, reflected = (km.ParticleEmitter(capacity, 0, lifetime, gravity_scale=g, **options) for g in (weight, -weight))
    world.spawn(real, GLOW)
    world.spawn(reflected, GLOW, km.Tint("#b8c8ff", 0.3))
    return Layer(real, reflected)


def build_horizon(world: km.World) -> None:
    """A ring of the city's glow, which fades into the night above and the water below."""
    heights, colors = (
        (-70, -22, -0.1, 0, 22, 60, 125),
        (NIGHT, "#121430", "#33264a", "#5a3560", "#2c2250", "#141736", NIGHT),
    )
    height, turn = np.meshgrid(heights, np.linspace(0, 2 * np.pi, 33), indexing="ij")
    points = np.stack([400 * km.portable.cos(turn), height, 400 * km.portable.sin(turn)], axis=-1).reshape(-1, 3)
    first = np.arange(len(points)).reshape(-1, 33)[:-1, :-1].reshape(-1, 1)
    faces = (first + np.array([0, 1, 34, 0, 34, 33])).reshape(-1, 3)
    shades = km.gradient(colors, np.repeat(np.linspace(0, 1, len(colors)), 33))
    world.spawn(km.Mesh(points, faces, colors=shades), km.Material(shading="unlit"))


def build_skyline(world: km.World) -> None:
    random = world.rng
    windows = np.full((48, 48, 3), (0.045, 0.05, 0.11))
    lit = random.random((24, 24)) < 0.35
    windows[::2, ::2][lit] = km.gradient(
        ("#4a3a30", "#e8b070", "#98b4d8"), km.portable.power(random.random(lit.sum()), 1.5)
    )
    # All the buildings are one mesh, and so one draw call. Each shows a patch of the same windows.
    quad, corners, uvs = km.Mesh.quad(), [], []
    for x in np.arange(-190, 190, 5.5):
        width, height = random.integers(4, 8), 2 + round(random.uniform(1, 15) * km.portable.exp(-((x / 85) ** 2)))
        depth, offset = random.uniform(-125, -110), random.integers(0, 24, 2)
        corners.append(quad.positions * (1.2 * width, 1.2 * height, 0) + (x, 0.6 * height, depth))
        uvs.append((np.asarray(quad.uvs) * (width, height) + offset) / 24)
    triangles = np.concatenate([quad.indices + 4 * number for number in range(len(corners))])
    city = km.Mesh(np.concatenate(corners), triangles, uvs=np.concatenate(uvs))
    for scale, color, sampling in ((1, "white", "nearest"), (MIRROR, "#a0a8c8", "linear")):
        facades = km.Material(color, "unlit", texture=km.Texture(windows, filter=sampling), double_sided=True)
        world.spawn(km.Transform(scale=scale), city, facades)


def launch_rockets(world: km.World, dt: float) -> None:
    show, random = world.resource(Show), world.rng
    show.wait -= dt * world.resource(Settings).shells_a_second
    count = (show.wait < 0) + 7 * world.input.pressed("space")
    if show.wait < 0:
        show.wait = random.uniform(0.4, 1.6)
    targets = list(random.uniform((-42, 16, -15), (42, 35, 15), (count, 3)))
    if world.input.pressed("mouse_left"):
        ray = world.mouse_ray()
        x, y, z = ray.meets_plane((0, 0, 0), ray.direction) or ray.at(100)
        targets.append(np.array([x, max(y, 12), z]))
    for target in targets:
        start = target * (0.7, 0, 1)
        tail = km.ParticleEmitter(200, 200, (0.15, 0.6), speed=(0, 1.2), size=(0.6, 0.2), color=("#fff0c8", "#e0661e"))
        world.spawn(km.Transform(start), Rocket(start, target), tail, GLOW)


def fly_rockets(world: km.World, dt: float) -> None:
    show, settings, random = world.resource(Show), world.resource(Settings), world.rng
    for entity, (rocket, transform, tail) in world.query(Rocket, km.Transform, km.ParticleEmitter):
        rocket.age += dt
        share = min(rocket.age / CLIMB, 1)
        transform.position = rocket.start + (rocket.target - rocket.start) * (share, share * (2 - share), share)
        if share == 1 and tail.rate:
            tail.rate = 0
            shell = str(random.choice(SHELLS, p=(0.55, 0.25, 0.2))) if settings.shell == "mixed" else settings.shell
            explode(world, np.array(rocket.target), shell, str(random.choice(COLORS)))
        elif share == 1 and not tail.alive:
            world.despawn(entity)
    # Comets shed glitter as they fly, which draws the willow's branches.
    comets = show.comets.real
    shedding = random.random(comets.alive) < 40 * dt
    show.glitter.burst(int(shedding.sum()), comets.positions[shedding], 0.1 * comets.velocities[shedding])


def explode(world: km.World, place: np.ndarray, shell: str, color: str) -> None:
    show, count, random = world.resource(Show), world.resource(Settings).stars, world.rng
    headings = random.normal(size=(count, 3))
    if shell == "ring":
        normal = random.normal((0, 0, 1), 0.6)
        headings[count // 3 :] = np.cross(headings[count // 3 :], normal)
    headings /= np.linalg.norm(headings, axis=1, keepdims=True)
    velocities = headings * random.uniform(17, 24) * random.normal(1, 0.03, (count, 1))
    if shell == "willow":
        color = "#ffb347"
        show.comets.burst(count // 4, place, velocities[: count // 4])
    else:
        show.stars.burst(count - count // 3, place, velocities[count // 3 :], color)
        show.stars.burst(count // 3, place, velocities[: count // 3] * 0.45, str(random.choice(COLORS)))
    show.flashes.burst(1, place, np.zeros(3), color)


if __name__ == "__main__":
    km.run(setup)
