"""Entities, their components and their tree, as users work with them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from types import FunctionType, MethodType
from typing import Any, TypeVar, overload

import esper

from ..core import checks
from ..core.arrays import Array
from .batch import Batch
from .component import Component, Declared, SharedComponent
from .ledger import Hook, Ledger, checked_type, with_defaults
from .pool import Pool
from .table import Table

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")

MAX_BATCH = 10_000_000


class Store(Ledger):
    """The entity half of a World."""

    tree_requires: tuple[type, ...] = ()
    """Component types that every parent and child is given."""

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
        if entity in self.slots.of:
            return True
        if entity is not None and not isinstance(entity, Real):
            raise TypeError(f"an entity is the number that spawn returns, not a {type(entity).__name__}")
        return False

    def living(self, batch: range) -> Array:
        self.sync()
        return self._rosters.living(batch)

    # Components

    def get(self, entity: int, kind: type[A]) -> A:
        component: A | None = self._components_of(entity).get(kind)
        if component is None:
            raise KeyError(f"entity {entity} has no {checked_type(kind).__name__}")
        return component

    def has(self, entity: int, kind: type) -> bool:
        return self.exists(entity) and checked_type(kind) in self._esper.entities[entity]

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
        groups = [self._members[checked_type(kind)] for kind in kinds]
        return self._matches(sorted(min(groups, key=len, default=self.slots.of)), groups)

    def single(self, kind: type[A], *others: type) -> A:
        """The `kind` of the only entity that has it and all the `others`, such as the player's Transform."""
        found = [components[0] for _, components in self.query(kind, *others)]
        if len(found) != 1:
            names = " and ".join(each.__name__ for each in (kind, *others))
            raise LookupError(f"single needs exactly one entity with {names}, but the world has {len(found)}")
        return found[0]  # type: ignore[no-any-return]

    def _matches(self, entities: list[int], groups: list[dict[int, Any]]) -> Iterator[Any]:
        for entity in entities:
            try:
                components = tuple([group[entity] for group in groups])
            except KeyError:
                continue
            if entity in self._esper.entities and entity not in self._esper.doomed:
                yield entity, components

    def count(self, kind: type, *others: type) -> int:
        """How many entities have components of all these types."""
        if others:
            return sum(1 for _ in self.query(kind, *others))
        self.sync()
        return len(self._members[checked_type(kind)])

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
        self._add_hooks.setdefault(checked_type(kind), []).append(hook)

    def on_remove(self, kind: type, hook: Hook) -> None:
        """Call `hook(world, entity, component)` after an entity loses a `kind`, or is despawned."""
        self._remove_hooks.setdefault(checked_type(kind), []).append(hook)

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

    # Checks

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
        parts = self._completed([*components, *(k() for k in self.tree_requires if k not in given)], {})
        self._join_tree(parent)
        return parts

    def _completed(self, components: Iterable[Any], held: dict[type, Any]) -> dict[type, Any]:
        """Check components that are about to join `held`, and add those that they require."""
        parts: dict[type, Any] = {}
        for component in components:
            _refuse_what_is_no_component(component)
            if type(component) in parts:
                raise ValueError(f"an entity holds one {type(component).__name__}, but two were given")
            parts[type(component)] = component
        parts = with_defaults(parts, held)
        for part in parts.values():
            if isinstance(part, Declared):
                part.check(self, held | parts)
        return parts


def _refuse_what_is_no_component(part: Any) -> None:
    """Any object may be a component, but these never are on purpose. A class says so with an `_instead`."""
    kind = type(part)
    if isinstance(part, type):
        raise TypeError(f"give a component, not its class: {part.__name__}(...)")
    if kind in (FunctionType, MethodType):
        raise TypeError(f"give a component, not a function: {part.__qualname__}(...)")
    if part is None or kind in (list, tuple):
        raise TypeError(f"give components one by one, not a {kind.__name__}")
    if kind is int:
        raise TypeError(f"a number is no component; for a parent, write parent={part}")
    if instead := getattr(kind, "_instead", None):
        raise TypeError(f"a {kind.__name__} is no component; {instead}")
