"""Fireworks over a harbour. Every shell is one burst, with a velocity and a colour for each of its stars.

The reflection is a second set of particles, for which gravity points up.

Controls:
    click: send a rocket there
    space: a salvo
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

COLORS = ("#ff4a5e", "#ffb347", "#58f0a0", "#4fb0ff", "#c77dff", "#ff6fc8", "#ffe9b0")
SHELLS = ("peony", "ring", "willow")
GLOW = km.Material(shading="unlit", blend="additive")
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
    wait: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.sky.environment = night_sky()
    world.spawn(km.Transform((-6, 5, 100)), km.Camera(42), km.OrbitCamera((-6, 17, 0), left_drag=False))
    build_skyline(world)
    streak = {"facing": "velocity", "stretch": 0.14, "speed": 0}
    show = Show(
        add_layer(world, 0.25, 40_000, (1.6, 2.7), drag=1.5, size=(0.6, 0.55, 0.3), intensity=1.7, **streak),
        add_layer(world, 0.4, 2000, (2.2, 2.9), drag=1.2, size=(0.6, 0.3), color="#ffd9a0", **streak),
        add_layer(world, 0.12, 30_000, (0.5, 1.5), drag=2, speed=0.3, size=(0.42, 0.2), color=("#ffc978", "#c85a1e")),
        add_layer(world, 0, 30, 1.0, speed=0, size=(30, 46), opacity=(0.5, 0.16, 0.07, 0.03, 0)),
    )
    world.add_resource(show)
    world.add_system(launch_rockets)
    world.add_system(fly_rockets)
    for age, x, y, shell, color in ((0, -24, 33, "willow", 6), (0.6, 17, 35, "peony", 3), (0.3, -3, 27, "peony", 0)):
        world.step(round(age * 60))
        explode(world, np.array([x, y, 0]), shell, COLORS[color])
    world.step(30)


def add_layer(world: km.World, weight: float, capacity: int, lifetime: object, **options: object) -> Layer:
    real, reflected = (km.ParticleEmitter(capacity, 0, lifetime, gravity_scale=g, **options) for g in (weight, -weight))
    world.spawn(real, GLOW)
    # Ripples draw each light out into an upright smear.
    reflected.facing, reflected.size = "axis", np.multiply(reflected.size, 1 if weight == 0 else 1.8)
    world.spawn(reflected, GLOW, km.Tint("#b8c8ff", 0.25))
    return Layer(real, reflected)


def night_sky() -> km.Environment:
    height = np.linspace(1, -1, 512)
    sky = km.gradient(("#35264a", "#171a38", "#0a0e22", "#060815", "#04050e"), np.sqrt(np.abs(height) * 2.5))
    sky[height < 0] *= (0.5, 0.6, 0.7)
    return km.Environment.panorama(km.Texture(np.repeat(sky[:, None], 8, axis=1)))


def build_skyline(world: km.World) -> None:
    random = world.rng
    windows = np.full((48, 48, 3), (0.035, 0.04, 0.085))
    lit = random.random((24, 24)) < 0.3
    windows[::2, ::2][lit] = km.gradient(("#5a4a38", "#ffcf87", "#a8c4e8"), random.random(lit.sum()) ** 1.5)
    facade = km.Texture(windows, filter="nearest")
    for x in np.arange(-130, 130, 5.2):
        width, height = random.integers(3, 6), 2 + round(random.uniform(1, 13) * np.exp(-((x / 75) ** 2)))
        depth, offset = random.uniform(-60, -45), random.integers(0, 24, 2) / 24
        texture = facade.using(scale=(width / 24, height / 24), offset=offset)
        for side, color, look in ((1, "white", texture), (-1, "#5a6280", texture.using(filter="linear"))):
            place = km.Transform((x, side * height * 0.55, depth), scale=(1, side, 1))
            world.spawn(place, km.Mesh.cube((width * 1.1, height * 1.1, 4)), km.Material(color, "unlit", texture=look))


def launch_rockets(world: km.World, dt: float) -> None:
    show, random = world.resource(Show), world.rng
    show.wait -= dt * world.resource(Settings).shells_a_second
    count = (show.wait < 0) + 7 * world.input.pressed("space")
    if show.wait < 0:
        show.wait = random.uniform(0.4, 1.6)
    targets = list(random.uniform((-42, 22, -15), (42, 42, 15), (count, 3)))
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
