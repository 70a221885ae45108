"""A campfire in a clearing: flame, smoke and sparks are three emitters, and noise makes all that flickers.

Controls:
    hold left: blow the fire towards the pointer
    space: stoke it
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyglm import glm

import kinema as km

BARK = km.Material("#54402f", "gouraud", roughness=1)
# The distance from the centre, the height and the twist of each burning log's foot and tip.
LEAN = ((0.55, 0.02, 0), (0.1, 0.45, 1.3))


@dataclass
class Settings:
    fire: float = km.setting(1.0, 0.3, 2, live=True)
    smoke: float = km.setting(1.0, 0, 4, live=True)
    breeze: float = km.setting(0.25, -2, 2, live=True)
    shadows: bool = km.setting(False, help="The fire casts them; slow without a graphics card.")


@dataclass
class Fire:
    flame: km.ParticleEmitter
    smoke: km.ParticleEmitter
    sparks: km.ParticleEmitter
    light: int
    wind: glm.vec3
    flare: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient, world.sky.ambient_color = "#111c3a", 0.2, "#6f8cff"
    world.sky.fog = km.Fog.linear(7, 30)
    world.spawn(km.Transform((0.6, 1.75, 5.4)), km.Camera(42), km.OrbitCamera((-0.3, 1.05, 0), left_drag=False))
    build_clearing(world)
    build_hearth(world)

    rising: dict[str, Any] = {"shape": "cone", "gravity_scale": 0, "size_variation": 0.3, "prewarm": 6}
    wisps: dict[str, Any] = {"sheet": (4, 4), "spin": (-1, 1)}
    flame = km.ParticleEmitter(400, 100, (0.6, 1.15), radius=0.36, speed=(0.2, 0.6), drag=2.2, **rising, **wisps)
    flame.color, flame.size = ("#ff9436", "#ff7420", "#f04c10", "#a82408"), (0.4, 0.58, 0.42, 0.18)
    flame.opacity, flame.wind = (0, 0.5, 0.55, 0.5, 0), (0, 2.1, 0)
    burning = km.Material(shading="unlit", blend="additive", texture=puffs(0.8))
    # The vortex draws the flames together into a tip.
    world.spawn(
        km.Transform((0, 0.2, 0)), flame, burning, km.Turbulence(0.3, 0.45, (0, 1.5, 0)), km.Vortex(1, inflow=1.0)
    )

    smoke = km.ParticleEmitter(300, 5, (3, 4), speed=0.7, drag=1, wind=(0.25, 0.7, 0), **rising, **wisps)
    smoke.color, smoke.size = ("#a8623a", "#54464a", "#353a4e", "#262d44"), (0.5, 1.0, 1.5)
    smoke.opacity = (0, 0.5, 0.5, 0.35, 0.2, 0)
    world.spawn(km.Transform((0, 1, 0)), smoke, km.Material(shading="unlit", texture=puffs(0.5)), km.Turbulence(0.1))

    sparks = km.ParticleEmitter(3000, 30, (1, 3), radius=0.25, spread_degrees=35, speed=(1, 3), drag=1.2, **rising)
    sparks.color, sparks.size, sparks.wind = ("#fff0b0", "#ffa530", "#ff5a14"), (0.035, 0.02), (0, 1, 0)
    sparks.facing, sparks.stretch, sparks.floor = "velocity", 0.045, 0
    glow = km.Material(shading="unlit", blend="additive")
    world.spawn(km.Transform((0, 0.35, 0)), sparks, glow, km.Turbulence(0.35, 0.7, seed=5))
    halo = km.ParticleEmitter(1, 0, 1e9, speed=0, gravity_scale=0, size=2, color="#ff6a1e", opacity=0.22)
    halo.burst(1)
    world.spawn(km.Transform((0, 0.65, 0)), halo, glow)

    light = world.spawn(km.PointLight("#ff9a4a", attenuation=(0.6, 0.2, 0.6), shadows=settings.shadows))
    world.add_resource(Fire(flame, smoke, sparks, light, glm.vec3(settings.breeze, 0, 0)))
    world.add_system(tend_fire)
    world.step()


def puffs(raggedness: float) -> km.Texture:
    """A sheet of 4 × 4 frames: slices through one cloud of noise, so that a puff churns as it ages."""
    across = np.linspace(-1, 1, 48)
    frame, y, x = np.meshgrid(np.arange(16), across, across, indexing="ij")
    cloud = km.noise.fbm(np.stack([1.7 * x, 1.7 * y, 0.07 * frame], axis=-1), octaves=3, seed=2)
    falloff = (1 - x * x - y * y).clip(0, 1)
    alpha = (falloff**2 + 3.5 * raggedness * cloud * falloff - 0.1).clip(0, 1)
    pixels = np.ones((4 * 48, 4 * 48, 4))
    pixels[..., 3] = alpha.reshape(4, 4, 48, 48).transpose(0, 2, 1, 3).reshape(4 * 48, 4 * 48)
    return km.Texture(pixels, filter="linear")


def build_clearing(world: km.World) -> None:
    random = world.rng
    # Rings of vertices are densest by the fire, where its light changes fastest.
    radius, angle = np.meshgrid(
        0.02 * km.portable.power(45 / 0.02, np.linspace(0, 1, 60)), np.linspace(0, 2 * np.pi, 65), indexing="ij"
    )
    ground = np.stack([radius * km.portable.cos(angle), 0 * radius, radius * km.portable.sin(angle)], axis=-1)
    patches = km.noise.fbm(ground * 1.5, octaves=3)
    ground[..., 1] = 0.07 * patches * radius.clip(0, 2)
    colors = km.gradient(("#1c1512", "#6a5440", "#75603f", "#55602f", "#3c5230"), radius / 3.2 + 0.5 * patches)
    first = np.arange(60 * 65).reshape(60, 65)[:-1, :-1].reshape(-1, 1)
    floor = km.Mesh(
        ground.reshape(-1, 3), (first + np.array([0, 1, 66, 0, 66, 65])).reshape(-1, 3), colors=colors.reshape(-1, 3)
    )
    world.spawn(floor, km.Material(shading="gouraud", roughness=1, casts_shadow=False))

    bough = km.Mesh.parametric(
        lambda u, v: ((1 - v) * km.portable.cos(u * math.tau), v, (v - 1) * km.portable.sin(u * math.tau)),
        resolution=(9, 1),
    )
    needles = km.Material("#2f5a3c", "gouraud", roughness=1, casts_shadow=False)
    for turn in np.linspace(0, 2 * np.pi, 34, endpoint=False):
        distance, size = random.uniform(9, 19), random.uniform(0.7, 1.15)
        tree = world.spawn(
            km.Transform((distance * km.portable.cos(turn), 0, distance * km.portable.sin(turn)), scale=size)
        )
        world.spawn(km.Transform((0, 0.4, 0)), km.Mesh.cylinder(0.16, 1.2), BARK, parent=tree)
        for tier in range(3):
            world.spawn(
                km.Transform((0, 0.8 + tier, 0), scale=(1.25 - 0.3 * tier, 2, 1.25 - 0.3 * tier)),
                bough,
                needles,
                parent=tree,
            )
    sky = random.normal(size=(1500, 3))
    sky[:, 1] = np.abs(sky[:, 1]) + 0.05
    stars = km.ParticleEmitter(1500, 0, 1e9, speed=0, gravity_scale=0, size=0.4, size_variation=0.7, color="#cfdcff")
    stars.burst(1500, 100 * sky / np.linalg.norm(sky, axis=1, keepdims=True))
    world.spawn(stars, km.Material(shading="unlit", blend="additive", fog=False))

    corners = [(-1.1, 0, 1), (1.1, 0, 1), (0, 1.5, 1), (-1.1, 0, -1), (1.1, 0, -1), (0, 1.5, -1)]
    corners += [(-0.45, 0, 1), (0.45, 0, 1)]
    faces = [(0, 6, 2), (7, 1, 2), (4, 3, 5), (1, 4, 5), (1, 5, 2), (3, 0, 2), (3, 2, 5)]
    canvas = km.Material("#d9a766", "flat", roughness=1, double_sided=True)
    world.spawn(km.Transform((2.7, -0.05, -3), km.axis_angle((0, 1, 0), -1.15)), km.Mesh(corners, faces), canvas)
    add_log(world, (-2.3, 0.18, -0.2), (-1.2, 0.18, -1.9), 0.22, BARK)


def build_hearth(world: km.World) -> None:
    random, ball = world.rng, km.Mesh.icosphere(1, 1)
    for number in range(12):
        turn = number * math.tau / 12
        lumpy = ball.positions * (1 + 0.35 * km.noise.gradient(ball.positions, number))[:, None]
        place = km.Transform(
            (0.78 * km.portable.cos(turn), 0.06, 0.78 * km.portable.sin(turn)), km.axis_angle((0, 1, 0), -turn)
        )
        place.scale = random.uniform((0.13, 0.11, 0.17), (0.17, 0.15, 0.22))
        world.spawn(place, km.Mesh(lumpy, ball.indices), km.Material("#77726e", "flat", roughness=1))
    grain = np.stack(np.meshgrid(np.linspace(0, 9, 64), np.linspace(0, 9, 64)), axis=-1)
    cracks = km.noise.worley(grain, rank=2) - km.noise.worley(grain)
    embers = km.Texture(km.gradient(("#ff8a24", "#701404", "black", "black"), cracks * 4))
    charred = km.Material("#241812", "gouraud", roughness=1, emissive="white", emissive_map=embers, casts_shadow=False)
    for turn in np.arange(6) * math.tau / 6 + 0.3:
        foot, tip = ((r * km.portable.cos(turn + twist), y, r * km.portable.sin(turn + twist)) for r, y, twist in LEAN)
        add_log(world, foot, tip, random.uniform(0.05, 0.07), charred)


def add_log(
    world: km.World, start: tuple[float, ...], end: tuple[float, ...], radius: float, wood: km.Material
) -> None:
    line = glm.vec3(*end) - glm.vec3(*start)
    # The shortest turn from +Y to v is the quaternion (Y × v, |v| + Y · v).
    place = km.Transform(glm.vec3(*start) + line / 2, (line.z, 0, -line.x, glm.length(line) + line.y))
    world.spawn(place, km.Mesh.cylinder(radius, glm.length(line)), wood)


def tend_fire(world: km.World, dt: float) -> None:
    fire, settings = world.resource(Fire), world.resource(Settings)
    flicker, sway, lean, gust = km.noise.fbm([(world.time * pace, 9.5 * pace) for pace in (7, 4, 3, 0.4)], octaves=2)
    wind = glm.vec3(settings.breeze * (1 + 2 * gust), 0, 0)
    if world.input.held("mouse_left"):
        ray = world.mouse_ray()
        wind += glm.clamp(ray.meets_plane((0, 0, 0), ray.direction) or ray.at(5), -2.5, 2.5) * (1.6, 0, 1.6)
    fire.wind += (wind - fire.wind) * (1 - km.portable.exp(-5 * dt))
    fire.flare *= km.portable.exp(-1.5 * dt)
    if world.input.pressed("space"):
        fire.flare = 0.8
        fire.sparks.burst(300, velocity=world.rng.normal((0, 1.5, 0), 0.9, (300, 3)))

    heat = settings.fire + fire.flare
    for emitter, rate, updraft in (
        (fire.flame, 100 * km.portable.power(heat, 0.7), 2.1 * km.portable.power(heat, 0.7)),
        (fire.smoke, 5 * settings.smoke, 0.7),
        (fire.sparks, 30 * heat * (1 + glm.length(fire.wind)), 1),
    ):
        emitter.rate, emitter.wind = rate, fire.wind + glm.vec3(0, updraft, 0)
    world.get(fire.light, km.PointLight).intensity = 3.4 * heat * (1 + 0.4 * flicker)
    world.get(fire.light, km.Transform).position = (0.15 * sway, 0.8, 0.15 * lean)


if __name__ == "__main__":
    km.run(setup)
