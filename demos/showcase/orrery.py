"""A brass model of a solar system, whose arms carry the planets, and those the arms of their moons.

Each part only turns on the spot. The scene graph does the rest.

Controls:
    click: follow a planet or a moon
    drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

BRASS = km.Material("#d9a84e", roughness=0.38, metallic=0.55)
SUN_HEIGHT, MIDDLE = 2.3, (0, 0.1, 0)

# Orbit radius, size, number of moons, and colours from lowland to highland.
PLANETS = (
    (1.25, 0.13, 0, ("#6f655d", "#b9ada0")),
    (1.85, 0.21, 0, ("#c98a3d", "#f6e2b0")),
    (2.75, 0.25, 1, ("#123f8c", "#1c66c2", "#2a86d6", "#4f9d4a", "#e9e2c0")),
    (3.75, 0.19, 2, ("#7c2a16", "#d2622f", "#f0a877")),
    (5.55, 0.46, 3, ("#8c5a36", "#e8cfa6", "#b9764a", "#f6ead2")),
    (7.1, 0.34, 2, ("#2d62b8", "#8fd8e8", "#4b9bd6")),
)


@dataclass
class Settings:
    speed: float = km.setting(1.0, -4, 4, live=True)
    asteroids: int = km.setting(600, 0, 10000)


class Turning(km.Component):
    rate = km.fields.Number()


@dataclass
class Focus:
    entity: int


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#0b0e18"
    world.sky.ambient = 0.2
    world.spawn(km.Transform((0, 7, 17.5)), km.Camera(38), km.OrbitCamera(MIDDLE))
    world.spawn(km.Transform.looking_at((-3, 8, 4), (0, 0, 0)), km.DirectionalLight("#c9d8ff", 0.55))
    top = km.Material("#22345c", "gouraud", roughness=1, casts_shadow=False)
    world.spawn(km.Transform((0, -0.3, 0)), ring(0, 8.2, 0.3), top)
    world.spawn(km.Transform((0, -0.3, 0)), ring(8.2, 8.35, 0.36), BRASS)
    world.spawn(ring(0, 0.7, 0.14), BRASS)
    rod(world, None, (0, 0, 0), SUN_HEIGHT, 0.07)
    sun = world.spawn(
        km.Transform((0, SUN_HEIGHT, 0)),
        km.Mesh.sphere(0.68),
        km.Material(shading="unlit", texture=globe(world, ("#ff9a1f", "#ffc94a", "#fff2b0"), 9, 1)),
        km.PointLight("#ffe2b0", 3.2, attenuation=(1, 0.35, 0.02)),
        Turning(0.1),
    )
    for number, planet in enumerate(PLANETS):
        add_planet(world, 1.35 - 0.21 * number, *planet)
    add_asteroids(world, settings.asteroids)
    add_glow(world)
    world.add_resource(Focus(sun))
    world.add_system(turn)
    world.add_system(follow)


def add_planet(
    world: km.World, arm_height: float, orbit: float, size: float, moons: int, colors: tuple[str, ...]
) -> None:
    angles = np.linspace(0, 2 * np.pi, 96, endpoint=False)
    track = km.Mesh(
        np.stack([orbit * km.portable.sin(angles), 0 * angles + 0.02, orbit * km.portable.cos(angles)], 1),
        mode="line_loop",
    )
    world.spawn(track, km.Material("#8a7444", line_width=1.5))
    # Kepler's third law: the period grows as the radius to the power 3/2.
    tip = arm(world, None, arm_height, orbit, 0.06, 1.7 / km.portable.power(orbit, 1.5))
    rise = SUN_HEIGHT - arm_height
    rod(world, tip, (0, 0, 0), rise, 0.025)
    tilted = world.spawn(km.Transform((0, rise, 0), km.axis_angle((0, 0, 1), world.rng.uniform(0.1, 0.45))), parent=tip)
    surface = km.Material(texture=globe(world, colors, 4, 5 if size > 0.3 else 1), roughness=0.75)
    world.spawn(km.Mesh.sphere(size), surface, Turning(1.5), parent=tilted)
    if size > 0.4:
        world.spawn(ring(1.25 * size, 1.7 * size, 0.004), km.Material("#e3cfa4", opacity=0.7), parent=tilted)
    for moon in range(moons):
        drop = size + 0.1 + 0.08 * moon
        reach = (1.9 if size > 0.4 else 1.7) * size + 0.14 * moon
        moon_tip = arm(world, tip, rise - drop, reach, 0.022, 2.4 / (1 + moon))
        rod(world, moon_tip, (0, 0, 0), drop, 0.01)
        world.spawn(km.Transform((0, drop, 0)), km.Mesh.sphere(0.06), km.Material("#dcdad4"), parent=moon_tip)


def arm(world: km.World, parent: int | None, height: float, length: float, width: float, rate: float) -> int:
    """A hub that turns, with a bar on it. Returns the entity at the bar's far end."""
    start = km.axis_angle((0, 1, 0), world.rng.uniform(0, 2 * np.pi))
    hub = world.spawn(km.Transform((0, height, 0), start), Turning(rate), parent=parent)
    rod(world, hub, (0, -width, 0), 2 * width, 2.6 * width)
    world.spawn(km.Transform((length / 2, 0, 0)), km.Mesh.cube((length, 0.7 * width, width)), BRASS, parent=hub)
    return world.spawn(km.Transform((length, 0, 0)), km.Mesh.sphere(width), BRASS, parent=hub)


