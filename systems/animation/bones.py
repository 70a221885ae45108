"""Bones, as they are drawn and picked. A joint has a bone to each of its children."""

from typing import NamedTuple

import numpy as np
from pyglm import glm

from ...components.animation.skeleton import Skeleton
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.color import to_linear
from ...engine.ecs.world import World
from ...engine.geometry.normals import unit_rows
from ...engine.maths import portable
from ...engine.render.debug_draw import DebugPrimitives, debug_groups
from ...engine.render.frame import Frame, GroupSource
from ..physics.queries import Hit, Pixel, checked_pixel
from ..render.cameras import pixel_box, ray_at
from ..transform import propagate_transforms, world_matrices
from .skinning import SkeletonCache

BONE_COLOR, JOINT_COLOR = to_linear((1, 0.93, 0.78)), to_linear((1, 0.55, 0.15))

# An octahedron along X, widest near its joint: 0 and 1 are its ends, and 2 to 5 its waist.
_CORNERS = np.array([(0, 0, 0), (1, 0, 0), (0.2, 0.1, 0), (0.2, 0, 0.1), (0.2, -0.1, 0), (0.2, 0, -0.1)])
_EDGES = np.array([(waist, other) for waist in range(2, 6) for other in (0, 1, 2 + (waist - 1) % 4)])


class PlacedJoints(NamedTuple):
    entity: Array
    matrix: Array
    parent: Array
    """A place in these arrays, or -1."""


def draw_bones(world: World, dt: float) -> None:
    """Hand the bones of skeletons with `show_bones` to the frame."""
    if not world.count(Skeleton) or not (shown := world.table(Skeleton).show_bones).any():
        return
    joints = _living_joints(world, shown)
    places, children = joints.matrix[:, :, 3], np.flatnonzero(joints.parent >= 0)
    holders = joints.matrix[joints.parent[children]]
    lines = _octahedra(holders, places[children] - holders[:, :, 3])
    bones, dots = DebugPrimitives(lines, BONE_COLOR, 1.5, True), DebugPrimitives(places[:, None], JOINT_COLOR, 7, True)
    frame = world.cache(Frame)
    frame.sources.append(GroupSource(debug_groups([bones, dots], frame.debug_scale)))


def pick_bone(world: World, pixel: Pixel = None, radius: float = 8) -> Hit | None:
    """The joint whose dot or bone is within `radius` pixels of the pointer, or of another pixel.

    Bones are picked through whatever covers them, and whether they are shown or not.
    """
    radius = checks.number("radius", radius, 0)
    origin, direction, view, camera = ray_at(world, checked_pixel(world, pixel))
    height = pixel_box(camera, world.input.window_size)[1][1]
    propagate_transforms(world, 0)
    joints = _living_joints(world, np.ones(world.count(Skeleton), bool))
    places, children = joints.matrix[:, :, 3] - origin, np.flatnonzero(joints.parent >= 0)
    owners = joints.parent[children]
    # Dots come first, so that a joint can be picked where its parent's bone ends.
    for holders, ends in ((np.arange(len(places)), places), (owners, places[children])):
        points = _nearest_to_ray(places[holders], ends, direction)
        distances = portable.matmul(points, direction)
        depths = portable.matmul(points + origin - view.position, -view.rotation[:, 2])
        metres_per_pixel = 2 * view.half_size[1] / height * (1 if view.orthographic else depths.clip(1e-30))
        aside = np.linalg.norm(points - distances[:, None] * direction, axis=1) / metres_per_pixel
        if len(near := np.flatnonzero((aside <= radius) & (depths >= view.near) & (depths <= view.far))):
            best = near[np.lexsort((distances[near], aside[near].round()))[0]]
            point, normal = glm.vec3(*(points[best] + origin)), glm.vec3(*-direction)
            return Hit(int(joints.entity[holders[best]]), point, normal, float(distances[best]))
    return None


def _living_joints(world: World, chosen: Array) -> PlacedJoints:
    skeletons, matrices = world.cache(SkeletonCache).current(world), world_matrices(world)
    owner = np.repeat(np.arange(len(chosen)), np.diff(skeletons.first))
    first = skeletons.first[owner]
    above = skeletons.parents[skeletons.rig[owner] + np.arange(len(owner)) - first]
    kept = chosen[owner] & (skeletons.slot >= 0) & (world.slots.entity[skeletons.slot] == skeletons.entity)
    parents = np.where((above >= 0) & kept[first + above], (np.cumsum(kept) - 1)[first + above], -1)
    return PlacedJoints(skeletons.entity[kept], matrices[skeletons.slot[kept]].astype(float), parents[kept])


def _octahedra(holders: Array, bones: Array) -> Array:
    """(lines, 2, 3). Each is turned by the axis of its joint that lies most across it, so that a twist shows."""
    sides = np.cross(holders[:, :, :3].swapaxes(1, 2), bones[:, None])
    lengths = np.linalg.norm(sides, axis=2)
    # The first that will do, since two are often equally good and rounding would make the choice flicker.
    widest = (lengths >= 0.7 * lengths.max(axis=1, keepdims=True)).argmax(axis=1)
    side = unit_rows(sides[np.arange(len(bones)), widest], np.zeros(3))
    axes = np.stack([bones, side * np.linalg.norm(bones, axis=1, keepdims=True), np.cross(bones, side)], axis=1)
    return np.asarray(portable.matmul(_CORNERS, axes) + holders[:, None, :, 3])[:, _EDGES].reshape(-1, 2, 3)


def _nearest_to_ray(starts: Array, ends: Array, direction: Array) -> Array:
    """The point of each segment that is nearest to the line through the origin."""
    start, step = (rows - np.outer(portable.matmul(rows, direction), direction) for rows in (starts, ends - starts))
    shares = -(start * step).sum(axis=1) / (step * step).sum(axis=1).clip(1e-300)
    return np.asarray(starts + shares.clip(0, 1)[:, None] * (ends - starts))
