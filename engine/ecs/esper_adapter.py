"""One esper world. This is the only file that reaches into esper's private names.

esper's current world is a module global. So a thread takes a lock while its world is current, and
worlds in different threads take turns.
"""

import os
import sys
import threading
import time
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import compress, count
from operator import ne
from types import MethodType
from typing import Any

import esper

LONGEST_WAIT_SECONDS = 5.0
"""For a thread that has the lock and is itself waiting for a thread. After that, it counts as a deadlock."""
_POLL_SECONDS = 0.002

_names = count(1)


class _Turns:
    """The lock on esper's current world."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.holder = 0

    def take(self, world: str) -> bool:
        """Returns False if the lock was not needed: its holder has this world current, and waits for a thread."""
        waiting_frame, since = None, 0.0
        while not self.lock.acquire(timeout=_POLL_SECONDS):
            frame = sys._current_frames().get(self.holder)
            if frame is not waiting_frame or frame is None or frame.f_code.co_filename != threading.__file__:
                waiting_frame, since = frame, time.monotonic()
            elif esper.current_world == world:
                return False
            elif time.monotonic() - since > LONGEST_WAIT_SECONDS:
                raise RuntimeError(
                    "another thread is waiting inside a system or a `with world:` block, and esper has one current "
                    "world for all threads; wait for threads that use other worlds between frames"
                )
        self.holder = threading.get_ident()
        return True

    def after_fork(self) -> None:
        """Only the forking thread lives on in the child."""
        if self.holder != threading.get_ident():
            self.lock = threading.RLock()


_turns = _Turns()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_turns.after_fork)


class _Sentinel:
    """No entity has one. esper makes a new query result for it after any change."""


class _OldestFirst(set[int]):
    """esper's queries follow the order of a set, which depends on its history. A restored world must not differ."""

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(super().__iter__()))


class _Holders(dict[type, Any]):
    """The entities that hold each type."""

    def __setitem__(self, kind: type, entities: set[int]) -> None:
        super().__setitem__(kind, _OldestFirst(entities))


class _Handler(weakref.ref[Any]):
    pass


class _MethodHandler(weakref.WeakMethod[Any]):
    pass


