"""Keeps tables, pools, slots and the tree in step with esper, which holds the entities themselves."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, Self

import esper

from .component import Component, Declared, SharedComponent
from .esper_context import EsperContext
from .pool import Pool
from .rosters import Rosters
from .slots import Slots
from .table import Table

Hook = Callable[[Any, int, Any], None]


class Ledger:
    """The book-keeping under a Store. It trusts its arguments; the Store checks them."""

    def __init__(self) -> None:
        self._esper = EsperContext()
        self.slots = Slots()
        self._rosters = Rosters()
        # esper drops all its query caches on any change, so membership is also kept here.
        self._members: defaultdict[type, dict[int, Any]] = defaultdict(dict)
        self._tables: dict[type, Table] = {}
        self._pools: dict[type, Pool] = {}
        self._add_hooks: dict[type, list[Hook]] = {}
        self._remove_hooks: dict[type, list[Hook]] = {}

    def __enter__(self) -> Self:
        self._esper.__enter__()
        return self

    def __exit__(self, *error: object) -> None:
        try:
            self.sync()
        finally:
            self._esper.__exit__()

    def sync(self) -> None:
        """Take in what raw `esper.*` calls have changed. It is quick when they changed nothing."""
        context = self._esper
        if not context.doomed and not context.has_unseen_changes():
            return
        with context:
            gained, lost = self._reconcile() if context.has_unseen_changes() else ([], [])
            for entity in sorted(context.doomed):
                if entity in self.slots.of:
                    lost += self._destroy(entity)
            context.doomed.clear()
            context.mark_seen()
        self._notify(self._remove_hooks, lost)
        self._notify(self._add_hooks, gained)

    def _reconcile(self) -> tuple[list[tuple[int, Any]], list[tuple[int, Any]]]:
        """Compare all of esper with our records. Returns the components gained and lost."""
        entities = self._esper.entities
        gained, lost = [], []
        for entity in [entity for entity in self.slots.of if entity not in entities]:
            if entity in self.slots.of:
                lost += self._destroy(entity)
        for kind, members in self._members.items():
            for entity in [entity for entity in members if kind not in entities[entity]]:
                lost.append((entity, members[entity]))
                self._uninstall(entity, kind)
        for entity, held in entities.items():
            if entity not in self.slots.of:
                self._take_slots([entity])
            fresh = {kind: c for kind, c in held.items() if self._members[kind].get(entity) is not c}
            for kind, part in with_defaults(fresh, held).items() if fresh else ():
                if entity in self._members[kind]:
                    lost.append((entity, self._members[kind][entity]))
                esper.add_component(entity, self._install(entity, kind, part), kind)
                gained.append((entity, held[kind]))
        return gained, lost

    def _create(self, n: int, parts: dict[type, Any], parent: int | None, *, originals: bool) -> range:
        made = {kind: _instances(part, n, originals) for kind, part in parts.items()}
        with self._esper:
            ids = [esper.create_entity(*(column[i] for column in made.values())) for i in range(n)]
            self._esper.mark_seen()
        if not ids:
            return range(0)
        slots = self._take_slots(ids)
        for kind, components in made.items():
            self._members[kind].update(zip(ids, components, strict=True))
            if issubclass(kind, Component):
                table = self._table(kind)
                table.append(parts[kind], ids, slots)
                for handle, slot in zip(components, slots, strict=True):
                    table.bind(handle, slot)
            elif issubclass(kind, SharedComponent):
                self._pool(kind).add(parts[kind], slots)
        for entity in ids if parent is not None else ():
            self.slots.attach(entity, parent and int(parent))
        born = range(ids[0], ids[-1] + 1)
        if not originals:
            self._rosters.open(born)
        for kind in (kind for kind in made if kind in self._add_hooks):
            self._notify(self._add_hooks, zip(ids, made[kind], strict=True))
        return born

    def _take_slots(self, entities: list[int]) -> list[int]:
        capacity = len(self.slots.entity)
        slots = [self.slots.take(entity) for entity in entities]
        if len(self.slots.entity) > capacity:
            for holder in [*self._tables.values(), *self._pools.values()]:
                holder.reserve_slots(len(self.slots.entity))  # type: ignore[attr-defined]
        return slots

    def _install(self, entity: int, kind: type, component: Any) -> Any:
        """Record one component, over any of its type. Returns the object that esper should hold."""
        slot, former = self.slots.of[entity], self._members[kind].get(entity)
        if component is former:
            return component
        if issubclass(kind, Component):
            table, (handle,) = self._table(kind), _instances(component, 1, originals=True)
            if former is None:
                table.append(component, [entity], [slot])
            else:
                table.unbind(former)
                table.overwrite(component, slot)
            table.bind(handle, slot)
            component = handle
        elif issubclass(kind, SharedComponent):
            if former is not None:
                self._pool(kind).remove(slot)
            self._pool(kind).add(component, [slot])
        self._members[kind][entity] = component
        return component

    def _uninstall(self, entity: int, kind: type) -> None:
        component, slot = self._members[kind].pop(entity), self.slots.of[entity]
        if kind in self._tables:
            self._tables[kind].unbind(component)
            self._tables[kind].remove(slot)
        elif kind in self._pools:
            self._pools[kind].remove(slot)

    def _destroy(self, root: int) -> list[tuple[int, Any]]:
        lost = []
        for entity in reversed(self.slots.family(int(root))):
            for kind, members in self._members.items():
                if entity in members:
                    lost.append((entity, members[entity]))
                    self._uninstall(entity, kind)
            self.slots.release(entity)
            self._rosters.note_death(entity)
            if entity in self._esper.entities:
                esper.delete_entity(entity, immediate=True)
        return lost

    def _notify(self, hooks: dict[type, list[Hook]], changes: Iterable[tuple[int, Any]]) -> None:
        for entity, component in changes if hooks else ():
            for hook in hooks.get(type(component), ()):
                with self:
                    hook(self, entity, component)

    def _table(self, kind: type[Component]) -> Table:
        if kind not in self._tables:
            if not issubclass(checked_type(kind), Component):
                raise TypeError(f"{kind.__name__} has no columns; derive it from km.Component")
            self._tables[kind] = Table(kind, self)  # type: ignore[arg-type]
        return self._tables[kind]

    def _pool(self, kind: type[SharedComponent]) -> Pool:
        if kind not in self._pools:
            self._pools[kind] = Pool()
            self._pools[kind].reserve_slots(len(self.slots.entity))
        return self._pools[kind]


def checked_type(kind: Any) -> type:
    if not isinstance(kind, type):
        raise TypeError(f"give a component's class, such as {type(kind).__name__}, not an instance")
    return kind


def with_defaults(parts: dict[type, Any], held: dict[type, Any]) -> dict[type, Any]:
    """`parts`, and a default for whatever they require that is in neither them nor `held`."""
    parts, waiting = dict(parts), list(parts.values())
    for part in waiting:
        for kind in part.requires if isinstance(part, Declared) else ():
            if kind not in parts and kind not in held:
                parts[kind] = kind()
                waiting.append(parts[kind])
    return parts


def _instances(part: Any, n: int, originals: bool) -> list[Any]:
    """The objects that `n` entities will hold. Handles are blank until a table binds them."""
    if isinstance(part, Component) and (part._table is not None or not originals):
        return [type(part).__new__(type(part)) for _ in range(n)]
    if originals or isinstance(part, SharedComponent):
        return [part] * n
    return [copy.deepcopy(part) for _ in range(n)]
