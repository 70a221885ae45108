"""The things that stand on the islands and hang between them."""

import functools
import itertools
import math

import numpy as np
from pyglm import glm

import kinema as km

from .land import MATTE, island
from .state import CORAL, CREAM, PLUM, PROPS, TEAL, Bouncer, Checkpoint, Crate, Point

MACHINE = ("#ffd98a", CORAL, "#8f7cc0", PLUM, PLUM)
UP = glm.vec3(0, 1, 0)


def paint(color: str | np.ndarray) -> km.Material:
    return km.Material(color, "gouraud", roughness=1)


def platform(world: km.World, top: Point, radius: float, *more: object, spin: float = 0) -> int:
    mesh, body = island(radius, 1.1, MACHINE, 8), km.RigidBody(kinematic=True, angular_velocity=(0, spin, 0))
    disc = world.spawn(km.Transform(top), mesh, MATTE, km.Collider.convex(mesh), body, *more)
    for size in ((1.5 * radius, 0.02, 0.22), (0.22, 0.02, 1.5 * radius)):
        world.spawn(km.Mesh.cube(size), paint("#f5a65b"), parent=disc)
    return disc


@functools.cache
def planking() -> km.Texture:
    x, y = np.abs(np.meshgrid(*[np.linspace(-1, 1, 64)] * 2))
    frame, brace = np.maximum(x, y), np.abs(x - y)
    beams, edges = (frame > 0.76) | (brace < 0.14), (frame > 0.7) | (brace < 0.2)
    return km.Texture(km.gradient(("#8a5a44", "#cf9259", "#f0be7e"), np.where(beams, 1, np.where(edges, 0, 0.5))))


def crate(world: km.World, at: Point, size: float = 1.0) -> None:
    look = km.Mesh.cube(size), km.Material(shading="gouraud", roughness=1, texture=planking())
    world.spawn(
        km.Transform(at),
        *look,
        km.Collider.box(size, layer=PROPS),
        km.RigidBody(20 * km.portable.power(size, 3)),
        Crate(at),
    )


def rope_bridge(world: km.World, start: glm.vec3, end: glm.vec3, planks: int = 12, sag: float = 0.55) -> None:
    """Planks hinged along a parabola that runs along Z, between two pairs of posts with hand ropes."""
    knots = [
        start + (end - start) * t - UP * (0.07 + 4 * sag * t * (1 - t)) for t in np.linspace(0, 1, planks + 1).tolist()
    ]
    boards = []
    for near, far in itertools.pairwise(knots):
        size, wood = (2.4, 0.12, 0.9 * glm.distance(near, far)), km.gradient(("#c48a58", "#e8b478"), world.rng.random())
        parts = km.Mesh.cube(size), paint(wood), km.Collider.box(size, layer=PROPS)
        body = km.RigidBody(14, damping=1.5, angular_damping=1.5)
        boards.append(world.spawn(km.Transform.looking_at((near + far) / 2, far), *parts, body))
    for (a, b), knot in zip([(boards[0], None), *itertools.pairwise(boards), (boards[-1], None)], knots, strict=True):
        world.spawn(km.Joint.hinge(a, b, knot, (1, 0, 0)))

    back = glm.normalize(start - end) * 0.5
    for side in (glm.vec3(-1.3, 0, 0), glm.vec3(1.3, 0, 0)):
        feet = start + side + back, end + side - back
        for foot in feet:
            world.spawn(km.Transform(foot + UP * 0.5), km.Mesh.cylinder(0.11, 1.6), paint("#8a5f5a"))
        line = [feet[0] + UP * 1.1, *(knot + side + UP * 1.05 for knot in knots[1:-1]), feet[1] + UP * 1.1]
        for near, far in itertools.pairwise(line):
            rope = km.Mesh.cube((0.06, 0.06, glm.distance(near, far)))
            world.spawn(km.Transform.looking_at((near + far) / 2, far), rope, paint(CREAM))
        for board in boards:
            world.spawn(km.Transform(side * 0.95 + UP * 0.4), km.Mesh.cube((0.03, 1, 0.03)), paint(CREAM), parent=board)


def checkpoint(world: km.World, middle: Point, aside: Point, radius: float) -> None:
    """A flag beside the way, which takes on colour when the hero comes within `radius` of `middle`."""
    foot, (columns, rows) = glm.vec3(middle) + glm.vec3(aside), (9, 6)
    world.spawn(km.Transform(foot + UP * 1.6), km.Mesh.cylinder(0.05, 3.2), paint(CREAM))
    world.spawn(km.Transform(foot + UP * 3.25), km.Mesh.sphere(0.11), paint("gold"))
    pins = range(0, columns * rows, columns)
    cloth = km.Cloth.grid(columns, rows, (1.4, 0.9), mass=0.25, drag=1.2, pinned=pins, wind=(7, 0.8, 2))
    upright = km.Transform(foot + glm.vec3(0.75, 2.65, 0), km.axis_angle((1, 0, 0), math.pi / 2))
    flag = world.spawn(upright, cloth, paint("white"), km.Tint(CREAM))
    world.spawn(km.Transform(middle), km.Collider.sphere(radius, trigger=True), Checkpoint(glm.vec3(middle), flag))


def bouncer(world: km.World, at: Point, speed: float) -> None:
    mesh = island(1.1, 0.8, (TEAL, CREAM, PLUM, PLUM, PLUM))
    world.spawn(km.Transform(np.add(at, (0, 0.25, 0))), mesh, MATTE, km.Collider.convex(mesh), Bouncer(speed))


def rocket(world: km.World, at: Point) -> int:
    """Its trigger is the goal."""
    ship = world.spawn(km.Transform(at), km.Collider.sphere(1.7, trigger=True))
    hull = km.Mesh.parametric(
        lambda u, v: (_girth(v) * km.portable.cos(u), 0.6 + 3 * v, -_girth(v) * km.portable.sin(u)),
        (0, math.tau),
        resolution=16,
    )
    world.spawn(hull, paint("white"), parent=ship)
    world.spawn(km.Transform((0, 4.2, 0)), km.Mesh.cone(float(_girth(np.ones(1))[0]), 1.2), paint(CORAL), parent=ship)
    world.spawn(km.Transform((0, 0.6, 0)), km.Mesh.cone(0.6, 0.7), paint(PLUM), parent=ship)
    world.spawn(km.Transform((0, 2.6, 0.82), scale=(1, 1, 0.4)), km.Mesh.sphere(0.36), paint(TEAL), parent=ship)
    for angle in (np.arange(4) + 0.5) * math.pi / 2:
        turn = km.axis_angle((0, 1, 0), -angle)
        place = km.Transform((0.95 * km.portable.cos(angle), 0.9, 0.95 * km.portable.sin(angle)), turn, (1, 1, 0.16))
        world.spawn(place, km.Mesh.cone(0.6, 1.8), paint(CORAL), parent=ship)
    return ship


def _girth(along: np.ndarray) -> np.ndarray:
    return np.asarray(0.6 + 0.3 * km.portable.sin(math.pi * along))
