"""An island made of noise, with water from a shader and a forest of impostors: pictures of one tree.

Controls:
    w a s d: take over the flight
    e q: rise and sink
    drag: look around
    space: back to the tour
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

SIZE, CELLS, PEAK = 420.0, 120, 62.0
SUN = (-0.75, 0.42, 0.3)
GROUND = ("#d8c79a", "#7da24c", "#5c8a3f", "#4f7a3c", "#6f7f4c", "#8a8474", "#94908a", "#f2f4f8", "#ffffff")
WAVES = """
void surface(inout Surface s) {
    vec2 p = s.position.xz;
    vec2 slope = vec2(0.8, 0.6) * cos(dot(p, vec2(0.8, 0.6)) + 1.3 * time + 2.0 * sin(0.21 * p.y))
        + vec2(-0.5, 0.9) * cos(dot(p, vec2(-0.7, 1.2)) + 1.7 * time + 2.0 * sin(0.17 * p.x));
    // Far waves are smaller than a pixel, and would only sparkle.
    slope *= 0.06 / (1.0 + 0.02 * depth_of(s.position));
    s.normal = normalize(vec3(slope.x, 1.0, slope.y));
    s.opacity = mix(1.0, s.opacity, sqrt(max(s.to_eye.y, 0.0)));
}
"""


@dataclass
class Settings:
    island: int = km.setting(3, 0, 99, help="The seed of the noise")
    trees: int = km.setting(3500, 0, 20_000)
    fog: float = km.setting(0.0035, 0, 0.015, live=True)


@dataclass
class Tour:
    flying: bool = True
    angle: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.sky.environment = km.Environment.daylight(SUN, ground="#9fb9c8")
    world.sky.environment_light = 0.75
    world.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#ffeccf", 1.05, shadows=False))
    world.spawn(km.Camera(50, 1, 3000), km.FlyCamera(speed=30))

    steps = np.linspace(-SIZE / 2, SIZE / 2, CELLS + 1)
    points = np.stack(np.meshgrid(steps, steps), -1)
    heights = height_at(points, settings.island)
    ground = km.Mesh.height_field(heights, SIZE, ground_colors(points, heights))
    world.spawn(ground, km.Material(shading="gouraud", roughness=1))
    world.spawn(km.Transform((0, -9, 0)), km.Mesh.plane(5000), km.Material("#1d5d78", "gouraud", roughness=1))
    world.spawn(km.Mesh.plane(5000), km.Material("#17708c", opacity=0.35, roughness=0.14, shader=km.Shader(WAVES)))

    plant_forest(world, ground, settings)
    world.add_resource(Tour())
    world.add_system(fly)
    fly(world, 0)


def height_at(points: np.ndarray, seed: int) -> np.ndarray:
    """Ridges in the middle and hills around them, all sinking into the sea towards the edge."""
    inland = np.clip(1 - np.linalg.norm(points, axis=-1) / (SIZE / 2), 0, 1)
    hills = km.noise.fbm(points / 75, 5, seed)
    ridges = km.noise.ridged(points / 110, 5, seed + 1)
    return np.asarray(PEAK * (0.75 * inland * (0.45 + 1.5 * hills) + 1.05 * inland**2.2 * ridges) - 9)


def ground_colors(points: np.ndarray, heights: np.ndarray) -> np.ndarray:
    land = km.gradient(GROUND, heights / PEAK * 1.15 + 0.08 * km.noise.fbm(points / 9, 2) * (heights > 2))
    rock = np.clip(np.hypot(*np.gradient(heights, SIZE / CELLS)) * 2.5 - 1.9, 0, 0.8)[..., None]
    land += (km.gradient(("#7d7668",), 0) - land) * rock
    return np.where(heights[..., None] > 0, land, km.gradient(("#1d5d78", "#3fa0a8", GROUND[0]), 1 + heights / 8))


def plant_forest(world: km.World, ground: km.Mesh, settings: Settings) -> None:
    """Trees stand at random points of the ground's triangles, where the land is low and a noise is high."""
    corners = ground.positions[ground.indices[world.rng.integers(len(ground.indices), size=8 * settings.trees)]]
    spots = np.einsum("nc,nci->ni", world.rng.dirichlet(np.ones(3), len(corners)), corners)
    wooded = km.noise.gradient(spots[:, ::2] / 38, settings.island) + world.rng.normal(0, 0.1, len(spots)) > -0.08
    spots = spots[wooded & (spots[:, 1] > 2) & (spots[:, 1] < 0.45 * PEAK)][: settings.trees]
    forest = world.spawn_batch(len(spots), *km.impostor(fir(), views=8, size=96), km.Tint())
    forest[km.Transform].position = spots - (0, 0.3, 0)
    forest[km.Transform].scale = world.rng.uniform(0.7, 1.3, (len(spots), 1))
    forest[km.Tint].color = km.gradient(("#b8d0c0", "#ffffff", "#fff0b0"), world.rng.random(len(spots)))


def fir() -> km.World:
    studio = km.World()
    studio.sky.ambient = 0.45
    studio.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#ffeccf", 1.1))
    studio.spawn(km.Transform((0, 0.5, 0)), km.Mesh.cylinder(0.17, 1), km.Material("#5b4330", roughness=1))
    for tier in range(4):
        cone = km.Mesh.cone(1.35 - 0.26 * tier, 1.8 - 0.1 * tier)
        studio.spawn(km.Transform((0, 1.7 + 0.85 * tier, 0)), cone, km.Material("#3f7540", roughness=1))
    return studio


def fly(world: km.World, dt: float) -> None:
    tour, keys, settings = world.resource(Tour), world.input, world.resource(Settings)
    world.sky.fog = km.Fog.exponential(settings.fog, squared=True)
    tour.flying = (tour.flying or keys.pressed("space")) and not any(map(keys.held, (*"wasdeq", "mouse_left")))
    tour.angle += 0.06 * dt * tour.flying
    for _, (camera, _) in world.query(km.Transform, km.Camera):
        if tour.flying:
            camera.position = (
                175 * math.sin(tour.angle),
                38 + 8 * math.sin(3 * tour.angle),
                175 * math.cos(tour.angle),
            )
            camera.look_at(glm.vec3(45 * math.cos(tour.angle), 16, -45 * math.sin(tour.angle)))
        floor = max(float(height_at(np.array([camera.position.xz]), settings.island)[0]), 0)
        camera.position.y = max(camera.position.y, floor + 3)


if __name__ == "__main__":
    km.run(setup)
