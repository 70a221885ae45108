"""A world without any built-in systems: entities, resources, events, systems and time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from numbers import Real
from typing import Any, Self, TypeVar, cast, overload

import numpy as np

from ..core import checks
from ..core.arrays import Array
from ..platform.audio.sound import Sound
from ..platform.input.state import Input
from .batch import Batch
from .cloning import clone_world
from .component import Component, SharedComponent
from .events import EventLog, EventPack
from .frame_loop import Clock, FrameLoop
from .hashing import hash_world
from .pool import Pool
from .profiler import Profiler
from .records import sharing_worlds
from .registry import EntityRegistry, Hook
from .restoring import restore_snapshot
from .schedule import Condition, Schedule, System, SystemKey, SystemLike, name_of
from .snapshot import Snapshot, take_snapshot
from .table import Table
from .validation import advice_for, checked_parts, checked_type, refuse_subclass

A = TypeVar("A")
B = TypeVar("B")
C = TypeVar("C")

MAX_BATCH = 10_000_000


class World:
    """It checks what users pass. The registry keeps the entities, and the frame loop runs the systems."""

    tree_requires: tuple[type, ...] = ()
    """Component types that every parent and child is given."""

    def __init__(self, seed: int = 0, fixed_dt: float = 1 / 60) -> None:
        self.registry = EntityRegistry(self)
        self.slots, self._entities = self.registry.slots, self.registry.esper.entities
        self.systems, self.profiler = Schedule(self.registry.esper), Profiler()
        self._resources: dict[type, Any] = {}
        self._caches: dict[Any, Any] = {}
        self._clock = self.add_resource(Clock(checks.number("fixed_dt", fixed_dt, positive=True)))
        self._log = self.add_resource(EventLog())
        self._loop = FrameLoop(self, self._clock, self._log)
        self.input = self.add_resource(Input())
        self.rng = np.random.default_rng(checks.integer("seed", seed))

    def __enter__(self) -> Self:
        self.registry.esper.__enter__()
        return self

    def __exit__(self, *error: object) -> None:
        registry = self.registry
        try:
            if len(registry.esper.outer_worlds) == 1:
                registry.settle()
            else:
                registry.sync()
        finally:
            registry.esper.__exit__()

    def sync(self) -> None:
        """Take in what raw `esper.*` calls have changed. It is quick when they changed nothing."""
        self.registry.sync()

    def __len__(self) -> int:
        self.registry.sync()
        return len(self.slots.of)

    def __bool__(self) -> bool:
        return True

    # Entities

    def spawn(self, *components: Any, parent: int | None = None) -> int:
        """Create an entity. A column-backed component that already has an entity is copied."""
        parts = self._prepare(components, parent)
        return self.registry.create(1, parts, parent, originals=True).start

    def spawn_batch(self, n: int, *prototypes: Any, parent: int | None = None) -> Batch:
        """Create `n` entities with copies of the prototypes. Meshes and materials are shared."""
        n = checks.integer("n", n, 0, MAX_BATCH)
        return Batch(self, self.registry.create(n, self._prepare(prototypes, parent), parent, originals=False))

    def despawn(self, entity: int) -> None:
        """Remove an entity and its descendants. Nothing happens if it is gone already."""
        if self.exists(entity):
            self.registry.destroy(int(entity))

    def exists(self, entity: int) -> bool:
        self.registry.sync()
        if entity in self.slots.of:
            return True
        if entity is not None and not isinstance(entity, Real):
            raise TypeError(f"an entity is the number that spawn returns, not a {type(entity).__name__}")
        return False

    def living(self, batch: range) -> Array:
        """The entities of a batch that still exist, given the range of its ids."""
        self.registry.sync()
        return self.registry.batches.living(batch)

    # Components

    def get(self, entity: int, kind: type[A]) -> A:
        component: A | None = self._components_of(entity).get(kind)
        if component is None:
            raise KeyError(f"entity {entity} has no {checked_type(kind).__name__}")
        return component

    def has(self, entity: int, kind: type) -> bool:
        return self.exists(entity) and checked_type(kind) in self._entities[entity]

    def components(self, entity: int) -> tuple[Any, ...]:
        return tuple(self._components_of(entity).values())

    def add(self, entity: int, component: A) -> A:
        """Give an entity a component, in place of any of that type. Returns what it now holds."""
        parts = checked_parts(self, [component], self._components_of(entity))
        return self.registry.add(int(entity), parts)  # type: ignore[no-any-return]

    def remove(self, entity: int, kind: type[A]) -> A:
        """Take a component from an entity, and return it with its values."""
        component = self.get(entity, kind)
        self.registry.remove(int(entity), kind)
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
        self.registry.sync()
        groups = [self.registry.members[checked_type(kind)] for kind in kinds]
        return self._matches(sorted(min(groups, key=len, default=self.slots.of)), groups)

    def single(self, kind: type[A], *others: type) -> A:
        """The `kind` of the only entity that has it and all the `others`, such as the player's Transform."""
        found = [components[0] for _, components in self.query(kind, *others)]
        if len(found) != 1:
            names = " and ".join(each.__name__ for each in (kind, *others))
            raise LookupError(f"single needs exactly one entity with {names}, but the world has {len(found)}")
        return found[0]  # type: ignore[no-any-return]

    def _matches(self, entities: list[int], groups: list[dict[int, Any]]) -> Iterator[Any]:
        doomed = self.registry.esper.doomed
        for entity in entities:
            try:
                components = tuple([group[entity] for group in groups])
            except KeyError:
                continue
            if entity in self._entities and entity not in doomed:
                yield entity, components

    def count(self, kind: type, *others: type) -> int:
        """How many entities have components of all these types."""
        if others:
            return sum(1 for _ in self.query(kind, *others))
        # An idle built-in system does nothing but count, and the world was synced after the last of the users'.
        if not ((running := self._loop.running) and running.built_in):
            self.registry.sync()
        return len(self.registry.members[checked_type(kind)])

    def table(self, kind: type[Component], *, packed: bool = True) -> Table:
        """All rows of a column-backed type, oldest entity first, for a system to hand to a kernel.

        The columns are raw: writes are not checked, and they are good until the next spawn or
        despawn. With `packed=False` nothing is moved, and gaps have `table.slot == -1`.
        """
        self.registry.sync()
        table = self.registry.table(kind)
        return table.pack() if packed else table

    def pool(self, kind: type[SharedComponent]) -> Pool:
        self.registry.sync()
        return self.registry.pool(kind)

    def on_add(self, kind: type, hook: Hook) -> None:
        """Call `hook(world, entity, component)` after an entity gains a `kind`."""
        hooks = self.registry.hooks.added
        hooks[kind] = (*hooks.get(checked_type(kind), ()), hook)

    def on_remove(self, kind: type, hook: Hook) -> None:
        """Call `hook(world, entity, component)` after an entity loses a `kind`, or is despawned."""
        hooks = self.registry.hooks.removed
        hooks[kind] = (*hooks.get(checked_type(kind), ()), hook)

    # The tree

    def parent(self, entity: int) -> int | None:
        self._components_of(entity)
        return self.slots.parent_of(entity)

    def children(self, entity: int) -> list[int]:
        self._components_of(entity)
        return list(self.slots.children.get(entity, ()))

    def set_parent(self, entity: int, parent: int | None) -> None:
        self._components_of(entity)
        if parent is not None:
            if not self.exists(parent):
                raise ValueError(f"parent must be a living entity, not {parent!r}")
            if self.slots.is_within(parent, entity):
                raise ValueError(f"parent {parent} is entity {entity} or its descendant: that would be a cycle")
            self._join_tree(entity)
            self._join_tree(parent)
        self.slots.attach(int(entity), None if parent is None else int(parent))

    def _join_tree(self, entity: int) -> None:
        for kind in self.tree_requires:
            if kind not in self._entities[entity]:
                self.add(entity, kind())

    def _components_of(self, entity: int) -> dict[type, Any]:
        if not self.exists(entity):
            raise KeyError(f"entity {entity!r} does not exist")
        return self._entities[entity]

    def _prepare(self, components: Sequence[Any], parent: int | None) -> dict[type, Any]:
        self.registry.sync()
        if parent is None:
            return checked_parts(self, components, {})
        if not self.exists(parent):
            raise ValueError(f"parent must be a living entity, not {parent!r}")
        given = set(map(type, components))
        parts = checked_parts(self, [*components, *(k() for k in self.tree_requires if k not in given)], {})
        self._join_tree(parent)
        return parts

    # Time

    @property
    def time(self) -> float:
        """Simulated seconds. In the fixed stage, the time at the start of the step."""
        return self._clock.epoch + self._clock.steps * self._clock.fixed_dt + self._clock.leftover

    @property
    def frame(self) -> int:
        """How many frames have run."""
        return self._clock.frame

    @property
    def fixed_dt(self) -> float:
        return self._clock.fixed_dt

    @fixed_dt.setter
    def fixed_dt(self, seconds: float) -> None:
        clock, seconds = self._clock, checks.number("fixed_dt", seconds, positive=True)
        clock.epoch, clock.steps, clock.fixed_dt = clock.epoch + clock.steps * clock.fixed_dt, 0, seconds

    @property
    def time_scale(self) -> float:
        """How fast simulated time passes. At 0 there are no fixed steps, and the other systems get a `dt` of 0."""
        return self._clock.scale

    @time_scale.setter
    def time_scale(self, scale: float) -> None:
        self._clock.scale = checks.number("time_scale", scale, 0, self._clock.max_steps)

    @property
    def dt(self) -> float:
        """The time that the running system stands for. Outside any system, one fixed step."""
        return self.fixed_dt if self._loop.dt is None else self._loop.dt

    @property
    def step_fraction(self) -> float:
        """How far the time is from the latest fixed step to the next, from 0 to 1."""
        return min(self._clock.leftover / self._clock.fixed_dt, 1.0)

    # Resources and events

    def add_resource(self, resource: A) -> A:
        """Keep one object of its type as part of the world's state."""
        if isinstance(resource, type):
            raise TypeError(f"give a resource, not its class: {resource.__name__}(...)")
        refuse_subclass(cast(Any, type(resource)))
        self._resources[type(resource)] = resource
        return resource

    def resource(self, kind: type[A]) -> A:
        if kind not in self._resources:
            raise KeyError(f"the world has no {kind.__name__}; give it one with add_resource")
        return self._resources[kind]  # type: ignore[no-any-return]

    def resources(self) -> list[Any]:
        """All of them, the engine's own included."""
        return list(self._resources.values())

    def has_resource(self, kind: type) -> bool:
        return kind in self._resources

    def remove_resource(self, kind: type[A]) -> A:
        resource = self.resource(kind)
        del self._resources[kind]
        return resource

    def cache(self, make: Callable[[], A]) -> A:
        """One `make()` per world, for scratch space and derived data. Snapshots leave it out."""
        if make not in self._caches:
            self._caches[make] = make()
        return self._caches[make]  # type: ignore[no-any-return]

    def emit(self, event: object) -> None:
        """Send any object to the systems that read events of its type."""
        if isinstance(event, type):
            raise TypeError(f"give an event, not its class: {event.__name__}(...)")
        if isinstance(event, Sound):
            raise TypeError(f"a Sound is no event; {advice_for(Sound)}")
        self._log.events.append(event)

    def events(self, kind: type[A]) -> list[A]:
        """In a system, the events since it last ran. Elsewhere, those since the latest frame began."""
        numbers = range(self._log.frame_start, self._log.end) if self._loop.unread is None else self._loop.unread
        found: list[A] = []
        for event in self._log.between(numbers):
            if isinstance(event, EventPack):
                found += event.unpack(kind)
            elif isinstance(event, kind):
                found.append(event)
        return found

    # Systems

    @property
    def running(self) -> System | None:
        """The system that is running, if any."""
        return self._loop.running

    def add_system(
        self,
        system: SystemLike,
        stage: str = "update",
        before: SystemKey | None = None,
        after: SystemKey | None = None,
        *,
        name: str | None = None,
        when_paused: bool = False,
        condition: Condition | None = None,
    ) -> System:
        """Run a function `(world, dt)` or an `esper.Processor` in every frame or fixed step."""
        return self.systems.add(system, stage, before, after, name, when_paused, condition)

    def step(self, n: int = 1) -> None:
        """Run `n` frames of `fixed_dt` each, without drawing."""
        for _ in range(checks.integer("n", n)):
            self.advance(self.fixed_dt)

    def step_until(self, condition: Callable[[], object], seconds: float = 10) -> float:
        """Step until `condition()` is true, and return how long that took. After `seconds` it is an AssertionError."""
        __tracebackhide__ = True
        if not callable(condition):
            raise checks.refuse("condition", "a function, such as lambda: ball.position.y < 0", condition)
        frames, limit = 0, round(checks.number("seconds", seconds, 0) / self.fixed_dt)
        while not condition():
            if frames == limit:
                raise AssertionError(f"the condition was still false after {seconds:g} s, at frame {self.frame}")
            self.step()
            frames += 1
        return frames * self.fixed_dt

    def advance(self, dt: float, *, paused: bool = False) -> None:
        """Run one frame of `dt` seconds, with as many fixed steps as have come due."""
        self._loop.advance(checks.number("dt", dt, 0), paused)

    def run_stage(self, stage: str, dt: float, *, paused: bool = False) -> None:
        """Run and time the systems of one stage."""
        self._loop.run_stage(stage, dt, paused)

    def run_system(self, system: SystemKey, dt: float | None = None) -> None:
        """Run one system once, by its name or as a function that need not have been added. The clock stands still."""
        dt = self.fixed_dt if dt is None else checks.number("dt", dt, 0)
        if isinstance(system, str | type) or system in self.systems:
            self._loop.run_alone(self.systems[system], dt)
        else:
            self._loop.run_alone(System(system, name_of(system), "update", when_paused=False), dt)

    # State

    def state_hash(self) -> str:
        """A digest of all entities, components and resources, users' own included."""
        return hash_world(self)

    def snapshot(self) -> Snapshot:
        """Copy the state. Systems and hooks are not state."""
        return take_snapshot(self)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a snapshot. Components, resources and batches that you hold stay valid."""
        if not isinstance(snapshot, Snapshot):
            raise checks.refuse("snapshot", "what World.snapshot() returned", snapshot)
        restore_snapshot(self, snapshot)

    def clone(self) -> Self:
        """Another world with the same state, systems and hooks. Stepping one leaves the other alone."""
        return self.__deepcopy__({})

    def __copy__(self) -> Self:
        return self.clone()

    def __deepcopy__(self, memo: dict[Any, Any]) -> Self:
        if sharing_worlds in memo:
            return self
        twin = type(self).__new__(type(self))
        World.__init__(twin)
        clone_world(self, twin, memo)
        return twin
