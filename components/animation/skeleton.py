"""A tree of joints, each of which is an ordinary entity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.animation.skinning.rig import Rig, checked_names
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.asset import Asset
from ...engine.ecs.component import Component, store
from ...engine.ecs.fields import Fixed, Flag
from ...engine.ecs.world import World
from ..name import Name
from ..transform import Transform


@dataclass(frozen=True, eq=False)
class RigBinding(Asset):
    """A rig, and the entity that plays each of its joints."""

    rig: Rig
    entities: tuple[int, ...]

    @property
    def digest(self) -> bytes:  # type: ignore[override]
        return self.rig.digest + np.array(self.entities, np.int64).tobytes()


class Skeleton(Component):
    """Lists the joints below a root entity, parents first. Move a joint by its Transform."""

    requires = (Transform,)

    binding: Fixed = Fixed(None, object)
    show_bones: Flag = Flag()
    """Draw its bones, on top of everything."""

    def __init__(
        self,
        joints: Sequence[int],
        names: Sequence[str],
        parents: Sequence[str | int | None],
        inverse_binds: Any,
        *,
        show_bones: bool = False,
    ) -> None:
        """For joint entities that exist already. `Skeleton.spawn` makes them too."""
        self._bind(Rig(names, parents, inverse_binds), joints)
        self.show_bones = show_bones

    @classmethod
    def of(cls, rig: Rig, joints: Sequence[int]) -> Skeleton:
        skeleton = cls.__new__(cls)
        skeleton._bind(rig, joints)
        return skeleton

    @classmethod
    def spawn(
        cls,
        world: World,
        names: Sequence[str],
        parents: Sequence[str | int | None] | None,
        positions: Any,
        transform: Transform | None = None,
        parent: int | None = None,
    ) -> int:
        """Make a root entity with a Skeleton, and an unrotated entity for each joint. Returns the root.

        `parents` gives each joint's by name or index, or None; None for the whole list makes a chain.
        `positions` is (joints, 3): the rest pose, in the root's space, which is also that of the meshes.
        """
        count, positions = len(checked_names(names)), checks.rows("positions", positions, 3).astype(float)
        if len(positions) != count:
            raise ValueError(f"positions must have one row for each of the {count} joints, not {len(positions)}")
        inverse_binds = np.tile(np.eye(4), (count, 1, 1))
        inverse_binds[:, :3, 3] = -positions
        rig = Rig(names, range(-1, count - 1) if parents is None else parents, inverse_binds)
        offsets = positions - np.where(rig.parents[:, None] < 0, 0, positions[rig.parents])
        rests = [Transform(offset) for offset in offsets.tolist()]
        if not isinstance(transform, Transform | None):
            raise checks.refuse("transform", "a Transform", transform)

        root, joints = world.spawn(transform or Transform(), parent=parent), list[int]()
        for name, above, rest in zip(rig.names, rig.parents.tolist(), rests, strict=True):
            joints.append(world.spawn(rest, Name(name), parent=root if above < 0 else joints[above]))
        world.add(root, cls.of(rig, joints))
        return root

    @property
    def rig(self) -> Rig:
        return self.binding.rig  # type: ignore[no-any-return]

    @property
    def joints(self) -> tuple[int, ...]:
        """Their entities, including any that have been despawned."""
        return self.binding.entities  # type: ignore[no-any-return]

    @property
    def names(self) -> tuple[str, ...]:
        return self.rig.names

    @property
    def parents(self) -> Array:
        """For each joint, the index of the nearest one above it, or -1."""
        return self.rig.parents

    @property
    def inverse_binds(self) -> Array:
        """(joints, 4, 4): from the mesh's space to each joint's, acting on column vectors."""
        return self.rig.inverse_binds

    @property
    def bind_positions(self) -> Array:
        """(joints, 3): where the joints lie in the unposed mesh."""
        return self.rig.bind_positions

    def joint(self, name: str | int) -> int:
        """The entity of the joint with this name or index."""
        return self.joints[self.rig.number(name)]

    def check_references(self, world: World, others: dict[type, Any]) -> None:
        for name, joint in zip(self.names, self.joints, strict=True):
            if not world.has(joint, Transform):
                raise checks.refuse(f"Skeleton.joints[{name!r}]", "a living entity with a Transform", joint)

    def _bind(self, rig: Rig, joints: Sequence[int]) -> None:
        if not hasattr(joints, "__len__") or len(joints) != len(rig.names):
            raise checks.refuse("Skeleton.joints", f"one entity for each of the {len(rig.names)} names", joints)
        store(self, binding=RigBinding(rig, tuple(checks.integer("Skeleton.joints", joint) for joint in joints)))

    def __repr__(self) -> str:
        return f"<Skeleton of {len(self.joints)} joints>"
