"""Entities and their components. esper holds them; this keeps tables and the tree in step."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self, TypeVar, overload

import esper

from .. import checks
from ..arrays import Array
from .batch import Batch
from .component import Component, Declared, SharedComponent
from .esper_context import EsperContext
from .pool import Pool
from .rosters import Rosters
from .slots import Slots
from .table import Table

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")
Hook = Callable[[Any, int, Any], None]

MAX_BATCH = 10_000_000


class Store:
    """The entity half of a World."""

    tree_requires: tuple[type, ...] = ()
    """Component types that every parent and child is given."""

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

    def __len__(self) -> int:
        self.sync()
        return len(self.slots.of)

    def __bool__(self) -> bool:
        return True

    # Entities

    def spawn(self, *components: Any, parent: int | None = None) -> int:
        """Create an entity. A column-backed component that already has an entity is copied."""
        parts = self._prepare(components, parent)
        return self._create(1, parts, parent, originals=True).start

    def spawn_batch(self, n: int, *prototypes: Any, parent: int | None = None) -> Batch:
        """Create `n` entities with copies of the prototypes. Meshes and materials are shared."""
        n = checks.integer("n", n, 0, MAX_BATCH)
        return Batch(self, self._create(n, self._prepare(prototypes, parent), parent, originals=False))

    def despawn(self, entity: int) -> None:
        """Remove an entity and its descendants. Nothing happens if it is gone already."""
        if self.exists(entity):
            with self._esper:
                lost = self._destroy(entity)
                self._esper.mark_seen()
            self._notify(self._remove_hooks, lost)

    def exists(self, entity: int) -> bool:
        self.sync()
        return entity in self.slots.of

    def living(self, batch: range) -> Array:
        self.sync()
        return self._rosters.living(batch)

    # Components

    def get(self, entity: int, kind: type[A]) -> A:
        component: A | None = self._components_of(entity).get(kind)
        if component is None:
            raise KeyError(f"entity {entity} has no {_checked_type(kind).__name__}")
        return component

    def has(self, entity: int, kind: type) -> bool:
        return self.exists(entity) and _checked_type(kind) in self._esper.entities[entity]

    def components(self, entity: int) -> tuple[Any, ...]:
        return tuple(self._components_of(entity).values())

    def add(self, entity: int, component: A) -> A:
        """Give an entity a component, in place of any of that type. Returns what it now holds."""
        held = self._components_of(entity)
        parts = self._completed([component], held)
        lost = [(entity, held[kind]) for kind in parts if kind in held]
        with self._esper:
            for kind, part in parts.items():
                esper.add_component(entity, self._install(int(entity), kind, part))
            self._esper.mark_seen()
        gained = [(entity, held[kind]) for kind in parts]
        self._notify(self._remove_hooks, lost)
        self._notify(self._add_hooks, gained)
        return gained[0][1]  # type: ignore[no-any-return]

    def remove(self, entity: int, kind: type[A]) -> A:
        """Take a component from an entity, and return it with its values."""
        component = self.get(entity, kind)
        with self._esper:
            self._uninstall(entity, kind)
            esper.remove_component(entity, kind)
            self._esper.mark_seen()
        self._notify(self._remove_hooks, [(entity, component)])
        return component

    @overload
    def query(self, a: type[A], /) -> Iterator[tuple[int, tuple[A]]]: ...
    @overload
    def query(self, a: type[A], b: type[B], /) -> Iterator[tuple[int, tuple[A, B]]]: ...
    @overload
    def query(self, a: type[A], b: type[B], c: type[C], /) -> Iterator[tuple[int, tuple[A, B, C]]]: ...
    @overload
    def query(self, *kinds: type) -> Iterator[tuple[int, tuple[Any, ...]]]: ...
    def query(self, *kinds: type) -> Iterator[tuple[int, tuple[Any, ...]]]:
        """Yield `(entity, components)` for the entities that have all `kinds`, oldest first.

        The loop may spawn and despawn: it skips what has gone, and does not visit what is new.
        """
        self.sync()
        groups = [self._members[_checked_type(kind)] for kind in kinds]
        return self._matches(sorted(min(groups, key=len, default=self.slots.of)), groups)

    def _matches(self, entities: list[int], groups: list[dict[int, Any]]) -> Iterator[Any]:
        for entity in entities:
            try:
                components = tuple([group[entity] for group in groups])
            except KeyError:
                continue
            if entity in self._esper.entities and entity not in self._esper.doomed:
                yield entity, components

    def count(self, kind: type) -> int:
        """How many entities have a component of this type."""
        self.sync()
        return len(self._members[_checked_type(kind)])

    def table(self, kind: type[Component], *, packed: bool = True) -> Table:
        """All rows of a column-backed type, oldest entity first, for a system to hand to a kernel.

        The columns are raw: writes are not checked, and they are good until the next spawn or
        despawn. With `packed=False` nothing is moved, and gaps have `table.slot == -1`.
        """
        self.sync()
        table = self._table(kind)
        return table.pack() if packed else table

    def pool(self, kind: type[SharedComponent]) -> Pool:
        self.sync()
        return self._pool(kind)

    def on_add(self, kind: type, hook: Hook) -> None:
        """Call `hook(world, entity, component)` after an entity gains a `kind`."""
        self._add_hooks.setdefault(_checked_type(kind), []).append(hook)

    def on_remove(self, kind: type, hook: Hook) -> None:
        """Call `hook(world, entity, component)` after an entity loses a `kind`, or is despawned."""
        self._remove_hooks.setdefault(_checked_type(kind), []).append(hook)

    # The tree

    def parent(self, entity: int) -> int | None:
        self._components_of(entity)
        return self.slots.parent_of(entity)

    def children(self, entity: int) -> list[int]:
        self._components_of(entity)
        return list(self.slots.children.get(entity, ()))

    def set_parent(self, entity: int, parent: int | None) -> None:
        self._check_parent(entity, parent)
        if parent is not None:
            self._join_tree(entity)
            self._join_tree(parent)
        self.slots.attach(int(entity), None if parent is None else int(parent))

    def _check_parent(self, entity: int, parent: int | None) -> None:
        self._components_of(entity)
        if parent is not None and not self.exists(parent):
            raise ValueError(f"parent must be a living entity, not {parent!r}")
        if parent is not None and self.slots.is_within(parent, entity):
            raise ValueError(f"parent {parent} is entity {entity} or its descendant: that would be a cycle")

    def _join_tree(self, entity: int) -> None:
        for kind in self.tree_requires:
            if kind not in self._esper.entities[entity]:
                self.add(entity, kind())

    # Raw esper calls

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
            for kind, part in _with_defaults(fresh, held).items() if fresh else ():
                if entity in self._members[kind]:
                    lost.append((entity, self._members[kind][entity]))
                esper.add_component(entity, self._install(entity, kind, part), kind)
                gained.append((entity, held[kind]))
        return gained, lost

    # Book-keeping

    def _components_of(self, entity: int) -> dict[type, Any]:
        if not self.exists(entity):
            raise KeyError(f"entity {entity!r} does not exist")
        return self._esper.entities[entity]

    def _prepare(self, components: Sequence[Any], parent: int | None) -> dict[type, Any]:
        self.sync()
        if parent is None:
            return self._completed(components, {})
        if not self.exists(parent):
            raise ValueError(f"parent must be a living entity, not {parent!r}")
        given = set(map(type, components))
        return self._completed([*components, *(k() for k in self.tree_requires if k not in given)], {})

    def _completed(self, components: Iterable[Any], held: dict[type, Any]) -> dict[type, Any]:
        """Check components that are about to join `held`, and add those that they require."""
        parts: dict[type, Any] = {}
        for component in components:
            if isinstance(component, type):
                raise TypeError(f"give a component, not its class: {component.__name__}(...)")
            if component is None or type(component) in (list, tuple):
                raise TypeError(f"give components one by one, not a {type(component).__name__}")
            if type(component) in parts:
                raise ValueError(f"an entity holds one {type(component).__name__}, but two were given")
            parts[type(component)] = component
        parts = _with_defaults(parts, held)
        for part in parts.values():
            if isinstance(part, Declared):
                part.check(self, held | parts)
        return parts

    def _create(self, n: int, parts: dict[type, Any], parent: int | None, *, originals: bool) -> range:
        made = {kind: _instances(part, n, originals) for kind, part in parts.items()}
        if parent is not None:
            self._join_tree(parent)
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
            if not issubclass(_checked_type(kind), Component):
                raise TypeError(f"{kind.__name__} has no columns; derive it from km.Component")
            self._tables[kind] = Table(kind, self)
        return self._tables[kind]

    def _pool(self, kind: type[SharedComponent]) -> Pool:
        if kind not in self._pools:
            self._pools[kind] = Pool()
            self._pools[kind].reserve_slots(len(self.slots.entity))
        return self._pools[kind]


def _checked_type(kind: Any) -> type:
    if not isinstance(kind, type):
        raise TypeError(f"give a component's class, such as {type(kind).__name__}, not an instance")
    return kind


def _with_defaults(parts: dict[type, Any], held: dict[type, Any]) -> dict[type, Any]:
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
