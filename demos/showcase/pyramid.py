"""A stepped pyramid of blocks that stands still until you knock it down.

Controls:
    click: fire a cannonball
    space: set off a blast inside it
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass, field

import numpy as np
from pyglm import glm

import kinema as km

PALETTE = ("#27566b", "#2a9d8f", "#e9c46a", "#f4a261", "#e76f51")
MAX_SHOTS = 20


@dataclass
class Settings:
    levels: int = km.setting(11, 2, 18)
    ball_speed: float = km.setting(34.0, 5, 200, live=True)


@dataclass
class Range:
    blocks: km.Batch
    shots: list[int] = field(default_factory=list)


def setup(world: km.World, settings: Settings) -> None:
    levels = settings.levels
    world.background = "#bcd6e8"
    world.sky.ambient = 0.32
    eye, middle = np.array((1.25, 0.85, 1.9)) * (levels + 1), (0, 0.33 * levels, 0)
    world.spawn(km.Transform(eye), km.Camera(40), km.OrbitCamera(middle, left_drag=False))
    world.spawn(km.Transform.looking_at((-4, 6, 5), (0, 0, 0)), km.DirectionalLight("#fff0d8", 0.95))
    world.spawn(km.Mesh.plane(1000), km.Material("#dcc9a6", "gouraud", roughness=1), km.Collider.plane(friction=0.7))

    sides = list(enumerate(range(levels, 0, -1)))
    places = np.array([(x - (n - 1) / 2, y, z - (n - 1) / 2) for y, n in sides for x, z in np.ndindex(n, n)])
    blocks = world.spawn_batch(
        len(places),
        km.Mesh.cube((1, 0.8, 1)),
        km.Material(roughness=0.8),
        km.Tint(),
        km.RigidBody(),
        km.Collider.box((1, 0.8, 1)),
    )
    blocks[km.Transform].position = places * (1.06, 0.8, 1.06) + (0, 0.4, 0)
    shade = world.rng.uniform(0.9, 1, (len(places), 1))
    blocks[km.Tint].color = km.gradient(PALETTE, places[:, 1] / (levels - 1)) * shade
    world.add_resource(Range(blocks))
    world.add_system(fire)
    world.add_system(blast)


def fire(world: km.World, dt: float) -> None:
    if not world.input.pressed("mouse_left"):
        return
    ray, speed, shots = world.mouse_ray(), world.resource(Settings).ball_speed, world.resource(Range).shots
    hit = world.raycast(*ray)
    flight = min(hit.distance if hit else 20, 40) / speed
    shots.append(
        world.spawn(
            km.Transform(ray.at(2)),
            km.Mesh.sphere(0.7),
            km.Material("#3a3f4a", roughness=0.3, metallic=0.4),
            km.RigidBody(24, ray.direction * speed - world.gravity * flight / 2, angular_damping=0.8),
            km.Collider.sphere(0.7),
        )
    )
    if len(shots) > MAX_SHOTS:
        world.despawn(shots.pop(0))


def blast(world: km.World, dt: float) -> None:
    if world.input.pressed("space"):
        blocks = world.resource(Range).blocks
        away = blocks[km.Transform].position - glm.vec3(0.3, -1, 0.2)
        distance = np.linalg.norm(away, axis=1, keepdims=True)
        blocks[km.RigidBody].velocity += away / distance * 14 * km.portable.exp(-distance / 14)
        blocks[km.RigidBody].angular_velocity += world.rng.normal(0, 2, away.shape)


if __name__ == "__main__":
    km.run(setup)
