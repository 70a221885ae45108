"""A fountain at dusk. Each drop flies on an exact parabola, and bounces at the exact moment that it lands.

Controls:
    hold left: put the ball in the water's way
    space: a geyser
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

POOL, WATER, NOZZLE = 3.6, 0.3, 1.75
BALL_AT_REST = (2.0, WATER + 0.22, 1.7)
# Outlines to turn on a lathe, as (radius, height).
RIM = [(4.25, 0), (4.25, 0.12), (3.9, 0.12), (3.9, 0.38), (3.98, 0.42), (3.98, 0.52), (3.55, 0.52), (POOL, 0)]
PEDESTAL = [(0.7, 0), (0.7, 0.45), (0.35, 0.55), (0.2, 0.85), (0.3, 1.1), (0.85, 1.3), (1.05, 1.5), (0.95, 1.5)]
PEDESTAL += [(0.2, 1.42), (0.08, NOZZLE), (0, NOZZLE)]
SPRAY = km.Material(shading="unlit", blend="additive")
STONE = km.Material("#d9c8b0", "gouraud", roughness=1)


@dataclass
class Settings:
    drops: int = km.setting(10_000, 2000, 100_000)
    jets: int = km.setting(12, 3, 24)
    pressure: float = km.setting(1.0, 0.5, 1.3, live=True)
    restitution: float = km.setting(0.25, 0, 0.9, live=True)


@dataclass
class Jet:
    speed: float
    unrest: float
    """How much slower than that a drop may be, as a share."""
    phase: float = 0.0
    pulse: float = 0.0


@dataclass
class Fountain:
    ball: int
    crown: km.ParticleEmitter


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient, world.sky.ambient_color = "#1c2148", 0.2, "#9aa6ff"
    world.sky.fog = km.Fog.linear(10, 25)
    world.spawn(km.Transform((0, 4.4, 11.5)), km.Camera(38), km.OrbitCamera((-0.5, 1.7, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-6, 3, 3), (0, 0, 0)), km.DirectionalLight("#ffb98a", 0.4, shadows=False))
    world.spawn(km.Transform((0, 2.6, 0)), km.PointLight("#8fdcff", 4, attenuation=(2, 0, 0.5)))
    build_square(world)

    rate = settings.drops / 1.5
    crown = add_jet(
        world, (0, NOZZLE, 0), (0, 1, 0), Jet(7.9, 0.17), 0.25 * rate, 2.0, 5, ("#ffffff", "#bfe6ff", "#6fb4ff")
    )
    add_jet(world, (0, NOZZLE, 0), (0, 1, 0), Jet(4.6, 0.1), 0.15 * rate, 1.4, 24, ("#ffe2b0", "#9fd4ff", "#6fb4ff"))
    for turn in np.arange(settings.jets) * math.tau / settings.jets:
        x, z = km.portable.cos(turn), km.portable.sin(turn)
        place, colors = (x * (POOL - 0.3), WATER + 0.05, z * (POOL - 0.3)), ("#ffd9a0", "#8fdcff", "#4f9cff")
        inwards, jet = (-0.36 * x, 1, -0.36 * z), Jet(5.6, 0.03, turn, 0.1)
        add_jet(world, place, inwards, jet, 0.5 * rate / settings.jets, lifetime=1.35, spread=1.3, colors=colors)
        world.spawn(km.Transform(place), km.Mesh.sphere(0.07), km.Material("#ffe6b8", "unlit"))
    world.spawn(km.Transform((0, 1.42, 0)), km.Collider.box((1.5, 0.08, 1.5)))  # The bowl.

    ball = world.spawn(
        km.Transform(BALL_AT_REST), km.Mesh.sphere(0.42), km.Collider.sphere(0.42), km.Material("#ff6a4d", "phong")
    )
    world.add_resource(Fountain(ball, crown))
    world.add_system(work_pumps)
    world.add_system(carry_ball)
    world.step()


def add_jet(
    world: km.World,
    place: tuple[float, ...],
    direction: tuple[float, ...],
    jet: Jet,
    rate: float,
    lifetime: float,
    spread: float,
    colors: tuple[str, ...],
) -> km.ParticleEmitter:
    emitter = km.ParticleEmitter(
        capacity=round(rate * lifetime) + 2000,
        rate=rate,
        lifetime=(0.85 * lifetime, lifetime),
        prewarm=lifetime,
        shape="cone",
        radius=0.025,
        direction=direction,
        spread_degrees=spread,
        speed=((1 - jet.unrest) * jet.speed, jet.speed),
        floor=WATER,
        collide=True,
        friction=0.15,
        color=colors,
        opacity=(0.5, 0.6, 0.6, 0.5, 0.4, 0),
        size=0.034,
        size_variation=0.5,
        facing="velocity",
        stretch=0.022,
    )
    world.spawn(km.Transform(place), emitter, jet, SPRAY)
    return emitter


def build_square(world: km.World) -> None:
    points = np.stack(np.meshgrid(*[np.linspace(0, 12, 256)] * 2), axis=-1)
    joints = km.noise.worley(points, rank=2) - km.noise.worley(points)
    cobbles = km.gradient(("#3a3644", "#857c84", "#968c90", "#9c9294"), joints * 3 + 0.3 * km.noise.fbm(points))
    paving = km.Texture(cobbles, wrap="mirror", filter="linear")
    ground = turned([(distance, 0) for distance in (20, 14, 10, 7.5, 5.5, POOL)])
    ground.update(uvs=ground.positions[:, ::2] / 5.5)
    world.spawn(ground, km.Material("white", "gouraud", texture=paving, roughness=1))

    for profile in (RIM, PEDESTAL):
        world.spawn(turned(profile), STONE)
    distance = np.linalg.norm(points - 6, axis=-1)
    ripples = 0.12 * km.portable.sin(11 * distance + 7 * km.noise.fbm(points, 2)) + 0.25 * km.noise.ridged(
        points * 1.5, 2
    )
    water = km.Texture(km.gradient(("#0c2448", "#12507c", "#2c8cb0", "#7fd0e0"), 0.7 - distance / 10 + ripples * 0.7))
    surface = turned([(POOL, WATER - 0.01), (0, WATER - 0.01)])
    surface.update(uvs=surface.positions[:, ::2] / (2 * POOL) + 0.5)
    world.spawn(surface, km.Material(shading="unlit", texture=water))

    cypress = turned([(0, 0.3), (0.45, 0.4), (0.6, 1.1), (0.5, 2), (0.28, 3), (0, 3.9)])
    for number in range(16):
        x, z = 9 * km.portable.cos((number + 0.5) * math.tau / 16), 9 * km.portable.sin((number + 0.5) * math.tau / 16)
        if z > 4:
            continue  # The camera's side stays open.
        if number % 2:
            world.spawn(km.Transform((x, -0.3, z)), cypress, km.Material("#3c7a58", "gouraud", roughness=1))
        else:
            add_lantern(world, x, z)


def add_lantern(world: km.World, x: float, z: float) -> None:
    world.spawn(km.Transform((x, 1.1, z)), km.Mesh.cube((0.07, 2.2, 0.07)), km.Material("#14141f", "unlit"))
    halo = km.ParticleEmitter(1, 0, 1e9, speed=0, gravity_scale=0, size=1.5, color="#ffa850", opacity=0.5)
    halo.burst(1)
    world.spawn(km.Transform((x, 2.3, z)), halo, SPRAY)
    world.spawn(km.Transform((x, 2.3, z)), km.Mesh.sphere(0.15), km.Material("#ffe6b8", "unlit", fog=False))


def turned(profile: list[tuple[float, float]]) -> km.Mesh:
    """A shape from a lathe. Each band has vertices of its own, which keeps the edges between them sharp."""
    radius, height = np.repeat(profile, 2, axis=0)[1:-1].T[..., None]
    turn = np.arange(48) * math.tau / 48
    points = np.stack([radius * km.portable.cos(turn), height + 0 * turn, radius * km.portable.sin(turn)], axis=-1)
    low = np.arange(points.size // 3).reshape(-1, 48)[::2]
    beside = np.roll(low, -1, axis=1)
    return km.Mesh(
        points.reshape(-1, 3), np.stack([low, low + 48, beside, beside, low + 48, beside + 48], -1).reshape(-1, 3)
    )


def work_pumps(world: km.World, dt: float) -> None:
    """A wave of pressure runs around the ring."""
    settings = world.resource(Settings)
    for _, (emitter, jet) in world.query(km.ParticleEmitter, Jet):
        speed = jet.speed * settings.pressure * (1 + jet.pulse * km.portable.sin(1.3 * world.time + 2 * jet.phase))
        emitter.speed, emitter.restitution = ((1 - jet.unrest) * speed, speed), settings.restitution
    if world.input.pressed("space"):
        world.resource(Fountain).crown.burst(1500, velocity=world.rng.normal((0, 0.5, 0), (0.6, 1, 0.6), (1500, 3)))


def carry_ball(world: km.World, dt: float) -> None:
    ball = world.get(world.resource(Fountain).ball, km.Transform)
    target = glm.vec3(BALL_AT_REST) + glm.vec3(0, 0.03 * km.portable.sin(2 * world.time), 0)
    if world.input.held("mouse_left"):
        ray = world.mouse_ray()
        target = ray.meets_plane((0, 0, 0), (ray.direction.x, 1e-6, ray.direction.z)) or target
        target = glm.clamp(target, glm.vec3(-POOL, BALL_AT_REST[1], -POOL), glm.vec3(POOL, 6, POOL))
    ball.position += (target - ball.position) * (1 - km.portable.exp(-8 * dt))


if __name__ == "__main__":
    km.run(setup)
