"""Where an entity is."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from pyglm import glm

from ..engine.core import checks
from ..engine.core.arrays import Array, grown, read_only
from ..engine.core.checks import VectorLike
from ..engine.ecs.component import Component, slot_of, stored, world_of
from ..engine.ecs.fields import Rotation, Vector
from ..engine.ecs.live_vector import live_vector
from ..engine.ecs.world import World
from ..engine.maths import affine, mat, vec
from ..engine.maths.affine import Affine
from ..engine.maths.hierarchy import Nodes, compose_hierarchy, world_affine
from ..engine.maths.rotations import quat
from ..engine.maths.rotations.constructors import facing


class Transform(Component):
    """Scale, then rotation, then position, all relative to the parent entity if there is one."""

    position: Vector = Vector()
    rotation: Rotation = Rotation()
    scale: Vector = Vector((1, 1, 1), uniform=True)

    @classmethod
    def looking_at(cls, position: VectorLike, target: VectorLike, up: VectorLike = (0, 1, 0)) -> Transform:
        """A transform at `position` whose −Z points at `target`."""
        transform = cls(position=position)
        transform.look_at(target, up)
        return transform

    @property
    def world_position(self) -> glm.vec3:
        return live_vector(self.world_affine()[1], self, _WORLD_POSITION)

    @world_position.setter
    def world_position(self, position: VectorLike) -> None:
        self.position = affine.apply(self._from_world(), checks.vector("Transform.world_position", position))

    @property
    def world_rotation(self) -> glm.quat:
        x, y, z, w = affine.decompose(self.world_affine())[1]
        return glm.quat(w, x, y, z)

    @property
    def world_matrix(self) -> glm.mat4:
        linear, position = self.world_affine()
        x, y, z = mat.transpose(linear)
        return glm.mat4(*x, 0, *y, 0, *z, 0, *position, 1)

    @property
    def forward(self) -> glm.vec3:
        """The direction of −Z in the world. Cameras look, and lights shine, this way."""
        return self._world_direction((0.0, 0.0, -1.0))

    @property
    def right(self) -> glm.vec3:
        return self._world_direction((1.0, 0.0, 0.0))

    @property
    def up(self) -> glm.vec3:
        return self._world_direction(vec.UP)

    def look_at(self, target: VectorLike, up: VectorLike = (0, 1, 0)) -> None:
        """Turn −Z towards a point in the world. A target at the entity's own position changes nothing."""
        to_parent = self._from_world()
        line = vec.sub(affine.apply(to_parent, checks.vector("target", target)), stored(self, "position"))
        up = vec.unit(mat.apply(to_parent[0], checks.direction("up", up)), vec.UP)
        if vec.length(line) > 0:
            flip = -1.0 if stored(self, "scale")[2] < 0 else 1.0
            self.rotation = facing(vec.scale(line, flip / vec.length(line)), up)

    def rotate(self, angle: float, axis: VectorLike = (0, 1, 0), pivot: VectorLike | None = None) -> None:
        """Turn by `angle` radians, on the spot or around `pivot`. Both vectors are in the parent's space."""
        turn = quat.from_turn(vec.scale(checks.direction("axis", axis), checks.number("angle", angle)))
        if pivot is not None:
            center = checks.vector("pivot", pivot)
            self.position = vec.add(center, quat.rotate(turn, vec.sub(stored(self, "position"), center)))
        self.rotation = quat.multiply(turn, quat.normalized(stored(self, "rotation")))

    def world_affine(self) -> Affine:
        """The world transform in double precision, as three rows and a translation."""
        world, slot = world_of(self), slot_of(self)
        if world is not None and world.slots.parent.item(slot) >= 0:
            return world_affine(nodes_of(world), slot)
        return affine.compose(stored(self, "position"), stored(self, "rotation"), stored(self, "scale"))

    def world_pose(self) -> tuple[vec.Vec3, quat.Quat]:
        """The position and the rotation in the world as the physics sees them, in double precision."""
        rotation, world = stored(self, "rotation"), world_of(self)
        ancestor = None if world is None else world.parent(self.entity)
        while world is not None and ancestor is not None:
            if world.has(ancestor, Transform):
                rotation = quat.multiply(stored(world.get(ancestor, Transform), "rotation"), rotation)
            ancestor = world.parent(ancestor)
        return self.world_affine()[1], quat.normalized(rotation)

    @staticmethod
    def column_world_position(world: World, slots: Array) -> Array:
        return read_only(WorldMatrices().compose(nodes_of(world))[slots, :, 3])

    @staticmethod
    def column_world_matrix(world: World, slots: Array) -> Array:
        matrices = np.zeros((len(slots), 4, 4), np.float32)
        matrices[:, :3], matrices[:, 3, 3] = WorldMatrices().compose(nodes_of(world))[slots], 1
        return read_only(matrices)

    def _world_direction(self, local: vec.Vec3) -> glm.vec3:
        return glm.vec3(*vec.unit(mat.apply(self.world_affine()[0], local), local))

    def _from_world(self) -> Affine:
        if (world := world_of(self)) is None:
            return affine.IDENTITY
        return into_space_of(world, world.slots.parent.item(slot_of(self)))


class _WorldPosition(Vector):
    """Lets `transform.world_position.y += 1` write through, as `position` does."""

    def load(self, transform: Any) -> Any:
        return transform.world_affine()[1]

    def __set__(self, transform: Any, value: Any) -> None:
        transform.world_position = value


_WORLD_POSITION = _WorldPosition()


class WorldMatrices:
    """A 3×4 world matrix for each slot, as of the latest `compose`. The renderer reads these."""

    def __init__(self) -> None:
        self.by_slot: Array = np.zeros((0, 3, 4), np.float32)
        self.turnover = -1
        """Of the Transform table, when the scene graph was last propagated."""
        self._done: Array = np.zeros(0, np.bool_)
        self._stack: Array = np.zeros(0, np.int64)

    def compose(self, nodes: Nodes) -> Array:
        count = len(nodes.parent)
        self.by_slot = grown(self.by_slot, count)
        self._done, self._stack = grown(self._done, count), grown(self._stack, count)
        if count:
            compose_hierarchy(nodes, self._done, self._stack, self.by_slot)
        return self.by_slot


class _Local(NamedTuple):
    position: Array
    rotation: Array
    scale: Array


def nodes_of(world: World) -> Nodes:
    table = world.table(Transform, packed=False)
    return Nodes(*table.bundle(_Local), table.row_of, world.slots.parents())


def into_space_of(world: World, slot: int) -> Affine:
    """The map from the world into the space of the entity in `slot`, which is -1 for the world."""
    if slot < 0:
        return affine.IDENTITY
    pose = world_affine(nodes_of(world), slot)
    if mat.determinant(pose[0]) == 0:
        raise ValueError(f"parent {world.slots.entity[slot]} has a scale of 0, so no world pose fits in it")
    return affine.inverse(pose)
