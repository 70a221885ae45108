"""What makes an entity move under forces and collisions."""

import numpy as np

from ..engine.ecs.component import Component
from ..engine.ecs.fields import Flag, Internal, Number, Vector
from .transform import Transform


class RigidBody(Component):
    """Velocities are in world space, and are those of the centre of mass.

    A kinematic body moves at the velocity it is given, and pushes others without being pushed.
    Damping is in 1/s: the velocity decays as exp(−damping × t).
    """

    requires = (Transform,)

    mass: Number = Number(1, 1e-12, 1e18, positive=True)
    velocity: Vector = Vector()
    angular_velocity: Vector = Vector()
    kinematic: Flag = Flag(False)
    can_sleep: Flag = Flag(True)
    damping: Number = Number(0, low=0)
    angular_damping: Number = Number(0, low=0)
    gravity_scale: Number = Number(1)

    sleeping: Internal = Internal(False, np.bool_)
    """Whether the body has come to rest and is left out of the solver. Any disturbance wakes it."""
    still_for: Internal = Internal(0.0)
    last_shift: Internal = Internal((0.0, 0.0, 0.0))
    last_turn: Internal = Internal((0.0, 0.0, 0.0))
    """How the latest step moved the body, so that a frame between steps can take part of it back."""
