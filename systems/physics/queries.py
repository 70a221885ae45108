"""Scene queries: ray casts, overlaps and picking. They read the world as it stands, and change nothing."""

import copy
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from pyglm import glm

from ...components.fields import ALL_LAYERS
from ...components.physics.collider import Collider, placed_shapes
from ...components.transform import Transform, nodes_of
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.world import World
from ...engine.maths import affine
from ...engine.maths.vec import along
from ...engine.physics.collision.broad_phase import GAP
from ...engine.physics.collision.raycast import cast_ball
from ...engine.physics.collision.shapes import MESH, SHAPE, STATIC, Colliders, ShapeSummary
from ...engine.physics.collision.solids import SolidLibrary
from ...engine.physics.state import PhysicsState
from ...engine.physics.workspace import Workspace
from ...engine.render import picking
from ...engine.render.catalog import Catalog
from ..render.cameras import ray_at
from ..render.render_scene import current_render_scene, within_layers
from .collision import find_contacts, update_pairs

Pixel = VectorLike | glm.vec2 | None
"""None is the pointer's."""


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
    triangle: int | None = None
    barycentric: glm.vec3 | None = None
    uv: glm.vec2 | None = None
    """Only picking tells these three: a row of the mesh's `indices`, its vertices' weights, and their mean uv."""


class Filter(NamedTuple):
    """Which colliders a query looks at. Ignoring an entity ignores its descendants too."""

    ignore: int | Iterable[int] = ()
    mask: int = ALL_LAYERS
    triggers: bool = False

    def skipped(self, world: World) -> Array:
        table, mask = world.table(Collider), checks.integer("mask", self.mask, 0, ALL_LAYERS)
        skip: Array = (table.layer & mask == 0) | (table.trigger & (not self.triggers))
        for root in self.ignore if isinstance(self.ignore, Iterable) else [self.ignore]:
            for entity in world.slots.family(root) if world.exists(root) else ():
                if (row := table.row_of[world.slots.of[entity]]) >= 0:
                    skip[row] = True
        return skip


def cast(
    world: World, origin: VectorLike, direction: VectorLike, radius: float, max_distance: float, chosen: Filter
) -> Hit | None:
    start, heading = checks.vector("origin", origin), checks.direction("direction", direction)
    limit = checks.LARGEST if max_distance == math.inf else checks.number("max_distance", max_distance, 0)
    ray, skip = (start, heading, checks.number("radius", radius, 0), limit), chosen.skipped(world)
    if skip.all():
        return None
    table, library = world.table(Collider), world.cache(SolidLibrary)
    if not library.has_all(table.solid_key):
        library.include(table.solid)
    colliders, scratch = table.bundle(Colliders), np.zeros(1, SHAPE)
    row, distance, normal = cast_ball(colliders, nodes_of(world), library.solids, scratch, skip, ray)
    if row < 0:
        return None
    point = along(along(start, heading, distance), normal, -radius)
    return Hit(int(table.entity[row]), glm.vec3(point), glm.vec3(normal), distance)


def overlap(world: World, collider: Collider, transform: Transform, chosen: Filter) -> list[int]:
    """Run the broad and the narrow phase on the probe, as a trigger, and on the shapes near it."""
    if not isinstance(collider, Collider):
        raise checks.refuse("collider", "a km.Collider, such as km.Collider.sphere(2)", collider)
    stage = World()
    stage.spawn(Transform(*affine.decompose(transform.world_affine())), copy.copy(collider))
    probe, (shapes, _) = placed_shapes(stage)[0], placed_shapes(world)
    near = np.linalg.norm(shapes["position"] - probe["position"], axis=1) <= shapes["reach"] + probe["reach"]
    shapes = np.concatenate([shapes[near & ~chosen.skipped(world)], probe])
    shapes["trigger"], shapes["body"], shapes["layer"], shapes["mask"] = False, STATIC, 1, 1
    shapes["trigger"][-1], shapes["body"][-1], shapes["expected"] = True, 1, 1

    library, work = world.cache(SolidLibrary), Workspace()
    if not library.has_all(probe["solid"]):
        library.include([*world.table(Collider).solid, collider.solid])
    work.solids, work.shape_summary = (
        library.solids,
        ShapeSummary(0, False, bool((shapes["kind"] == MESH).any()), False),
    )
    state = PhysicsState(shapes=shapes, boxes=np.zeros((len(shapes), 6), np.float32))
    update_pairs(work, state)
    find_contacts(work, state)
    pairs, manifolds = state.pair_list()
    pairs = pairs[(pairs["count"] > 0) & (manifolds["points"][:, :, GAP].min(axis=1) < 0)]
    return sorted(set(shapes["entity"][np.minimum(pairs["a"], pairs["b"])].tolist()))


def pixel_ray(world: World, pixel: Pixel) -> Ray:
    origin, direction, _, _ = ray_at(world, checked_pixel(world, pixel))
    return Ray(glm.vec3(*origin), glm.vec3(*direction))


def pick(world: World, pixel: Pixel) -> Hit | None:
    origin, direction, view, camera = ray_at(world, checked_pixel(world, pixel))
    scene = within_layers(world, current_render_scene(world), camera.layers)
    if (found := picking.pick(scene, world.cache(Catalog), origin, direction, view.eye)) is None:
        return None
    slot, hit = found
    return Hit(int(world.slots.entity[slot]), *hit)


def checked_pixel(world: World, pixel: Pixel) -> tuple[float, ...]:
    return checks.floats("pixel", world.input.mouse if pixel is None else pixel, 2)
