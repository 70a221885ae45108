"""A camera that trails an entity."""

import math
from typing import Any

import numpy as np
from pyglm import glm

from ...engine.core import checks
from ...engine.ecs.component import Component
from ...engine.ecs.fields import Flag, Integer, Internal, Number, Vector, checked
from ...engine.ecs.world import World
from ...engine.maths import elementary
from ..fields import ALL_LAYERS, LayerBits
from ..transform import Transform
from .camera import Camera

STEEPEST_DEGREES = 85


class FollowCamera(Component):
    """Looks at `target` from `distance`, or from nearer while a collider is in the way.

    A drag, a captured mouse or the right stick turns it, and the wheel zooms.
    """

    requires = (Transform, Camera)

    target: Integer = checked(Integer(0, low=0))
    distance: Number = Number(6, positive=True)
    offset: Vector = Vector((0, 0.6, 0))
    """From the target to the point that it looks at, in world space."""
    yaw_degrees: Number = Number(0)
    """At 0 it looks along −Z, and at 90 along −X."""
    pitch_degrees: Number = Number(20, -STEEPEST_DEGREES, STEEPEST_DEGREES)
    """How far it looks down."""
    smoothing: Number = Number(0.12, low=0)
    """It trails a steadily moving target by this many seconds."""
    recovery: Number = Number(0.4, low=0)
    """The time constant with which it backs out again, once a wall is out of the way."""
    sensitivity: Number = Number(1, low=0)
    """Scales the mouse, the wheel and the stick. At 0, only code turns it."""
    left_drag: Flag = Flag(True)
    mask: LayerBits = LayerBits(ALL_LAYERS)
    """The layers of the colliders that it keeps out of."""

    settled: Internal = Internal(False, np.bool_)
    goal: Internal = Internal((0.0, 0.0, 0.0))
    focus: Internal = Internal((0.0, 0.0, 0.0))
    """It trails `goal`, which is where the target and the offset last were."""
    arm_length: Internal = Internal(0.0)
    """The length of its spring arm."""

    def heading(self, push: glm.vec2 | tuple[float, float]) -> glm.vec3:
        """The level direction in the world for a stick's (right, up), as this camera sees it. It keeps its length."""
        (right, ahead), yaw = checks.floats("push", push, 2), math.radians(self.yaw_degrees)
        return glm.vec3(
            right * elementary.cos(yaw) - ahead * elementary.sin(yaw),
            0,
            -right * elementary.sin(yaw) - ahead * elementary.cos(yaw),
        )

    def snap(self) -> None:
        """Skip the smoothing once, as after a teleport."""
        self.settled = False

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        if not world.has(self.target, Transform):
            raise checks.refuse("FollowCamera.target", "a living entity with a Transform", self.target)
