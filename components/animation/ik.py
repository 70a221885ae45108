"""Chains of joints that reach for a target, and how far each joint may turn."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from pyglm import glm

from ...engine.animation.ik.chains import CHAIN_METHODS, GONE, MAX_BONES
from ...engine.animation.ik.jobs import MAX_ITERATIONS, TWO_BONE
from ...engine.animation.ik.rig import CONE, FREE, HINGE
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import RotationLike, VectorLike
from ...engine.ecs.batch import Entities
from ...engine.ecs.component import Component, Declared, store, stored, world_of
from ...engine.ecs.fields import Choice, Field, Fixed, Flag, Integer, Internal, Number, checked
from ...engine.ecs.live_vector import live_vector
from ...engine.ecs.world import World
from ...engine.maths import mat, vec
from ..fields import Direction
from ..transform import Transform

PlaceLike: TypeAlias = VectorLike | int | None


class _Place(Field[Any, PlaceLike]):
    """A point in the world, an entity or None. The column holds NaN where there is no coordinate."""

    shape = (3,)

    def parse(self, value: Any) -> tuple[float, float, float]:
        if value is None:
            return math.nan, math.nan, math.nan
        if isinstance(value, int | np.integer):
            return checks.integer(self.label, value, 1, 2**53), math.nan, math.nan
        try:
            return checks.vector(self.label, value)
        except ValueError:
            raise checks.refuse(self.label, "3 finite numbers, an entity or None", value) from None

    def parse_many(self, values: Any) -> Array:
        if isinstance(values, Entities):
            return np.outer(np.asarray(values), (1, math.nan, math.nan))
        if values is None or isinstance(values, int | np.integer):
            return np.array(self.parse(values))
        return super().parse_many(values)

    def needs_check(self, stored: Any) -> Any:
        return np.isnan(np.asarray(stored)[..., 1])

    def present(self, stored: Any, component: Declared) -> glm.vec3 | int | None:
        if math.isnan(stored[1]):
            return None if math.isnan(stored[0]) else int(stored[0])
        return live_vector(stored, component, self)


class _Method(Choice):
    def __init__(self) -> None:
        super().__init__(*CHAIN_METHODS)
        self.default = "auto"


class IKChain(Component):
    """Held by the tip of a limb. It turns the `bones` joints above the tip, so that the tip meets `target`.

    It works on top of whatever pose a clip or a user gave those joints. Chains that start at the same
    joint are solved together, as one tree with several targets.
    """

    requires = (Transform,)

    target: _Place = checked(_Place(None))
    """A point in the world, or an entity. With None, or once the entity is gone, the chain does nothing."""
    bones: Integer = checked(Integer(2, 1, MAX_BONES))
    method: _Method = checked(_Method())
    """"auto" is "two_bone" for two bones, and otherwise "dls"."""
    weight: Number = Number(1, 0, 1)
    pole: _Place = checked(_Place(None))
    """A point or an entity that the knee or the elbow points towards."""
    keep_tip_rotation: Flag = Flag(False)
    """Whether the tip stays turned in the world as it was given, as a foot should."""
    tolerance: Number = Number(1e-3, 0)
    max_iterations: Integer = Integer(64, 1, MAX_ITERATIONS)
    rescue: Flag = Flag(True)
    """Whether a solver that is slow or stuck gets help, which may be a jump to quite another pose."""
    order: Integer = Integer(0)
    """Chains of a higher order are solved later, and so can follow a target that another chain moves."""
    forward: Direction = Direction((0, 0, -1))
    up: Direction = Direction((0, 1, 0))
    """For "look_at": the way that the entity looks and the top of its head, in its own space."""

    marks: Fixed = Fixed(((0, GONE), (0, GONE)), np.int64)
    first_entry: Fixed = Fixed(-1, np.int64)
    """Where its joints are in the latest frame's log."""
    gap: Internal = Internal((0.0, 0.0, 0.0))
    """From the tip, as it was given, to the target in that frame."""

    def __init__(self, target: PlaceLike = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(target, *args, **kwargs)
        _check_bones(stored(self, "method"), self.bones)

    @classmethod
    def look_at(cls, target: PlaceLike = None, bones: int = 1, **more: Any) -> IKChain:
        """Turns its own entity to face the target. With more `bones`, the joints above share the turn."""
        return cls(target, bones, "look_at", **more)

    @property
    def error(self) -> float:
        """How far the tip now is from the target, or the gaze passes from it. Infinite without a target."""
        entity, target = self.entity, stored(self, "target")
        world = world_of(self)
        assert world is not None
        if math.isnan(target[1]):
            if self.target is None or not world.has(self.target, Transform):
                return math.inf
            target = world.get(self.target, Transform).world_affine()[1]
        linear, tip = world.get(entity, Transform).world_affine()
        line = vec.sub(target, tip)
        if self.method == "look_at":
            line = vec.along(line, vec.unit(mat.apply(linear, stored(self, "forward")), vec.ZERO), -vec.length(line))
        return vec.length(line)

    def check(self, world: World, others: dict[type, Any]) -> None:
        _check_bones(stored(self, "method"), self.bones)

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        for name in ("target", "pole"):
            _check_place(world, name, stored(self, name))


def _check_place(world: World, name: str, place: Any) -> None:
    if math.isnan(place[1]) and not math.isnan(place[0]) and not world.has(int(place[0]), Transform):
        raise checks.refuse(f"IKChain.{name}", "a point, or a living entity with a Transform", int(place[0]))


def _check_bones(method: int, bones: int) -> None:
    if method == TWO_BONE and bones != 2:
        raise checks.refuse("IKChain.bones", '2 for the method "two_bone"', bones)


class IKLimit(Component):
    """Held by a joint, it binds every IKChain that turns the joint. Make one with `hinge` or `cone`.

    Angles are measured from the local rotation `rest`, by default the joint's own when it gets the limit.
    """

    requires = (Transform,)

    kind: Fixed = Fixed(FREE, np.int64)
    axis: Fixed = Fixed((0.0, 1.0, 0.0))
    low: Fixed = Fixed(-math.pi)
    high: Fixed = Fixed(math.pi)
    rest: Fixed = Fixed((0.0, 0.0, 0.0, 1.0))
    has_own_rest: Fixed = Fixed(False, np.bool_)

    @classmethod
    def hinge(
        cls, axis: VectorLike, limits: tuple[float, float] | None = None, rest: RotationLike | None = None
    ) -> IKLimit:
        """It turns only about `axis`, in its own space, and within `limits` (low, high) in radians."""
        low, high = (-math.pi, math.pi) if limits is None else checks.floats("IKLimit.limits", limits, 2)
        if not -math.tau <= low <= high <= math.tau:
            raise checks.refuse("IKLimit.limits", "(low, high) in radians, with the lower first and within ±2π", limits)
        return cls._of(rest, kind=HINGE, axis=checks.direction("IKLimit.axis", axis), low=low, high=high)

    @classmethod
    def cone(cls, angle: float, rest: RotationLike | None = None) -> IKLimit:
        """Its bone swings at most `angle` radians from where it points at rest."""
        return cls._of(rest, kind=CONE, high=checks.number("IKLimit.angle", angle, 0, math.pi))

    @classmethod
    def _of(cls, rest: RotationLike | None, **values: Any) -> IKLimit:
        if rest is not None:
            values |= {"rest": checks.rotation("IKLimit.rest", rest), "has_own_rest": True}
        limit = cls()
        store(limit, **values)
        return limit

    def check(self, world: World, others: dict[type, Any]) -> None:
        if self.kind == FREE:
            raise ValueError("make an IKLimit with IKLimit.hinge or IKLimit.cone")


def note_rest(world: World, entity: int, limit: IKLimit) -> None:
    if not limit.has_own_rest:
        store(limit, rest=stored(world.get(entity, Transform), "rotation"))
