"""Copies of a world's state.

A snapshot keeps the component objects themselves beside a copy of their contents. Restoring
refills those same objects, so references that users hold never go stale.
"""

from __future__ import annotations

import sys
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .batch_index import BatchIndex
from .component import Component, Declared, SharedComponent
from .copying import Copier
from .membership import LatestMembership, Membership, take_membership
from .records import is_record
from .slots import Slots
from .table import TableState

if TYPE_CHECKING:
    from .world import World

_ENTRY_BYTES = 64


@dataclass(frozen=True, repr=False, eq=False)
class Snapshot:
    """A world's state at one moment. It can be restored many times, and into another world."""

    origin: weakref.ref[World]
    membership: Membership
    slots: Slots
    """Without its `of`, which follows from the rest."""
    batches: BatchIndex
    next_entity: int
    resources: dict[type, Any]
    tables: dict[type, TableState]
    shared: list[tuple[SharedComponent, dict[str, Any]]]
    contents: list[tuple[Any, Any]]
    """Each plain object, with a copy of its attributes or, if it is no record, of all of it."""
    kept: dict[int, Any]
    """The objects that the contents may refer to and hold no copy of, by id."""
    rng: np.random.Generator
    random_state: Any
    nbytes: int
    """About how much memory it takes, without the membership and the meshes and textures that it shares."""
    heir: tuple[weakref.ref[World], dict[int, Any]] | None = None
    """A clone of its world, and the objects of that which stand for its own, by id."""

    def __deepcopy__(self, memo: dict[int, Any]) -> Snapshot:
        """It never changes, so it is its own copy, unless its world is being copied with it."""
        world, known = (self.heir[0](), self.heir[1]) if self.heir else (self.origin(), None)
        if memo.get(id(world), world) is world:
            return self
        known = known or {id(item): item for item in (*self.membership.declared(), *self.kept.values())}
        twins = {key: memo[id(item)] for key, item in known.items() if id(item) in memo}
        return replace(self, heir=(weakref.ref(memo[id(world)]), twins))


def take_snapshot(world: World, copiers: list[Copier] | None = None) -> Snapshot:
    """`copiers` is given the copier, which knows the snapshot's copy of each object."""
    world.sync()
    with world.registry.esper:
        next_entity = world.registry.esper.next_entity()
    latest = world.cache(LatestMembership)
    membership = latest.of(world) or latest.set(world, take_membership(world))
    plain = {id(item): item for item in _plain_objects(world.registry.members, world._resources)}
    samples = {type(item): item for item in plain.values()}
    record_kinds = {kind for kind, item in samples.items() if is_record(item)}
    records = {key: item for key, item in plain.items() if type(item) in record_kinds}
    copier = Copier(records | {id(world.rng): world.rng}, lambda item: _is_member(item, world), membership.declared)
    contents = []
    for key, item in plain.items():
        try:
            contents.append((item, copier.attributes(item) if key in records else copier.copy(item)))
        except TypeError as error:
            raise TypeError(f"a {type(item).__name__} cannot be copied into a snapshot: {error}") from error
    if copiers is not None:
        copiers.append(copier)
    slots, tables = (
        Slots().assign(world.slots, {}),
        {kind: table.save() for kind, table in world.registry.tables.items()},
    )
    shared = [(item, item._values) for pool in world.registry.pools.values() for item in pool.items if item]
    arrays = [array for table in tables.values() for array in (table.entity, table.slot, *table.columns.values())]
    nbytes = sum(array.nbytes for array in (*arrays, slots.entity, slots.parent)) + copier.nbytes
    nbytes += sum(map(sys.getsizeof, (slots.free, *slots.children.values())))
    return Snapshot(
        origin=weakref.ref(world),
        membership=membership,
        slots=slots,
        batches=world.registry.batches.copy(),
        next_entity=next_entity,
        resources=dict(world._resources),
        tables=tables,
        shared=shared,
        contents=contents,
        kept=records | copier.members,
        rng=world.rng,
        random_state=world.rng.bit_generator.state,
        nbytes=nbytes + _ENTRY_BYTES * (len(shared) + len(contents) + len(records) + len(copier.members)),
    )


def _plain_objects(members: dict[type, dict[int, Any]], resources: dict[type, Any]) -> Iterator[Any]:
    for kind, group in members.items():
        if not issubclass(kind, Declared):
            yield from group.values()
    yield from resources.values()


def _is_member(item: Declared, world: World) -> bool:
    if isinstance(item, Component):
        return item._table is not None and item._table.world is world
    return isinstance(item, SharedComponent) and any(
        pool() is world.registry.pools.get(type(item), 0) for pool in item._pools
    )
