"""The sky and the islands, which never change."""

import functools
import math

import numpy as np

import kinema as km

from .state import PROPS, Point

SUN = (-0.55, 0.8, 0.45)
MATTE = km.Material(shading="gouraud", roughness=1)
GRASS = ("#8ed072", "#62b06a", "#dca277", "#b47a78", "#6f5a92")
STONE = ("#f4e3c8", "#dcc3a8", "#c9a795", "#a98490", "#6f5a92")

# The middle of each island's top, and its radius.
ISLANDS: dict[str, tuple[Point, float]] = {
    "start": ((0, 0, 0), 5.2),
    "first stone": ((-1, 0.4, -8.6), 2.0),
    "second stone": ((2, 0.9, -13.2), 2.0),
    "yard": ((4, 1.5, -21.5), 5.5),
    "dock": ((4, 1.5, -40.5), 3.6),
    "landing": ((-7, 1.5, -64), 3.2),
    "ledge": ((-7, 6, -75), 4.0),
    "summit": ((-7, 10.5, -86), 6.0),
}
TREES = {"start": (20, 150, 185, 310), "yard": (10, 35, 160), "dock": (0,), "landing": (180,), "summit": (10, 170, 215)}
"""Degrees around an island, from +X towards +Z."""


def spawn_land(world: km.World) -> None:
    world.sky.environment = km.Environment.daylight(SUN, zenith="#4f8fe0", horizon="#ffe0cc", ground="#c9b3e6")
    world.sky.fog = km.Fog.linear(30, 125)
    world.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#fff0da", 0.72, shadow_distance=26))
    for name, (top, radius) in ISLANDS.items():
        mesh = island(radius, min(1.25 * radius, 4.2))
        world.spawn(km.Transform(top), mesh, MATTE, km.Collider.convex(mesh))
        for angle in map(math.radians, TREES.get(name, ())):
            tree(
                world, np.add(top, (0.78 * radius * km.portable.cos(angle), 0, 0.78 * radius * km.portable.sin(angle)))
            )
    for number in range(14):
        side, size = number % 2 * 2 - 1, world.rng.uniform(0.7, 1.6)
        far = np.array((side * world.rng.uniform(20, 42), world.rng.uniform(-6, 10), 18 - 9.5 * number))
        world.spawn(km.Transform(far, scale=size), island(3.0, 4.2), MATTE)
        tree(world, far, size, solid=False)
    clouds(world)


@functools.cache
def island(radius: float, depth: float, colors: tuple[str, ...] = GRASS, sides: int = 12) -> km.Mesh:
    """A flat top at y = 0 over a ragged point of rock, with a colour for each band of facets."""
    random = np.random.default_rng(round(10 * radius))
    rings = []
    for number, (width, drop) in enumerate(
        [(0, 0), (1, 0), (1, 0.3), (0.84, 0.4 * depth), (0.5, 0.75 * depth), (0, depth)]
    ):
        rough = random.uniform(-1, 1, (2, sides)) * (number in (3, 4))
        angles, reach = (np.arange(sides) + 0.5) * math.tau / sides, radius * width * (1 + 0.12 * rough[0])
        rings.append(
            np.stack(
                [reach * km.portable.cos(angles), 0.07 * depth * rough[1] - drop, reach * km.portable.sin(angles)], 1
            )
        )
    corners: list[np.ndarray] = []
    shades = []
    for band, color in enumerate(colors):
        upper, lower = rings[band], rings[band + 1]
        for k in range(sides):
            for triangle in ((upper[k - 1], upper[k], lower[k]), (upper[k - 1], lower[k], lower[k - 1])):
                if np.cross(triangle[1] - triangle[0], triangle[2] - triangle[0]).any():
                    corners += triangle
                    shades += [km.gradient((color,), 0) * random.uniform(0.97 if band == 0 else 0.92, 1)] * 3
    return km.Mesh(np.array(corners), colors=np.array(shades)).with_normals(0)


@functools.cache
def blob(subdivisions: int) -> km.Mesh:
    return km.Mesh.icosphere(1, subdivisions).with_normals(0)


def tree(world: km.World, foot: np.ndarray, size: float = 1.0, solid: bool = True) -> None:
    size *= world.rng.uniform(0.85, 1.15)
    middle = km.Transform(np.add(foot, (0, 0.8 * size, 0)), scale=size)
    trunk = world.spawn(middle, km.Mesh.cylinder(0.14, 1.6), km.Material("#8a5f5a", "gouraud", roughness=1))
    if solid:
        world.add(trunk, km.Collider.box((0.26, 1.6, 0.26), layer=PROPS))
    leaves = km.Material(km.gradient(("#ff9db5", "#ffc4c9", "#ffb37a"), world.rng.random()), "gouraud", roughness=1)
    for place, width in (((0, 1.35, 0), 0.95), ((0.55, 0.95, 0.25), 0.6), ((-0.5, 1.0, -0.2), 0.55)):
        world.spawn(km.Transform(place, world.rng.normal(size=4), width), blob(0), leaves, parent=trunk)


def clouds(world: km.World) -> None:
    look = km.Material("#b9b0b8", "gouraud", roughness=1, emissive="#b8a8c0", casts_shadow=False, receives_shadow=False)
    banks = world.rng.uniform((-55, -19, -125), (55, -11, 25), (26, 3))
    puffs = world.spawn_batch(4 * len(banks), km.Mesh.icosphere(1, 1), look)
    spread = world.rng.uniform((-4.5, -0.4, -2), (4.5, 0.4, 2), (4 * len(banks), 3))
    puffs[km.Transform].position = banks.repeat(4, axis=0) + spread
    puffs[km.Transform].scale = np.outer(3.4 - 0.35 * np.abs(spread[:, 0]), (1.2, 0.55, 1))
