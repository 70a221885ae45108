"""A valley in the evening sun. Its colours are in its vertices, which software OpenGL draws quickly."""

from typing import Any

import numpy as np

import kinema as km

from .mason import matte
from .state import CASTLE

HORIZON = "#fbdcae"
SKY = (HORIZON, "#f3c9a8", "#b9bfd0", "#86a9d2", "#6b97cc", "#5c8ac6", "#5080c0")
GRASS = ("#6f9446", "#8aa84e", "#a9b659")
SIZE, CELLS = 420.0, 48
MATTE: dict[str, Any] = {"shading": "gouraud", "roughness": 1}


def spawn_land(world: km.World) -> None:
    world.background = HORIZON
    world.sky.ambient, world.sky.ambient_color = 0.42, "#c9d4ff"
    world.sky.fog = km.Fog.linear(62, 280, "#e3cdb8")
    sun = km.DirectionalLight("#ffe6bd", 1.15, shadow_distance=50)
    world.spawn(km.Transform.looking_at((-7, 5, 5), (0, 0, 0)), sun)
    world.spawn(sky_dome(), km.Material(shading="unlit", fog=False, double_sided=True, casts_shadow=False))

    steps = np.linspace(-SIZE / 2, SIZE / 2, CELLS + 1)
    points = np.stack(np.meshgrid(steps, steps), -1)
    heights = height_at(points)
    colors = km.gradient(GRASS, 0.5 + 1.1 * km.noise.fbm(points / 23, 2))
    colors += (km.gradient(("#6d7f86",), 0) - colors) * np.clip(heights / 14 - 0.35, 0, 1)[..., None]
    ground = km.Mesh.height_field(heights, SIZE, colors)
    # Shadows and fog cost something at every pixel, so only the battlefield takes the one, and the rest the other.
    middles = ground.positions[ground.indices].mean(axis=1)
    near = (np.linalg.norm(middles - np.array(CASTLE) - (5, 0, -6), axis=1) < 19) | (
        np.linalg.norm(middles, axis=1) < 7
    )
    for shaded in (True, False):
        part = km.Mesh(ground.positions, ground.indices[near == shaded], colors=ground.colors).with_normals(0)
        world.spawn(part, km.Material(**MATTE, casts_shadow=False, receives_shadow=shaded, fog=not shaded))
    world.spawn(km.Collider.plane(friction=0.8))
    for place, radii in ((CASTLE, (12, 1, 7.5)), ((0, 0, 0), (3.6, 1, 3.6))):
        world.spawn(km.Transform(place, scale=radii), km.Mesh.cylinder(1, 0.04), matte("#c2a672"))
    plant_firs(world)


def height_at(points: np.ndarray) -> np.ndarray:
    """Level where stones and blocks can come to lie, and rising to hills beyond."""
    away = np.clip((np.linalg.norm(points - (0, -15), axis=-1) - 55) / 130, 0, 1)
    return np.asarray(away * (13 + 30 * km.noise.fbm(points / 55, 3, 4)).clip(0))


def sky_dome() -> km.Mesh:
    ball = km.Mesh.icosphere(400, 3)
    above = ball.indices[ball.positions[ball.indices, 1].max(axis=1) > 0]
    return km.Mesh(ball.positions, above, colors=km.gradient(SKY, ball.positions[:, 1] / 400 * 1.9 - 0.08))


def plant_firs(world: km.World) -> None:
    random = np.random.default_rng(3)
    angles, distances = random.uniform(0, 2 * np.pi, 420), random.uniform(33, 105, 420)
    spots = np.stack([km.portable.cos(angles), km.portable.sin(angles)], 1) * distances[:, None] + (0, -20)
    spots = spots[(km.noise.gradient(spots / 24) > -0.05) & ((spots[:, 1] < -20) | (np.abs(spots[:, 0]) > 17))]
    sizes, shades = random.uniform(0.8, 1.5, (len(spots), 1)), random.random(len(spots))
    feet = np.insert(spots, 1, height_at(spots) - 0.3, axis=1)
    rim = [(km.portable.sin(angle), 0, km.portable.cos(angle)) for angle in np.arange(6) * np.pi / 3]
    cone = km.Mesh([*rim, (0, 1, 0)], [(k, (k + 1) % 6, 6) for k in range(6)]).with_normals(0)
    needles = km.Material(**MATTE, casts_shadow=False, receives_shadow=False)
    for lift, shape in ((0.3, (1.6, 3, 1.6)), (1.9, (1.15, 2.8, 1.15))):
        tier = world.spawn_batch(len(spots), cone, needles, km.Tint())
        tier[km.Transform].position, tier[km.Transform].scale = feet + sizes * (0, lift, 0), sizes * shape
        tier[km.Tint].color = km.gradient(("#2f5e48", "#477a48", "#7d8f3f"), shades)
