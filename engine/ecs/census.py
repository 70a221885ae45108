"""The part of a snapshot that seldom changes: who holds what."""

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
class Census:
    """Which entity holds which objects. Snapshots share one for as long as that does not change."""

    entities: tuple[int, ...]
    members: dict[type, tuple[tuple[int, ...], tuple[Any, ...]]]
    """The entities that hold each type, and their components. Tuples are much smaller and quicker than dicts."""

    @property
    def nbytes(self) -> int:
        return sys.getsizeof(self.entities) + sum(2 * sys.getsizeof(holders) for holders, _ in self.members.values())

    def declared(self) -> Iterator[Declared]:
        return (item for kind, (_, items) in self.members.items() if issubclass(kind, Declared) for item in items)


class LatestCensus:
    """The census that describes a world, until an entity or a component comes or goes."""

    def __init__(self) -> None:
        self._census: weakref.ref[Census] | None = None
        self._mark: object = None

    def of(self, world: World) -> Census | None:
        census = self._census() if self._census and self._mark is world._esper.mark else None
        # esper's mark misses entities without components. The newest entity and their number show those.
        return census if census and _ends(census.entities) == _ends(world.slots.of) else None

    def set(self, world: World, census: Census) -> Census:
        self._census, self._mark = weakref.ref(census), world._esper.mark
        return census


def take_census(world: World) -> Census:
    members = {kind: (tuple(group), tuple(group.values())) for kind, group in world._members.items() if group}
    return Census(tuple(world.slots.of), members)


def _ends(entities: tuple[int, ...] | dict[int, int]) -> tuple[int, int]:
    return len(entities), next(reversed(entities), 0)
