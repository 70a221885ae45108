"""Makes a mesh follow a skeleton."""

from typing import Any

from ...engine.core import checks
from ...engine.ecs.component import Component
from ...engine.ecs.fields import Choice, Integer, checked
from ...engine.ecs.world import World
from ..geometry.mesh import Mesh
from ..transform import Transform
from .skeleton import Skeleton


class Skin(Component):
    """The joints alone place the entity's Mesh, by its weights. The entity's own Transform does not."""

    requires = (Transform,)

    skeleton: Integer = checked(Integer(-1, low=-1))
    """The entity that holds the Skeleton. Once that is gone, the mesh is drawn as if it had no Skin."""
    method: Choice = Choice("linear", "rigid", "dual_quaternion")
    """"rigid" follows only the heaviest joint. "dual_quaternion" keeps the volume of a twisted limb."""

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        if not world.has(self.skeleton, Skeleton):
            raise checks.refuse("Skin.skeleton", "an entity with a Skeleton", self.skeleton)
        if Mesh not in others:
            return
        joints, count = others[Mesh].joints, len(world.get(self.skeleton, Skeleton).joints)
        if joints is None:
            raise ValueError("Skin needs a Mesh with weights; use mesh.with_weights() or mesh.bound_to(skeleton)")
        if (highest := others[Mesh].geometry.joint_count - 1) >= count:
            raise ValueError(f"Skin.skeleton has {count} joints, but the Mesh uses joint {highest}")
