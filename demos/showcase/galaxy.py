"""A spiral galaxy: a vortex of particles that turns faster near its core.

That would soon wind any arms out of sight. They last because they are a pattern, not a set of stars:
stars are born along them, drift away and fade.

Controls:
    hold left: a black hole at the pointer
    space: blow the core apart
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

RADIUS, LIFE, PATTERN_SPEED = 10.0, 7.0, 0.1
STARLIGHT = ("#ffd9a0", "#ffc9a0", "#c9c4ff", "#86aeff", "#6f9bff", "#7f8cff")
GAS = ("#ffb45e", "#e08a78", "#7a66d8", "#3f6ae0", "#2f55c8", "#3a3aa8")
FADE = (0, 1, 1, 1, 0.6, 0)
GLOW = km.Material(shading="unlit", blend="additive")


@dataclass
class Settings:
    stars: int = km.setting(20_000, 2000, 300_000)
    arms: int = km.setting(2, 1, 6)
    winding: float = km.setting(3.2, 0, 6, live=True)
    spin: float = km.setting(1.0, 0, 4, live=True)


@dataclass
class Population:
    """Particles that are born along the arms."""

    count: int
    scatter: float
    colors: tuple[str, ...]
    inner: float = 0.3
    lead: float = 0.0
    """How far ahead of the arm's middle, in radians."""


@dataclass
class Galaxy:
    vortex: int
    black_hole: int
    core: int
    angle: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.gravity, world.background = (0, 0, 0), "#03040b"
    world.spawn(km.Transform((0, 12.5, 17)), km.Camera(40), km.OrbitCamera((-0.8, -1, 0), left_drag=False))
    vortex = world.spawn(km.Vortex(radius=2.5))
    world.add_resource(Galaxy(vortex, world.spawn(km.Attractor(0, 1)), world.spawn(km.Attractor(0, 1.5))))

    # Small sprites hold more light than their size suggests, so more stars are made fainter.
    brightness = min((20_000 / settings.stars) ** 0.6, 1)
    add_population(world, Population(settings.stars, 0.3, STARLIGHT), size=0.065, opacity=0.75 * brightness)
    add_population(world, Population(settings.stars // 5, 1.5, STARLIGHT), size=0.055, opacity=0.6 * brightness)
    add_population(world, Population(420, 0.2, GAS), size=2.3, opacity=0.075)
    add_population(world, Population(260, 0.1, ("#ff5f9e", "#ff7ac0"), 3, -0.1), size=0.32, opacity=0.5)
    add_population(world, Population(200, 0.25, ("#fff2dc", "#cfe0ff"), 1.5), size=0.14, opacity=1)

    bulge = km.ParticleEmitter(settings.stars // 8, settings.stars / 8 / LIFE, LIFE, shape="sphere", radius=0.9)
    bulge.speed, bulge.drag, bulge.color, bulge.size = (0, 0.6), 0.6, "#ffd8a4", 0.05
    bulge.opacity = np.multiply(FADE, 0.4 * brightness)
    world.spawn(km.Transform(), bulge, GLOW)
    for size, color, opacity in ((8, "#ff9d55", 0.25), (3.4, "#ffd9a0", 0.6), (1.2, "white", 0.9)):
        add_still(world, np.zeros((1, 3)), size=size, color=color, opacity=opacity)
    far = world.rng.normal(size=(7000, 3))
    far *= 150 / np.linalg.norm(far, axis=1, keepdims=True)
    add_still(world, far, size=0.45, size_variation=0.7, opacity=0.7, palette=("#ffc9a0", "white", "#8fb4ff"))

    world.add_system(form_stars)
    world.add_system(disturb)
    # One lifetime in long steps fills the arms before the first frame.
    step, world.fixed_dt = world.fixed_dt, LIFE / 35
    world.step(35)
    world.fixed_dt = step


def add_population(world: km.World, population: Population, size: float, opacity: float) -> None:
    emitter = km.ParticleEmitter(2 * population.count, 0, (0.7 * LIFE, 1.3 * LIFE), speed=0, drag=0.5, size=size)
    emitter.size_variation, emitter.opacity = 0.6, np.multiply(FADE, opacity)
    world.spawn(emitter, population, GLOW)


def add_still(world: km.World, points: np.ndarray, **look: object) -> None:
    """With a mask of 0, no field moves them."""
    emitter = km.ParticleEmitter(len(points), 0, 1e9, speed=0, mask=0, **look)
    emitter.burst(len(points), points)
    world.spawn(emitter, GLOW)


def form_stars(world: km.World, dt: float) -> None:
    """Each arm is a logarithmic spiral: its angle falls with the logarithm of the radius."""
    galaxy, settings, random = world.resource(Galaxy), world.resource(Settings), world.rng
    galaxy.angle += PATTERN_SPEED * settings.spin * dt
    world.get(galaxy.vortex, km.Vortex).angular_speed = 2.8 * PATTERN_SPEED * settings.spin
    for _, (emitter, population) in world.query(km.ParticleEmitter, Population):
        if count := random.poisson(population.count * dt / LIFE):
            radius = population.inner + (RADIUS - population.inner) * random.beta(1.3, 1.8, count)
            arm = random.integers(settings.arms, size=count) * 2 * np.pi / settings.arms
            angle = galaxy.angle + arm + population.lead - settings.winding * np.log(1 + radius / 1.5)
            angle += random.laplace(0, population.scatter, count) / settings.arms
            points = np.stack([radius * np.cos(angle), 0 * radius, -radius * np.sin(angle)], axis=1)
            points += random.normal(0, (0.2, 0.1, 0.2), (count, 3)) + 0.16 * km.noise.curl(points * 0.7)
            emitter.burst(count, points, color=km.gradient(population.colors, radius / RADIUS))


def disturb(world: km.World, dt: float) -> None:
    galaxy = world.resource(Galaxy)
    point = world.mouse_ray().meets_plane() if world.input.held("mouse_left") else None
    world.get(galaxy.black_hole, km.Attractor).strength = 0 if point is None else 30
    if point is not None:
        world.get(galaxy.black_hole, km.Transform).position = point
    core = world.get(galaxy.core, km.Attractor)
    core.strength = -400 if world.input.pressed("space") else core.strength * np.exp(-10 * dt)


if __name__ == "__main__":
    km.run(setup)