class EsperAdapter:
    """Enter it to make it esper's current world.

    Between uses the world is kept here and not in esper's table of worlds. It is therefore
    freed with its World, even when components or processors refer back to that World.
    """

    def __init__(self) -> None:
        self.name = f"kinema-{next(_names)}"
        self.outer_worlds: list[str] = []
        """For each time that it has been entered and not yet left, the world that was current before."""
        self.layouts: dict[int, tuple[type, ...]] = {}
        """Each entity's types in esper's order, which a snapshot would be slow to collect. A batch shares one tuple."""
        self.kept: list[object] = []
        """The owners of handlers that were copied with the world. esper refers to them only weakly."""
        self._locked: list[bool] = []
        self._state: Any = None
        with self:
            self.entities: dict[int, dict[type, Any]] = esper._entities
            self.doomed = esper._dead_entities
            """The entities whose deletion esper has deferred."""
            self.processors = esper._processors
            self._processors_by_type, self._handlers = esper._processors_dict, esper.event_registry
            self._holders = esper._components = _Holders()
            self._counter = esper._entity_count
            self.mark_seen()

    def __enter__(self) -> None:
        self._locked.append(_turns.take(self.name))
        if not self.outer_worlds and self._state is not None:
            esper._context_map[self.name] = self._state
        self.outer_worlds.append(esper.current_world)
        if esper.current_world != self.name:
            esper.switch_world(self.name)

    def __exit__(self, *error: object) -> None:
        try:
            outer = self.outer_worlds.pop()
            if self._handlers and not self.outer_worlds:
                self._adopt_handlers()
            if outer != esper.current_world:
                esper.switch_world(outer)
            if not self.outer_worlds:
                self._state = esper._context_map.pop(self.name)
        finally:
            if self._locked.pop():
                _turns.lock.release()

    def is_in_another_thread(self) -> bool:
        return bool(self.outer_worlds) and _turns.holder != threading.get_ident()

    def has_unseen_changes(self) -> bool:
        """Whether raw esper calls have added or removed anything since `mark_seen`."""
        if not self.outer_worlds or _turns.holder != threading.get_ident():
            return False
        if esper.current_world == self.name:
            return esper.get_component(_Sentinel) is not self.mark
        with self:
            return self.has_unseen_changes()

    def add_processor(self, processor: esper.Processor) -> None:
        if not any(processor is held for held in self.processors):
            self.set_processors([*self.processors, processor])

    def set_processors(self, processors: Iterable[esper.Processor]) -> None:
        """esper's own functions go by type, and a world may hold several processors of one."""
        listed = list(processors)
        self._processors_by_type.clear()
        self._processors_by_type.update({type(processor): processor for processor in listed})
        self.processors[:] = sorted(listed, key=lambda processor: -processor.priority)

    def handlers(self) -> list[tuple[str, Callable[..., None]]]:
        """The event handlers that `esper.set_handler` was given and that are still alive."""
        found = [(name, reference()) for name, references in self._handlers.items() for reference in references]
        return [(name, handler) for name, handler in found if handler is not None]

    # The rest need the world to have been entered.

    def refuse_switch(self) -> None:
        if (chosen := esper.current_world) != self.name:
            esper.switch_world(self.name)
            raise RuntimeError(
                f"esper.switch_world({chosen!r}) cannot outlast a system or a `with world:` block; "
                "switch back before it ends, or use world.scenes"
            )

    def mark_seen(self) -> None:
        self.mark = esper.get_component(_Sentinel)
        """A new object after any component has come or gone."""

    def was_cleared(self) -> bool:
        """Whether `esper.clear_database` has run since this was last asked."""
        former, self._counter = self._counter, esper._entity_count
        return former is not self._counter

    def create(self, n: int, columns: dict[type, list[Any]]) -> list[int]:
        """`columns` has `n` components of each type."""
        entities = [esper.create_entity(*(column[i] for column in columns.values())) for i in range(n)]
        self.layouts.update(dict.fromkeys(entities, tuple(columns)))
        self.mark_seen()
        return entities

    def put(self, entity: int, kind: type, component: Any) -> None:
        esper.add_component(entity, component, kind)
        self.layouts[entity] = tuple(self.entities[entity])

    def take(self, entity: int, kind: type) -> None:
        esper.remove_component(entity, kind)
        self.layouts[entity] = tuple(self.entities[entity])

    def delete(self, entities: Iterable[int]) -> None:
        """At once. Those that are gone already are skipped."""
        for entity in entities:
            self.layouts.pop(entity, None)
            if entity in self.entities:
                esper.delete_entity(entity, immediate=True)

    def read_layouts(self) -> None:
        """After raw calls, which may have changed any of them."""
        layouts, distinct = list(map(tuple, self.entities.values())), dict[Any, Any]()
        self.layouts = dict(zip(self.entities, map(distinct.setdefault, layouts, layouts), strict=True))

    def set_handler(self, name: str, handler: Callable[..., None]) -> None:
        esper.set_handler(name, handler)

    def next_entity(self) -> int:
        self.count_from(entity := next(esper._entity_count))
        return entity

    def count_from(self, entity: int) -> None:
        self._counter = esper._entity_count = count(entity)

    def replace_all(
        self, layouts: dict[int, tuple[type, ...]], members: dict[type, dict[int, Any]], changed: Iterable[int]
    ) -> None:
        """Fill esper with given entity ids, which its public functions cannot do.

        `layouts` has each entity's types in order, and `members` the components of each type. Entities that are not
        among the `changed` hold the right components already.
        """
        held = defaultdict(dict, self.entities)
        reordered = compress(layouts, map(ne, layouts.values(), map(self.layouts.get, layouts)))
        for entity in layouts.keys() & {*changed, *reordered}:
            held[entity] = {kind: members[kind][entity] for kind in layouts[entity]}
        esper.clear_database()
        self.layouts = layouts
        self.entities.update(zip(layouts, map(held.__getitem__, layouts), strict=True))
        self._holders.update({kind: _OldestFirst(components) for kind, components in members.items() if components})
        self.mark_seen()

    def _adopt_handlers(self) -> None:
        """esper drops a dead handler from whichever world is current then. These references drop it from their own."""
        for references in self._handlers.values():
            for reference in [each for each in references if not isinstance(each, _Handler | _MethodHandler)]:
                references.remove(reference)
                if (handler := reference()) is not None:
                    kind = _MethodHandler if isinstance(handler, MethodType) else _Handler
                    references.add(kind(handler, references.discard))
