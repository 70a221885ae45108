"""Questions about what is where. They read the world as it stands, and change nothing."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from pyglm import glm

from ..components.collider import Collider
from ..components.transform import nodes_of
from ..engine import checks
from ..engine.checks import VectorLike
from ..engine.ecs.world import World
from ..engine.maths.vec import along
from ..engine.physics.rays import cast_ray
from ..engine.physics.shapes import SHAPE, Colliders
from ..engine.render import picking
from ..engine.render.catalog import Catalog
from .cameras import view_of
from .scenery import current_scenery


class Ray(NamedTuple):
    origin: glm.vec3
    direction: glm.vec3

    def at(self, distance: float) -> glm.vec3:
        return self.origin + self.direction * distance

    def meets_plane(self, point: VectorLike = (0, 0, 0), normal: VectorLike = (0, 1, 0)) -> glm.vec3 | None:
        """Where the ray crosses a plane, by default the ground, if it does."""
        facing = glm.vec3(checks.direction("normal", normal))
        height = glm.dot(glm.vec3(checks.vector("point", point)) - self.origin, facing)
        rate = glm.dot(self.direction, facing)
        return self.at(height / rate) if abs(rate) > 1e-9 and height / rate >= 0 else None


class Hit(NamedTuple):
    entity: int
    point: glm.vec3
    normal: glm.vec3
    distance: float


def raycast(
    world: World, origin: VectorLike, direction: VectorLike, max_distance: float, ignore: int | Iterable[int]
) -> Hit | None:
    start, heading = checks.vector("origin", origin), checks.direction("direction", direction)
    limit = checks.number("max_distance", min(max_distance, checks.LARGEST), 0)
    if not world.count(Collider):
        return None
    table = world.table(Collider)
    skip = np.zeros(len(table), np.bool_)
    for entity in ignore if isinstance(ignore, Iterable) else [ignore]:
        if world.has(entity, Collider):
            skip[table.row_of[world.slots.of[entity]]] = True
    colliders, scratch = table.bundle(Colliders), np.zeros(1, SHAPE)
    row, distance, normal = cast_ray(colliders, nodes_of(world), scratch, skip, start, heading, limit)
    if row < 0:
        return None
    return Hit(int(table.entity[row]), glm.vec3(along(start, heading, distance)), glm.vec3(normal), distance)


def pixel_ray(world: World, pixel: VectorLike | glm.vec2 | None) -> Ray:
    x, y = checks.floats("pixel", world.input.mouse if pixel is None else pixel, 2)
    width, height = world.input.window_size
    origin, direction = view_of(world, (width, height)).ray(2 * x / width - 1, 1 - 2 * y / height)
    return Ray(glm.vec3(*origin), glm.vec3(*direction))


def pick(world: World, ray: Ray) -> Hit | None:
    scenery = current_scenery(world)
    found = picking.pick(scenery, world.cache(Catalog), np.array(ray.origin, float), np.array(ray.direction, float))
    if found is None:
        return None
    slot, distance, normal = found
    return Hit(int(world.slots.entity[slot]), ray.at(distance), glm.vec3(*normal), distance)
