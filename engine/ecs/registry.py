"""The entity registry: keeps tables, pools, slots and the tree in step with esper, which holds the entities."""

from __future__ import annotations

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from .batch_index import BatchIndex
from .component import Component, SharedComponent
from .esper_adapter import EsperAdapter
from .pool import Pool
from .records import sharing_worlds
from .slots import Slots
from .table import Table
from .validation import checked_type, raw_fault, with_defaults

if TYPE_CHECKING:
    from .world import World

Hook = Callable[[Any, int, Any], None]
Changes = list[tuple[int, Any]]
"""Entities, each with a component that it gained or lost."""

PROMPTLY_CLOSED_ROWS = 4096
"""In a larger batch, moving the rows for each despawn would be slow, so it waits for the end of the system."""


class Hooks(NamedTuple):
    added: dict[type, tuple[Hook, ...]]
    removed: dict[type, tuple[Hook, ...]]
    cleared: list[Callable[[Any], None]]
    """Called with the world after `esper.clear_database`, which hands out the same entity ids again."""

    def copy(self) -> Hooks:
        return Hooks(dict(self.added), dict(self.removed), list(self.cleared))


class EntityRegistry:
    """It trusts its arguments, since the World checks them."""

    def __init__(self, world: World) -> None:
        self.world, self.esper = world, EsperAdapter()
        self.slots, self.batches = Slots(), BatchIndex()
        self.members: defaultdict[type, dict[int, Any]] = defaultdict(dict)
        """The component of each type that each entity holds. esper drops its own query caches on any change."""
        self.tables: dict[type, Table] = {}
        self.pools: dict[type, Pool] = {}
        self.hooks = Hooks({}, {}, [])
        self.gapped: set[Table] = set()
        """The tables that have lost rows of which users hold a column."""
        self.rewrites = 0
        """Goes up when the world is restored or cleared, after which an entity id may stand for another entity."""
        self._doomed_seen = 0

    def table(self, kind: type[Component]) -> Table:
        if kind not in self.tables:
            if not issubclass(checked_type(kind), Component):
                raise TypeError(f"{kind.__name__} has no columns; derive it from km.Component")
            self.tables[kind] = Table(kind, self.world)
        return self.tables[kind]

    def pool(self, kind: type[SharedComponent]) -> Pool:
        if kind not in self.pools:
            self.pools[kind] = Pool()
            self.pools[kind].reserve_slots(len(self.slots.entity))
        return self.pools[kind]

    # Changes that the World makes

    def create(self, n: int, parts: dict[type, Any], parent: int | None, *, originals: bool) -> range:
        """With `originals`, the one new entity holds the parts themselves wherever it can."""
        with self.esper:
            made = {kind: _instances(part, n, originals) for kind, part in parts.items()}
            if not (ids := self.esper.create(n, made)):
                return range(0)
            slots = self._take_slots(ids)
            for kind, components in made.items():
                self.members[kind].update(zip(ids, components, strict=True))
                if issubclass(kind, Component):
                    table = self.table(kind)
                    table.append(parts[kind], ids, slots)
                    for handle, slot in zip(components, slots, strict=True):
                        table.bind(handle, slot)
                elif issubclass(kind, SharedComponent):
                    self.pool(kind).add(parts[kind], slots)
        for entity in ids if parent is not None else ():
            self.slots.attach(entity, parent and int(parent))
        born = range(ids[0], ids[-1] + 1)
        if not originals:
            self.batches.open(born)
        hooked = (zip(ids, made[kind], strict=True) for kind in made if kind in self.hooks.added)
        self._notify(self.hooks.added, chain.from_iterable(hooked))
        return born

    def destroy(self, root: int) -> None:
        with self.esper:
            family, lost = self._release(root)
            self.esper.delete(family)
            self.esper.mark_seen()
        self._notify(self.hooks.removed, lost)

    def add(self, entity: int, parts: dict[type, Any]) -> Any:
        """Returns what the entity now holds for the first of the parts."""
        held = self.esper.entities[entity]
        lost = [(entity, held[kind]) for kind in parts if kind in held]
        with self.esper:
            for kind, part in parts.items():
                self.esper.put(entity, kind, self._install(entity, kind, part))
            self.esper.mark_seen()
        gained = [(entity, held[kind]) for kind in parts]
        self._notify(self.hooks.removed, lost)
        self._notify(self.hooks.added, gained)
        return gained[0][1]

    def remove(self, entity: int, kind: type) -> None:
        with self.esper:
            component = self._uninstall(entity, kind)
            self.esper.take(entity, kind)
            self.esper.mark_seen()
        self._notify(self.hooks.removed, [(entity, component)])

    # Changes that raw esper calls have made

    def sync(self) -> None:
        """An entity whose deletion esper has deferred leaves the records now, but stays in esper until `settle`."""
        esper = self.esper
        if len(esper.doomed) == self._doomed_seen and not esper.has_unseen_changes():
            return
        if esper.is_in_another_thread():
            return
        lost: Changes = []
        with esper:
            cleared = esper.was_cleared()
            self.rewrites += cleared
            for entity in list(self.slots.of) if cleared else ():
                lost += self._release(entity)[1]
            gained, faults = self._reconcile(lost) if esper.has_unseen_changes() else ([], [])
            for entity in sorted(esper.doomed & self.slots.of.keys()):
                family, parts = self._release(entity)
                esper.doomed.update(family)
                lost += parts
            self._doomed_seen = len(esper.doomed)
            esper.mark_seen()
        for hook in self.hooks.cleared if cleared else ():
            hook(self.world)
        self._notify(self.hooks.removed, lost)
        self._notify(self.hooks.added, [change for change in gained if change[0] in self.slots.of])
        if faults:
            raise faults[0]

    def settle(self) -> None:
        """At the end of a system: take in its raw calls, and carry out the deletions that esper has deferred."""
        try:
            self.sync()
        finally:
            if self._doomed_seen:
                self.delete_doomed()
        if self.gapped:
            self.close_gaps()
        self.esper.refuse_switch()

    def delete_doomed(self) -> None:
        with self.esper:
            self.esper.delete(self.esper.doomed)
            self.esper.doomed.clear()
            self.esper.mark_seen()
        self._doomed_seen = 0

    def _reconcile(self, lost: Changes) -> tuple[Changes, list[Exception]]:
        """Compare all of esper with the records, and add to `lost`. Returns what was gained and what was refused."""
        entities, gained, faults = self.esper.entities, Changes(), list[Exception]()
        for entity in [entity for entity in self.slots.of if entity not in entities]:
            family, parts = self._release(entity)
            self.esper.delete(family)
            lost += parts
        # The order of `members` depends on history, and the order of hooks must not.
        for kind in sorted(self.members, key=_name_of):
            for entity in sorted(entity for entity in self.members[kind] if kind not in entities[entity]):
                lost.append((entity, self._uninstall(entity, kind)))
        for entity, held in entities.items():
            if entity not in self.slots.of:
                if entity in self.esper.doomed:
                    continue
                self._take_slots([entity])
            if not (fresh := {kind: c for kind, c in held.items() if self.members[kind].get(entity, self) is not c}):
                continue
            for kind in list(fresh):
                if fault := raw_fault(self.world, kind, held):
                    faults.append(fault)
                    del fresh[kind]
                    self._undo_raw_addition(entity, kind)
            for kind, part in with_defaults(fresh, held).items():
                if entity in self.members[kind]:
                    lost.append((entity, self.members[kind][entity]))
                self.esper.put(entity, kind, self._install(entity, kind, part))
                gained.append((entity, held[kind]))
        self.esper.read_layouts()
        return gained, faults

    def _undo_raw_addition(self, entity: int, kind: type) -> None:
        if entity in self.members[kind]:
            self.esper.put(entity, kind, self.members[kind][entity])
        else:
            self.esper.take(entity, kind)

    # The records

    def _take_slots(self, entities: list[int]) -> list[int]:
        capacity = len(self.slots.entity)
        slots = [self.slots.take(entity) for entity in entities]
        if len(self.slots.entity) > capacity:
            for holder in [*self.tables.values(), *self.pools.values()]:
                holder.reserve_slots(len(self.slots.entity))  # type: ignore[attr-defined]
        return slots

    def _install(self, entity: int, kind: type, component: Any) -> Any:
        """Record one component, over any of its type. Returns the object that esper should hold."""
        slot, former = self.slots.of[entity], self.members[kind].get(entity)
        if component is former is not None:
            return component
        if issubclass(kind, Component):
            table, (handle,) = self.table(kind), _instances(component, 1, originals=True)
            if former is None:
                table.append(component, [entity], [slot])
            else:
                table.unbind(former)
                table.overwrite(component, slot)
            table.bind(handle, slot)
            component = handle
        elif issubclass(kind, SharedComponent):
            if former is not None:
                self.pool(kind).remove(slot)
            self.pool(kind).add(component, [slot])
        self.members[kind][entity] = component
        return component

    def _uninstall(self, entity: int, kind: type) -> Any:
        component, slot = self.members[kind].pop(entity), self.slots.of[entity]
        if kind in self.tables:
            self.tables[kind].unbind(component)
            self.tables[kind].remove(slot)
        elif kind in self.pools:
            self.pools[kind].remove(slot)
        return component

    def _release(self, root: int) -> tuple[list[int], Changes]:
        """Take an entity and its descendants out of the records. Returns those, and the components that they held."""
        family, lost = self.slots.family(root) if root in self.slots.of else [], Changes()
        for entity in reversed(family):
            kinds = [kind for kind, members in self.members.items() if entity in members]
            lost += [(entity, self._uninstall(entity, kind)) for kind in sorted(kinds, key=_name_of)]
            self.slots.release(entity)
            self.batches.note_death(entity)
        return family, lost

    def _notify(self, hooks: dict[type, tuple[Hook, ...]], changes: Iterable[tuple[int, Any]]) -> None:
        self.close_gaps(PROMPTLY_CLOSED_ROWS)
        calls = [(hook, entity, part) for entity, part in changes for hook in hooks.get(type(part), ())]
        # The engine's own go first, so that users' hooks see a whole entity, and cannot leave it half made.
        for hook, entity, component in sorted(calls, key=lambda call: not _is_built_in(call[0])):
            with self.world:
                hook(self.world, entity, component)

    def close_gaps(self, most_rows: float = math.inf) -> None:
        """In the columns that users hold. Code that reads their memory directly would see the removed rows."""
        for table in list(self.gapped):
            if table.follow_rows(most_rows=most_rows):
                self.gapped.discard(table)


def _is_built_in(hook: Hook) -> bool:
    return str(getattr(hook, "__module__", "")).startswith(("kinema.components.", "kinema.systems."))


_name_of = attrgetter("__qualname__")


def _instances(part: Any, n: int, originals: bool) -> list[Any]:
    """The objects that `n` entities will hold. Handles are blank until a table binds them."""
    if isinstance(part, Component) and (part._table is not None or not originals):
        return [type(part).__new__(type(part)) for _ in range(n)]
    if originals or isinstance(part, SharedComponent):
        return [part] * n
    return [copy.deepcopy(part, sharing_worlds({})) for _ in range(n)]
