"""What makes an entity walk, climb and jump."""

from typing import Any

import numpy as np
from pyglm import glm

from ...engine.core.checks import VectorLike
from ...engine.ecs.component import Component, store, world_of
from ...engine.ecs.fields import Fixed, Internal, Number, Vector
from ...engine.ecs.world import World
from ...engine.physics.character.controller import NOTHING
from ...engine.physics.collision.shapes import FAR
from ..transform import Transform
from .collider import Collider
from .rigid_body import RigidBody


class CharacterController(Component):
    """An upright capsule that goes where it is told, as far as the colliders around it allow.

    Its shape is its entity's Collider, by default `Collider.capsule(0.3, 1.7)`, so the Transform is
    at its middle. It is also given a kinematic RigidBody, which the controller drives.
    """

    requires = (Transform,)

    walk: Vector = Vector()
    """The velocity that it tries to have, in world space. The y is ignored."""
    velocity: Vector = Vector()
    """Relative to the ground that it last stood on. Give it a y above 0 to launch it."""
    jump_height: Number = Number(1.2, low=0)
    max_slope_degrees: Number = Number(46, 0, 85)
    step_height: Number = Number(0.35, low=0)
    acceleration: Number = Number(40, low=0)
    air_acceleration: Number = Number(15, low=0)
    turn_speed: Number = Number(12, low=0)
    """Radians per second at which −Z turns towards `walk`."""
    gravity_scale: Number = Number(1)
    coyote_time: Number = Number(0.12, 0, 1e6)
    """For how long after it has run off an edge it can still jump."""
    jump_buffer: Number = Number(0.12, 0, 1e6)
    """For how long a jump that is asked for in the air waits for the ground."""
    mass: Number = Number(70, 1e-12, 1e18, positive=True)
    """What it weighs on a dynamic body."""
    push_force: Number = Number(400, low=0)

    jumped: Internal = Internal(False, np.bool_)
    """Whether it jumped in the latest fixed step."""
    landing_speed: Internal = Internal(0.0)
    """How fast it was falling if it landed in the latest fixed step, and else 0."""
    standing_on: Fixed = Fixed(NOTHING, np.int64)
    surface: Internal = Internal((0.0, 0.0, 0.0))
    """The normal of the ground, or of the slope that it slides down."""
    surface_height: Internal = Internal(0.0)
    foothold: Internal = Internal((0.0, 0.0, 0.0))
    ground_position: Internal = Internal((0.0, 0.0, 0.0))
    ground_rotation: Internal = Internal((0.0, 0.0, 0.0, 1.0))
    drift: Internal = Internal((0.0, 0.0, 0.0))
    """The velocity of the ground that it last stood on, which it keeps through a jump."""
    since_ground: Internal = Internal(FAR)
    since_asked: Internal = Internal(FAR)

    @property
    def grounded(self) -> bool:
        return bool(self.standing_on != NOTHING)

    @property
    def ground(self) -> int | None:
        """The entity of the collider that it stands on."""
        return int(self.standing_on) if self.grounded else None

    @property
    def ground_normal(self) -> glm.vec3 | None:
        return glm.vec3(*self.surface) if self.grounded else None

    def jump(self) -> None:
        """Jump in the next fixed step, or as soon as it can within `jump_buffer` seconds."""
        self.since_asked = 0.0

    def teleport(self, position: VectorLike) -> None:
        """Put its middle at a point in the world, at rest, and let it forget the ground and any jump."""
        if (world := world_of(self)) is None:
            raise ValueError("this CharacterController belongs to no entity; spawn it first")
        world.get(self.entity, Transform).world_position = position
        reset = {name: field.default for name, field in self.fields.items() if field.internal or name == "velocity"}
        store(self, **reset)
        body = world.get(self.entity, RigidBody)
        body.velocity = body.last_shift = (0.0, 0.0, 0.0)

    def check(self, world: World, others: dict[type, Any]) -> None:
        if Collider in others and others[Collider].shape not in ("capsule", "sphere"):
            raise ValueError(
                f"a CharacterController needs a capsule or a sphere Collider, not a {others[Collider].shape}"
            )
        if RigidBody in others and others[RigidBody].dynamic:
            raise ValueError(
                "a CharacterController cannot be a dynamic body; leave the RigidBody out, or remove the controller"
            )