def rod(world: km.World, parent: int | None, foot: tuple[float, float, float], height: float, radius: float) -> None:
    world.spawn(km.Transform(foot, scale=(radius, height, radius)), ring(0, 1, 1, 16), BRASS, parent=parent)


def add_asteroids(world: km.World, count: int) -> None:
    belt = world.spawn(km.Transform((0, SUN_HEIGHT, 0)), Turning(0.17))
    rocks = world.spawn_batch(count, km.Mesh.cube(0.03), km.Material("#b5a593", "gouraud"), parent=belt)
    angle, radius = world.rng.uniform(0, 2 * np.pi, count), world.rng.normal(4.45, 0.08, count)
    rocks[km.Transform].position = np.stack(
        [radius * km.portable.cos(angle), world.rng.normal(0, 0.04, count), radius * km.portable.sin(angle)], 1
    )
    rocks[km.Transform].rotation = world.rng.normal(size=(count, 4))
    rocks[km.Transform].scale = world.rng.uniform(0.4, 1.5, (count, 3))


def add_glow(world: km.World) -> None:
    """The sun's halo and the stars. They are particles, which a click passes through."""
    far = world.rng.normal(size=(4000, 3))
    far *= 90 / np.linalg.norm(far, axis=1, keepdims=True)
    halo = km.ParticleEmitter(1, 0, 1e9, speed=0, gravity_scale=0, size=3.4, color="#ff9a30", opacity=0.6)
    stars = km.ParticleEmitter(len(far), 0, 1e9, speed=0, gravity_scale=0, size=0.35, size_variation=0.6, opacity=0.6)
    halo.burst(1, (0, SUN_HEIGHT, 0))
    stars.burst(len(far), far)
    for emitter in (halo, stars):
        world.spawn(emitter, km.Material(shading="unlit", blend="additive"))


def ring(inner: float, outer: float, height: float, sides: int = 96) -> km.Mesh:
    """A rectangle swept around the Y axis. Each of its four edges has its own vertices, to stay sharp."""
    corners = np.array([(inner, 0), (outer, 0), (outer, height), (inner, height)])
    radius, y = corners[[0, 1, 1, 2, 2, 3, 3, 0]].T[..., None]
    angle = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    positions = np.stack(np.broadcast_arrays(radius * km.portable.sin(angle), y, radius * km.portable.cos(angle)), -1)
    here = np.arange(8 * sides).reshape(4, 2, sides)
    ahead = np.roll(here, -1, axis=2)
    indices = np.stack([here[:, 0], ahead[:, 0], ahead[:, 1], here[:, 0], ahead[:, 1], here[:, 1]], -1)
    return km.Mesh(positions.reshape(-1, 3), indices.ravel())


def globe(world: km.World, colors: tuple[str, ...], scale: float, banding: float) -> km.Texture:
    """A sum of random waves through the globe, so that the map has no seam."""
    longitude, latitude = np.meshgrid(np.linspace(0, 2 * np.pi, 128), np.linspace(-np.pi / 2, np.pi / 2, 64))
    girth = km.portable.cos(latitude)
    points = np.dstack(
        [girth * km.portable.sin(longitude), banding * km.portable.sin(latitude), girth * km.portable.cos(longitude)]
    )
    waves = world.rng.normal(0, scale / km.portable.power(banding, 0.5), (3, 24))
    height = km.portable.sin(km.portable.matmul(points, waves) + world.rng.uniform(0, 2 * np.pi, 24)).mean(axis=-1)
    return km.Texture(km.gradient(colors, 0.5 + 1.6 * height))


def turn(world: km.World, dt: float) -> None:
    speed = world.resource(Settings).speed
    for _, (transform, turning) in world.query(km.Transform, Turning):
        transform.rotate(turning.rate * speed * dt)


def follow(world: km.World, dt: float) -> None:
    focus = world.resource(Focus)
    if world.input.pressed("mouse_left") and (hit := world.pick()) and hit.point.y > SUN_HEIGHT - 0.7:
        focus.entity = hit.entity
    goal = world.get(focus.entity, km.Transform).world_position
    if world.has(focus.entity, km.PointLight):
        goal = glm.vec3(MIDDLE)
    orbit = world.single(km.OrbitCamera)
    step = (goal - orbit.target) * min(6 * dt, 1)
    orbit.target += step
    world.single(km.Transform, km.OrbitCamera).position += step


if __name__ == "__main__":
    km.run(setup)
