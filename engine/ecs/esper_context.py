"""One esper world. This is the only file that reaches into esper's private names."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import esper

_names = itertools.count(1)


class _Sentinel:
    """No entity has one. esper makes a new query result for it after any change."""


class EsperContext:
    """Enter it to make it esper's current world.

    Between uses the context is kept here and not in esper's table of worlds. It is therefore
    freed with its World, even when components or processors refer back to that World.
    """

    def __init__(self) -> None:
        self.name = f"kinema-{next(_names)}"
        self._state: Any = None
        self._outer: list[str] = []
        with self:
            self.entities: dict[int, dict[type, Any]] = esper._entities
            self.processors = esper._processors
            self.doomed = esper._dead_entities
            self._holders = esper._components
            self.mark_seen()

    def __enter__(self) -> None:
        if not self._outer and self._state is not None:
            esper._context_map[self.name] = self._state
        self._outer.append(esper.current_world)
        if esper.current_world != self.name:
            esper.switch_world(self.name)

    def __exit__(self, *error: object) -> None:
        outer = self._outer.pop()
        if outer != esper.current_world:
            esper.switch_world(outer)
        if not self._outer:
            self._state = esper._context_map.pop(self.name)

    def has_unseen_changes(self) -> bool:
        """Whether raw esper calls have added or removed anything since `mark_seen`."""
        if not self._outer:
            return False
        if esper.current_world == self.name:
            return esper.get_component(_Sentinel) is not self.mark
        with self:
            return self.has_unseen_changes()

    # The rest need the context to be current.

    def mark_seen(self) -> None:
        self.mark = esper.get_component(_Sentinel)
        """A new object after any component has come or gone."""

    def next_entity(self) -> int:
        self.count_from(entity := next(esper._entity_count))
        return entity

    def count_from(self, entity: int) -> None:
        esper._entity_count = itertools.count(entity)

    def replace_all(
        self,
        entities: Sequence[int],
        members: dict[type, dict[int, Any]],
        leaving: dict[type, list[int]],
        joining: dict[type, list[int]],
    ) -> None:
        """Fill esper with given entity ids, which its public functions cannot do.

        `leaving` and `joining` list the entities in which `members` differs from what esper holds.
        """
        held = defaultdict(dict, self.entities)
        for kind, components in members.items():
            for entity in leaving[kind]:
                del held[entity][kind]
            for entity in joining[kind]:
                held[entity][kind] = components[entity]
        esper.clear_database()
        self.entities.update(zip(entities, map(held.__getitem__, entities), strict=True))
        self._holders.update({kind: set(components) for kind, components in members.items() if components})
        self.mark_seen()
