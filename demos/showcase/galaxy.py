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
from typing import Any

import numpy as np

import kinema as km

RADIUS, LIFE, PATTERN_SPEED = 10.0, 7.0, 0.1
STARLIGHT = ("#ffd9a0", "#ffc9a0", "#c9c4ff", "#86aeff", "#6f9bff", "#7f8cff")
GAS = ("#ffb45e", "#e08a78", "#7a66d8", "#3f6ae0", "#2f55c8", "#3a3aa8")
FADE = (0, 1, 1, 1, 0.6, 0)
GLOW = km.Material(shading="unlit", blend="additive")


@dataclass
class Settings:
    stars: int = km.setting(11_000, 2000, 300_000)
    arms: int = km.setting(2, 1, 6)
    winding: float = km.setting(4.4, 0, 7)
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
    gas: int
    angle: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.gravity, world.background = (0, 0, 0), "#03040b"
    world.spawn(km.Transform((0, 13, 18)), km.Camera(40), km.OrbitCamera((-1.2, -1.5, 0), left_drag=False))
    vortex = world.spawn(km.Vortex(radius=2.5))
    gas = world.spawn(
        km.Mesh.plane(2.3 * RADIUS),
        km.Material(shading="unlit", blend="additive", texture=paint_gas(settings), double_sided=True),
    )
    world.add_resource(Galaxy(vortex, world.spawn(km.Attractor(0, 1)), world.spawn(km.Attractor(0, 1.5)), gas))

    # More stars are fainter, so that the galaxy as a whole stays as bright.
    brightness = min(km.portable.power(11_000 / settings.stars, 0.6), 1)
    add_population(world, Population(settings.stars, 0.5, STARLIGHT), size=0.06, opacity=0.7 * brightness)
    add_population(world, Population(settings.stars // 4, 3, STARLIGHT), size=0.055, opacity=0.7 * brightness)
    add_population(world, Population(330, 0.12, ("#ff4f7e", "#ff6aa8"), 3, -0.15), size=0.19, opacity=0.55)
    add_population(world, Population(220, 0.35, ("#fff2dc", "#cfe0ff"), 2), size=0.12, opacity=1)
    for size, color, opacity in ((5, "#ffb070", 0.35), (1.8, "#fff0d8", 0.8)):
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


def arm_angle(radius: np.ndarray, settings: Settings) -> np.ndarray:
    """Each arm is a logarithmic spiral: its angle falls with the logarithm of the radius."""
    return np.asarray(-settings.winding * km.portable.log(1 + radius / 1.5))


def paint_gas(settings: Settings) -> km.Texture:
    """The glow of the arms, with lanes of dust. Thousands of wide sprites would cost far more to draw."""
    across = np.linspace(-1.15, 1.15, 384) * RADIUS
    points = np.stack(np.meshgrid(across, -across), axis=-1)
    radius = np.linalg.norm(points, axis=-1)
    clouds = km.noise.fbm(points * 0.8, octaves=5, gain=0.6)
    phase = (
        settings.arms * (km.portable.atan2(points[..., 1], points[..., 0]) - arm_angle(radius, settings)) + 1.3 * clouds
    )
    arms, lanes = (
        (0.5 + 0.5 * km.portable.cos(phase - 0.2)) ** 2,
        km.portable.power(0.5 + 0.5 * km.portable.cos(phase + 0.75), 14),
    )
    light = (
        (0.25 + 0.75 * arms)
        * (1 + clouds)
        * (1 - 0.7 * lanes)
        * km.portable.power(1 - (radius / across[-1]).clip(0, 1) ** 2, 1.7)
    )
    light = 0.8 * light + 0.3 * km.portable.exp(-((radius / 2) ** 2))
    return km.Texture(np.dstack([km.gradient(GAS, radius / RADIUS), light.clip(0, 1)]), filter="linear")


def add_population(world: km.World, population: Population, size: float, opacity: float) -> None:
    emitter = km.ParticleEmitter(2 * population.count, 0, (0.7 * LIFE, 1.3 * LIFE), speed=0, drag=0.5, size=size)
    emitter.size_variation, emitter.opacity = 0.6, np.multiply(FADE, opacity)
    world.spawn(emitter, population, GLOW)


def add_still(world: km.World, points: np.ndarray, **look: Any) -> None:
    """With a mask of 0, no field moves them."""
    emitter = km.ParticleEmitter(len(points), 0, 1e9, speed=0, mask=0, **look)
    emitter.burst(len(points), points)
    world.spawn(emitter, GLOW)


def form_stars(world: km.World, dt: float) -> None:
    galaxy, settings, random = world.resource(Galaxy), world.resource(Settings), world.rng
    galaxy.angle += PATTERN_SPEED * settings.spin * dt
    world.get(galaxy.gas, km.Transform).rotation = km.axis_angle((0, 1, 0), galaxy.angle)
    world.get(galaxy.vortex, km.Vortex).angular_speed = 2.4 * PATTERN_SPEED * settings.spin
    for _, (emitter, population) in world.query(km.ParticleEmitter, Population):
        if count := random.poisson(population.count * dt / LIFE):
            radius = population.inner + (RADIUS - population.inner) * random.beta(1.5, 1.8, count)
            arm = random.integers(settings.arms, size=count) * 2 * np.pi / settings.arms
            angle = galaxy.angle + arm + population.lead + arm_angle(radius, settings)
            angle += random.laplace(0, population.scatter, count) / settings.arms
            points = np.stack([radius * km.portable.cos(angle), 0 * radius, -radius * km.portable.sin(angle)], axis=1)
            points += random.normal(0, (0.2, 0.1, 0.2), (count, 3)) + 0.16 * km.noise.curl(points * 0.7)
            emitter.burst(count, points, color=km.gradient(population.colors, radius / RADIUS))


def disturb(world: km.World, dt: float) -> None:
    galaxy = world.resource(Galaxy)
    point = world.mouse_ray().meets_plane() if world.input.held("mouse_left") else None
    world.get(galaxy.black_hole, km.Attractor).strength = 0 if point is None else 30
    if point is not None:
        world.get(galaxy.black_hole, km.Transform).position = point
    core = world.get(galaxy.core, km.Attractor)
    core.strength = -400 if world.input.pressed("space") else core.strength * km.portable.exp(-10 * dt)


if __name__ == "__main__":
    km.run(setup)
