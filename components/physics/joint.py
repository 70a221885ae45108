"""Joints between rigid bodies."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.checks import LARGEST, VectorLike
from ...engine.ecs.component import Component, store
from ...engine.ecs.fields import Fixed, Flag, Internal, Number
from ...engine.ecs.world import World
from ...engine.maths import mat, vec
from ...engine.maths.rotations import quat
from ...engine.physics.dynamics.joint_constraints import WORLD
from ...engine.physics.dynamics.joint_solver import JOINT_NAMES
from ..transform import Transform

Limits = tuple[float, float] | None


class Joint(Component):
    """An entity of its own, that holds entity `a` to entity `b`, or to the world if `b` is None.

    Anchors and axes are given in world space, as things stand when the joint is spawned. An end
    without a RigidBody is an anchor that follows its Transform. If an end is despawned, the joint
    does nothing. Limits, the motor and `position` all measure how `a` moves relative to `b`.
    """

    low: Number = Number(-LARGEST)
    high: Number = Number(LARGEST)
    """The limits of `position`."""
    motor_speed: Number = Number(0)
    motor_force: Number = Number(0, low=0)
    """The most force or torque that the motor may use. With a speed of 0 it is a brake."""
    collide: Flag = Flag(False)
    """Whether the two ends still collide with each other."""

    position: Fixed = Fixed(0.0)
    """A hinge's angle, a slider's travel or a distance joint's length, as of the latest step."""
    kind: Fixed = Fixed(0, np.int64)
    ends: Fixed = Fixed((WORLD, WORLD), np.int64)
    given: Fixed = Fixed(np.full((3, 3), np.nan).tolist())
    """The two anchors and the axis. An anchor of NaN is left to its default."""
    slots: Fixed = Fixed((-1, -1), np.int64)
    frames: Internal = Internal(np.zeros((2, 7)).tolist())
    impulse: Internal = Internal((0.0,) * 9)
    seen: Internal = Internal((0.0,) * 6)

    def __init__(self, **fields: Any) -> None:
        super().__init__(**fields)
        if self.motor_speed and "motor_force" not in fields:
            raise ValueError("Joint.motor_speed needs a motor_force too: the most force or torque that it may use")

    @classmethod
    def ball(cls, a: int, b: int | None = None, anchor: VectorLike | None = None, **more: Any) -> Joint:
        """Free to turn about `anchor`, which by default is where `a` is."""
        return cls(**more)._between("ball", a, b, anchor, anchor)

    @classmethod
    def fixed(cls, a: int, b: int | None = None, anchor: VectorLike | None = None, **more: Any) -> Joint:
        return cls(**more)._between("fixed", a, b, anchor, anchor)

    @classmethod
    def hinge(
        cls,
        a: int,
        b: int | None = None,
        anchor: VectorLike | None = None,
        axis: VectorLike = (0, 1, 0),
        limits: Limits = None,
        **more: Any,
    ) -> Joint:
        """Free to turn about one axis. `limits` are radians from the present pose."""
        return cls(**_range(limits), **more)._between("hinge", a, b, anchor, anchor, axis)

    @classmethod
    def slider(
        cls, a: int, b: int | None = None, axis: VectorLike = (1, 0, 0), limits: Limits = None, **more: Any
    ) -> Joint:
        """Free to move along one axis. `limits` are metres from the present pose."""
        return cls(**_range(limits), **more)._between("slider", a, b, None, None, axis)

    @classmethod
    def distance(
        cls,
        a: int,
        b: int | None = None,
        anchor_a: VectorLike | None = None,
        anchor_b: VectorLike | None = None,
        length: float | None = None,
        limits: Limits = None,
        **more: Any,
    ) -> Joint:
        """A rod between two points, by default where the ends are. With `limits=(0, length)` it is a rope."""
        if length is not None and limits is not None:
            raise ValueError("give length or limits, not both")
        if b is None and anchor_b is None:
            raise ValueError("anchor_b must say where in the world the joint ends, since b is None")
        limits = limits if length is None else (checks.number("length", length, 0),) * 2
        return cls(**_range(limits), **more)._between("distance", a, b, anchor_a, anchor_b)

    @property
    def a(self) -> int:
        return int(self.ends[0])

    @property
    def b(self) -> int | None:
        return int(self.ends[1]) or None

    def _between(self, kind: str, a: int, b: int | None, on_a: Any, on_b: Any, axis: VectorLike = (1, 0, 0)) -> Joint:
        ends = checks.integer("Joint.a", a, 1), WORLD if b is None else checks.integer("Joint.b", b, 1)
        if a == b:
            raise ValueError(f"Joint.a and Joint.b are both entity {a}")
        anchors = [(np.nan,) * 3 if point is None else checks.vector("anchor", point) for point in (on_a, on_b)]
        store(self, given=[*anchors, checks.direction("axis", axis)])
        store(self, kind=JOINT_NAMES.index(kind))
        store(self, ends=ends)
        return self

    def check(self, world: World, others: dict[type, Any]) -> None:
        if self.a == WORLD:
            raise ValueError("make a Joint with Joint.ball, .hinge, .slider, .fixed or .distance")

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        for name, end in (("a", self.a), ("b", self.b)):
            if end is not None and not world.has(end, Transform):
                raise checks.refuse(f"Joint.{name}", "a living entity with a Transform", end)

    def attach(self, world: World) -> None:
        """Note where the joint lies on each of its ends. This happens when it is spawned."""
        if not all(world.has(end, Transform) for end in self.ends if end != WORLD):
            return
        poses = [world.get(end, Transform).world_pose() if end else (vec.ZERO, quat.IDENTITY) for end in self.ends]
        *anchors, axis = map(tuple, self.given)
        is_distance = JOINT_NAMES[self.kind] == "distance"
        anchors = [poses[k * is_distance][0] if np.isnan(anchors[k][0]) else anchors[k] for k in range(2)]
        across = vec.perpendicular(axis)
        frame = quat.from_matrix(mat.transpose((axis, across, vec.cross(axis, across))))
        self.frames = [
            (*quat.rotate(quat.inverse(turn), vec.sub(anchor, place)), *quat.multiply(quat.inverse(turn), frame))
            for (place, turn), anchor in zip(poses, anchors, strict=True)
        ]
        store(self, slots=[world.slots.of.get(end, -1) for end in self.ends], impulse=(0.0,) * 9)
        store(self, position=vec.length(vec.sub(*anchors)))
        if is_distance and (self.low, self.high) == (-LARGEST, LARGEST):
            self.low = self.high = self.position


def _range(limits: Limits) -> dict[str, Any]:
    if limits is None:
        return {}
    low, high = checks.floats("limits", limits, 2)
    if low > high:
        raise checks.refuse("limits", "(low, high), with the lower first", limits)
    return {"low": low, "high": high}
