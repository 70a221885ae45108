"""A character, and the floors, blocks and slopes that the tests build their levels from."""

import math

import numpy as np

import kinema as km

RADIUS, HEIGHT, SKIN, G = 0.3, 1.7, 0.005, 9.81
STANDING = HEIGHT / 2 + SKIN
KINDS = ("box", "convex", "mesh")


class Character:
    def __init__(self, world, feet=(0, 0, 0), settle=2, **fields):
        self.world = world
        self.entity = world.spawn(km.Transform(np.add(feet, (0, STANDING, 0))), km.CharacterController(**fields))
        self.transform = world.get(self.entity, km.Transform)
        self.controller = world.get(self.entity, km.CharacterController)
        world.step(settle)

    @property
    def feet(self):
        return np.subtract(self.transform.world_affine()[1], (0, STANDING, 0))

    def go(self, steps, walk=None):
        """Where its feet are after each step, and whether it was on the ground."""
        if walk is not None:
            self.controller.walk = walk
        rows = [self.world.step() or (*self.feet, self.controller.grounded) for _ in range(steps)]
        return np.array(rows)[:, :3], np.array(rows)[:, 3].astype(bool)


def block(world, center, size, *more, kind="box", rotation=(0, 0, 0, 1)):
    collider = km.Collider.box(size) if kind == "box" else getattr(km.Collider, kind)(km.Mesh.cube(size))
    return world.spawn(km.Transform(center, rotation), collider, *more)


def floor(world):
    return world.spawn(km.Collider.plane())


def slope(world, degrees, kind="box"):
    """A wide face through the origin that rises towards +X, or falls if `degrees` is below 0."""
    angle = math.radians(degrees)
    turn, below = km.axis_angle((0, 0, 1), angle), (math.sin(angle), -math.cos(angle), 0)
    if kind == "plane":
        return world.spawn(km.Transform(rotation=turn), km.Collider.plane())
    return block(world, below, (60, 2, 60), kind=kind, rotation=turn)


def above_slope(degrees):
    """How far the feet are above a slope that the round end touches."""
    return (RADIUS + SKIN) * (1 / math.cos(math.radians(degrees)) - 1)
