"""What makes an entity move under forces and collisions."""

from typing import Any, cast

import numpy as np
from pyglm import glm

from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.component import Component, store, stored, world_of
from ...engine.ecs.fields import Flag, Internal, Number, Vector, checked
from ...engine.ecs.world import World
from ...engine.maths import linalg
from ...engine.physics.body_record import BODY
from ...engine.physics.dynamics.mass import distribute_mass
from ..transform import Transform
from .collider import Collider, placed_shapes


class RigidBody(Component):
    """Its shape is the colliders of its entity and of its descendants, down to the next RigidBody.

    Every vector here is in world space, and `velocity` is that of the centre of mass. A kinematic
    body moves at the velocity it is given, and pushes others without being pushed.
    """

    requires = (Transform,)

    mass: Number = Number(1, 1e-12, 1e18, positive=True)
    velocity: Vector = Vector()
    angular_velocity: Vector = Vector()
    kinematic: Flag = checked(Flag(False))
    can_sleep: Flag = Flag(True)
    damping: Number = Number(0, low=0)
    """In 1/s: the velocity decays as exp(−damping × t)."""
    angular_damping: Number = Number(0, low=0)
    gravity_scale: Number = Number(1)
    continuous: Flag = Flag(True)
    """Whether contacts are looked for along its path, so that it cannot skip past thin things."""
    force: Vector = Vector()
    torque: Vector = Vector()
    """Both act for the next fixed step, and are then cleared."""
    frozen: Flag = Flag(False)
    """A frozen body stays where it is, as if static. One that becomes unstable is frozen, with a warning."""

    sleeping: Internal = Internal(False, np.bool_)
    """Whether the body has come to rest and is left out of the solver. Any disturbance wakes it."""
    still_for: Internal = Internal(0.0)
    last_shift: Internal = Internal((0.0, 0.0, 0.0))
    last_turn: Internal = Internal((0.0, 0.0, 0.0))
    """How the latest step moved the body, so that a frame between steps can take part of it back."""

    @property
    def dynamic(self) -> bool:
        return not self.kinematic

    @property
    def center_of_mass(self) -> glm.vec3:
        return glm.vec3(*self._distribution()[0])

    @property
    def inertia(self) -> glm.mat3:
        """The inertia tensor about the centre of mass, along the world's axes."""
        return glm.mat3(*(self.mass * self._distribution()[1]).ravel())

    def wake(self) -> None:
        self.sleeping, self.still_for = False, 0.0

    def apply_force(self, force: VectorLike, point: VectorLike | None = None) -> None:
        """Push for as long as the calling system's `dt`, so that the frame rate does not matter."""
        push = np.array(checks.vector("force", force)) * self._share_of_step()
        self._add(force=push, torque=self._moment(push, point))

    def apply_torque(self, torque: VectorLike) -> None:
        self._add(torque=np.array(checks.vector("torque", torque)) * self._share_of_step())

    def apply_impulse(self, impulse: VectorLike, point: VectorLike | None = None) -> None:
        """Change the momentum at once. Off the centre of mass, that also sets the body spinning."""
        blow = np.array(checks.vector("impulse", impulse))
        moment = self._moment(blow, point)
        if self.dynamic:
            self._add(velocity=blow / self.mass, angular_velocity=self._spin_from(moment))

    def apply_angular_impulse(self, impulse: VectorLike) -> None:
        moment = np.array(checks.vector("impulse", impulse))
        if self.dynamic:
            self._add(angular_velocity=self._spin_from(moment))

    def check(self, world: World, others: dict[type, Any]) -> None:
        if Collider in others:
            others[Collider].check(world, others)

    def _add(self, **changes: Array) -> None:
        totals = {name: self.fields[name].parse(stored(self, name) + change) for name, change in changes.items()}
        store(self, **totals)

    def _moment(self, push: Array, point: VectorLike | None) -> Array:
        return np.zeros(3) if point is None else np.cross(checks.vector("point", point) - self._distribution()[0], push)

    def _spin_from(self, moment: Array) -> Array:
        return linalg.solve(self.mass * self._distribution()[1], moment) if moment.any() else moment

    def _share_of_step(self) -> float:
        world = world_of(self)
        return 1.0 if world is None else world.dt / world.fixed_dt

    def _distribution(self) -> tuple[Array, Array]:
        """The centre of mass and the inertia per kilogram, from the colliders as they are now."""
        family, world = [self.entity], cast(World, world_of(self))
        for entity in family:
            family += [child for child in world.children(entity) if not world.has(child, RigidBody)]
        rows = world.table(Collider).row_of[[world.slots.of[entity] for entity in family]]
        shapes, solids = placed_shapes(world, rows[rows >= 0])
        bodies, origin = np.zeros(2, BODY), world.get(self.entity, Transform).world_affine()[1]
        shapes["body"], bodies["reshaped"], bodies["position"], bodies["rotation"] = 1, True, origin, (0, 0, 0, 1)
        distribute_mass(bodies, shapes, solids.index)
        return origin + bodies["local_center"][1], bodies["unit_inertia"][1]


def body_of(world: World, entity: int | None) -> int | None:
    """The entity itself or its nearest ancestor with a RigidBody, if it lives and there is one."""
    while entity is not None and not world.has(entity, RigidBody):
        entity = world.parent(entity) if world.exists(entity) else None
    return entity
