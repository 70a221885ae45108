"""A glass pit of a few thousand balls to grab, stir and shoot at.

Controls:
    drag: grab a handful, and fling it
    shift + drag: stir
    click outside: throw a steel ball
    space: throw one at the pointer
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass, field

import numpy as np
from pyglm import glm

import kinema as km

PALETTE = ("#2b5fd9", "#19b6d2", "#7fe0a8", "#ffe066", "#ff9442", "#f0426b", "#9a3fd1")
RADIUS, WIDTH, DEPTH, WALL = 0.11, 6.0, 4.2, 1.5
HAND_RADIUS, MAX_SHOTS = 0.55, 12


@dataclass
class Settings:
    balls: int = km.setting(2000, 100, 6000)
    bounce: float = km.setting(0.35, 0, 0.95)
    gravity: float = km.setting(9.81, 0, 25, live=True)


@dataclass
class Pit:
    balls: km.Batch
    grabbed: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    hand: glm.vec3 = field(default_factory=glm.vec3)
    shots: list[int] = field(default_factory=list)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#c5ccd8"
    world.sky.ambient = 0.38
    world.spawn(km.Transform((4.4, 5.1, 8.1)), km.Camera(40), km.OrbitCamera((-0.1, 0.35, 0.1), left_drag=False))
    world.spawn(km.Transform.looking_at((-4, 8, 3), (0, 0, 0)), km.DirectionalLight("#fff3e0", 0.8))
    world.spawn(km.Mesh.plane(300), km.Material("#c9cdd6", "gouraud", roughness=1), km.Collider.plane())
    build_tank(world)
    world.add_resource(Pit(pour_balls(world, settings)))
    for system in (grab, stir, throw, set_gravity):
        world.add_system(system)


def build_tank(world: km.World) -> None:
    glass, steel = km.Material("#bfe6ff", opacity=0.16, roughness=0.1), km.Material("#39414f", roughness=0.4)
    for side in (-1, 1):
        for x, z, size in (
            (side * WIDTH / 2, 0, (0.06, WALL, DEPTH)),
            (0, side * DEPTH / 2, (WIDTH, WALL, 0.06)),
        ):
            world.spawn(km.Transform((x, WALL / 2, z)), km.Mesh.cube(size), glass, km.Collider.box(size))
            for y in (0.03, WALL):
                world.spawn(km.Transform((x, y, z)), km.Mesh.cube((size[0] + 0.02, 0.06, size[2] + 0.02)), steel)
        for end in (-1, 1):
            corner = (side * WIDTH / 2, WALL / 2 + 0.02, end * DEPTH / 2)
            world.spawn(km.Transform(corner), km.Mesh.cube((0.11, WALL + 0.04, 0.11)), steel)


def pour_balls(world: km.World, settings: Settings) -> km.Batch:
    balls = world.spawn_batch(
        settings.balls,
        km.Mesh.sphere(RADIUS),
        km.Material(shading="blinn", roughness=0.35),
        km.Tint(),
        km.RigidBody(mass=0.1, angular_damping=1.5),
        km.Collider.sphere(RADIUS, friction=0.3, restitution=settings.bounce),
    )
    pitch = 2.25 * RADIUS
    across, deep = int(WIDTH / pitch) - 2, int(DEPTH / pitch) - 2
    y, z, x = np.unravel_index(np.arange(settings.balls), (settings.balls, deep, across))
    x, z = (x - (across - 1) / 2) * pitch, (z - (deep - 1) / 2) * pitch
    wave = 0.9 + 0.45 * km.portable.sin(1.3 * x) * km.portable.cos(0.9 * z)
    balls[km.Transform].position = np.stack([x, y * pitch + wave, z], 1) + world.rng.uniform(-0.012, 0.012, (len(x), 3))
    balls[km.Tint].color = km.gradient(PALETTE, 0.5 + x / (WIDTH - 0.6) + world.rng.normal(0, 0.03, len(x)))
    return balls


def grab(world: km.World, dt: float) -> None:
    """Pull the balls that were under the pointer towards it. They keep their speed when let go."""
    pit, keys = world.resource(Pit), world.input
    positions = pit.balls[km.Transform].position
    if keys.pressed("mouse_left") and not keys.held("shift") and (point := point_in_pit(world)):
        pit.hand, pit.grabbed = point, np.flatnonzero(np.linalg.norm(positions - point, axis=1) < HAND_RADIUS)
    if not keys.held("mouse_left"):
        pit.grabbed = pit.grabbed[:0]
    if len(pit.grabbed):
        ray = world.mouse_ray()
        pit.hand = ray.meets_plane(pit.hand, (ray.direction.x, 1e-3, ray.direction.z)) or pit.hand
        pull = np.array(pit.hand) - positions[pit.grabbed]
        speed = np.linalg.norm(pull, axis=1, keepdims=True)
        pit.balls[km.RigidBody].velocity[pit.grabbed] = pull * min(12, 0.8 / dt) / np.maximum(speed, 1)


def stir(world: km.World, dt: float) -> None:
    """Spin up a whirlpool around the pointer."""
    held = world.input.held("shift") and world.input.held("mouse_left")
    if held and (center := world.mouse_ray().meets_plane((0, 0.7, 0))):
        balls = world.resource(Pit).balls
        x, _, z = (balls[km.Transform].position - center).T
        strength = 70 * dt * km.portable.exp(-(x * x + z * z) / 1.2)
        balls[km.RigidBody].velocity += strength[:, None] * np.stack([z - 0.5 * x, 0.25 + 0 * x, -x - 0.5 * z], 1)


def throw(world: km.World, dt: float) -> None:
    pit, keys, ray = world.resource(Pit), world.input, None
    if keys.pressed("space"):
        ray = world.mouse_ray()
        target = point_in_pit(world) or ray.meets_plane() or ray.at(12)
    elif keys.pressed("mouse_left") and not keys.held("shift") and not point_in_pit(world):
        ray, target = world.mouse_ray(), glm.vec3(0, 0.6, 0)
    if ray is None:
        return
    start = ray.at(2)
    flight = max(min(glm.distance(start, target) / 13, 2), 0.1)
    shot = world.spawn(
        km.Transform(start),
        km.Mesh.sphere(0.38),
        km.Material("#8e97a6", roughness=0.25, metallic=0.6),
        km.RigidBody(mass=2.4, velocity=(target - start) / flight - world.gravity * flight / 2),
        km.Collider.sphere(0.38, restitution=0.2),
    )
    pit.shots.append(shot)
    if len(pit.shots) > MAX_SHOTS:
        world.despawn(pit.shots.pop(0))


def point_in_pit(world: km.World) -> glm.vec3 | None:
    """Where the pointer meets a ball, looking through the glass."""
    walls = [entity for entity, (collider,) in world.query(km.Collider) if collider.shape == "box"]
    hit = world.raycast(*world.mouse_ray(), ignore=walls)
    inside = hit and abs(hit.point.x) < WIDTH / 2 and abs(hit.point.z) < DEPTH / 2
    return hit.point if hit and (inside or world.has(hit.entity, km.RigidBody)) else None


def set_gravity(world: km.World, dt: float) -> None:
    world.gravity = (0, -world.resource(Settings).gravity, 0)


if __name__ == "__main__":
    km.run(setup)
