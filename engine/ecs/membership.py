"""The membership snapshot: which entity holds which components. It is the part of a snapshot that seldom changes."""

from __future__ import annotations

import sys
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .component import Declared

if TYPE_CHECKING:
    from .world import World


@dataclass(frozen=True, repr=False, eq=False)
class Membership:
    """Snapshots share one for as long as no entity or component comes or goes."""

    entities: tuple[int, ...]
    layouts: tuple[tuple[type, ...], ...]
    """For each entity, the types that it holds, in the order in which it gained them."""
    members: dict[type, tuple[tuple[int, ...], tuple[Any, ...]]]
    """The entities that hold each type, and their components. Tuples are much smaller and quicker than dicts."""

    @property
    def nbytes(self) -> int:
        return 2 * sum(map(sys.getsizeof, (self.entities, *(holders for holders, _ in self.members.values()))))

    def declared(self) -> Iterator[Declared]:
        return (item for kind, (_, items) in self.members.items() if issubclass(kind, Declared) for item in items)


class LatestMembership:
    """The membership that describes a world, until an entity or a component comes or goes."""

    def __init__(self) -> None:
        self._membership: weakref.ref[Membership] | None = None
        self._mark: object = None

    def of(self, world: World) -> Membership | None:
        membership = self._membership() if self._membership and self._mark is world.registry.esper.mark else None
        # esper's mark misses entities without components. The newest entity and their number show those.
        return membership if membership and _ends(membership.entities) == _ends(world.slots.of) else None

    def set(self, world: World, membership: Membership) -> Membership:
        self._membership, self._mark = weakref.ref(membership), world.registry.esper.mark
        return membership


def take_membership(world: World) -> Membership:
    members = {kind: (tuple(group), tuple(group.values())) for kind, group in world.registry.members.items() if group}
    entities = tuple(world.slots.of)
    return Membership(entities, tuple(map(world.registry.esper.layouts.__getitem__, entities)), members)


def _ends(entities: tuple[int, ...] | dict[int, int]) -> tuple[int, int]:
    return len(entities), next(reversed(entities), 0)
