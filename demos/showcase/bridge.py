"""A bridge of hinged planks, a load of crates, and a wrecking ball on a chain.

Controls:
    drag: swing the ball, or pull anything
    space: drop more crates
    c: cut the bridge
    right drag: orbit
    wheel: zoom
"""

import itertools
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

SPAN, DECK, SAG, WIDTH = 12.0, 3.2, 0.7, 2.4
PIVOT = glm.vec3(0, 10.6, 0)
CRATES = ("#e76f51", "#f4a261", "#e9c46a", "#2a9d8f")
STEEL = km.Material("#444b58", roughness=0.35, metallic=0.4)


@dataclass
class Settings:
    planks: int = km.setting(20, 6, 40)
    ball_mass: float = km.setting(60.0, 5, 300)


@dataclass
class Bridge:
    middle_hinge: int


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#c4dbea"
    world.sky.ambient = 0.33
    world.spawn(km.Transform((8.5, 9, 19.5)), km.Camera(40), km.OrbitCamera((0, 4.8, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-3, 7, 5), (0, 0, 0)), km.DirectionalLight("#fff0d8", 0.9))
    world.spawn(km.Mesh.plane(1000), km.Material("#8fae86", "gouraud", roughness=1), km.Collider.plane())
    for side in (-1, 1):
        bank = km.Transform((side * (SPAN / 2 + 1.5), DECK / 2, 0))
        block(world, bank, (3, DECK, 4), km.Material("#b9b2a4", roughness=1))
    crane = km.Material("#f2b632")
    block(world, km.Transform((0, PIVOT.y / 2, -6)), (0.45, PIVOT.y, 0.45), crane)
    block(world, km.Transform((0, PIVOT.y + 0.25, -3.4)), (0.45, 0.45, 7.6), crane)
    block(world, km.Transform((0, 0.25, -6)), (2, 0.5, 2), STEEL)

    world.add_resource(Bridge(hang_planks(world, settings.planks)))
    hang_ball(world, settings.ball_mass)
    for row in range(4):
        for column in range(4 - row):
            crate(world, (0.78 * (column - (3 - row) / 2), DECK - SAG + 0.52 + 0.71 * row, 0), CRATES[row])
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(obey_keys)


def block(
    world: km.World, place: km.Transform, size: tuple[float, float, float], material: km.Material, *more: object
) -> int:
    return world.spawn(place, km.Mesh.cube(size), material, km.Collider.box(size, friction=0.7), *more)


def crate(world: km.World, at: tuple[float, float, float], color: str) -> None:
    block(world, km.Transform(at), (0.7, 0.7, 0.7), km.Material(color, roughness=0.8), km.RigidBody(mass=2))


def hang_planks(world: km.World, count: int) -> int:
    """Lay the planks along a parabola. Returns the hinge in the middle."""
    knots = [glm.vec3(t * SPAN / 2, DECK - 0.06 - SAG * (1 - t * t), 0) for t in np.linspace(-1, 1, count + 1)]
    planks = []
    for start, end in itertools.pairwise(knots):
        wood = km.Material(km.gradient(("#8c5a34", "#b98550"), world.rng.random()), roughness=0.9)
        size = (WIDTH, 0.12, 0.9 * glm.distance(start, end))
        body = km.RigidBody(mass=6, damping=0.4, angular_damping=0.4)
        planks.append(block(world, km.Transform.looking_at((start + end) / 2, end), size, wood, body))
    ends = [(planks[0], None), *itertools.pairwise(planks), (planks[-1], None)]
    hinges = [world.spawn(km.Joint.hinge(a, b, knot, (0, 0, 1))) for (a, b), knot in zip(ends, knots, strict=True)]
    return hinges[count // 2]


def hang_ball(world: km.World, mass: float) -> None:
    direction, link, above = glm.normalize(glm.vec3(-1, -0.18, 0.45)), 0.55, None
    for number in range(10):
        start = PIVOT + direction * link * number
        size = (0.2, 0.07, link + 0.08) if number % 2 else (0.07, 0.2, link + 0.08)
        place = km.Transform.looking_at(start + direction * link / 2, start)
        piece = world.spawn(place, km.Mesh.cube(size), STEEL, km.RigidBody(mass=3))
        world.spawn(km.Joint.ball(piece, above, start))
        above = piece
    end = PIVOT + direction * link * 10
    parts = km.Mesh.sphere(0.85), STEEL, km.Collider.sphere(0.85), km.RigidBody(mass)
    world.spawn(km.Joint.ball(world.spawn(km.Transform(end + direction * 0.85), *parts), above, end))


def obey_keys(world: km.World, dt: float) -> None:
    if world.input.pressed("c"):
        world.despawn(world.resource(Bridge).middle_hinge)
    if world.input.pressed("space"):
        for x, color in zip((-3, -1, 1, 3), CRATES, strict=True):
            crate(world, (x + world.rng.uniform(-0.5, 0.5), 8, world.rng.uniform(-0.5, 0.5)), color)


if __name__ == "__main__":
    km.run(setup)
