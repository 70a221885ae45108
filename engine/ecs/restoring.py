"""The way back to a snapshot. Only the components that have come or gone since cost any Python."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, compress
from operator import attrgetter, is_not
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Array
from .component import Component, SharedComponent, world_of
from .copying import Copier
from .membership import LatestMembership, Membership
from .records import is_record, set_state
from .slots import NONE
from .snapshot import Snapshot

if TYPE_CHECKING:
    from .world import World


def restore_snapshot(
    world: World, snapshot: Snapshot, make_copier: Callable[[dict[int, Any]], Copier] = Copier
) -> Copier:
    """Returns the copier, which knows the object of the world that stands for each of the snapshot's."""
    world.sync()
    latest, origin = world.cache(LatestMembership), snapshot.origin()
    same_entities = origin is world and latest.of(world) is snapshot.membership
    twins = dict(snapshot.kept) if same_entities else _twins(world, snapshot)
    own_objects = same_entities or all(id(twin) == key for key, twin in twins.items())
    twins |= {id(snapshot.rng): world.rng} | ({id(origin): world} if origin else {})
    copier = make_copier(twins)
    states = [(item, copier.copy(content)) for item, content in snapshot.contents]
    # Nothing has changed so far, and nothing from here on runs users' copying code.
    if world.registry.esper.doomed:
        world.registry.delete_doomed()
    for item, state in states:
        if id(item) in snapshot.kept:
            set_state(twins[id(item)], state)
        else:
            twins[id(item)] = state
            own_objects &= state is item
    for item, values in snapshot.shared:
        if (twin := twins.get(id(item), item))._values is not values:
            twin.__setstate__(values)
    world._resources = {kind: twins[id(item)] for kind, item in snapshot.resources.items()}
    world.rng.bit_generator.state = snapshot.random_state
    world.registry.rewrites += 1
    world.registry.batches = snapshot.batches.copy()
    with world.registry.esper:
        if same_entities and own_objects:
            world.slots.assign(snapshot.slots, world.slots.of)
            _load_tables(world, snapshot)
        else:
            _restore_entities(world, snapshot, None if own_objects else twins)
        world.registry.esper.count_from(snapshot.next_entity)
    for table in world.registry.tables.values():
        table.follow_rows()
    if own_objects:
        latest.set(world, snapshot.membership)
    return copier


def _restore_entities(world: World, snapshot: Snapshot, twins: dict[int, Any] | None) -> None:
    """Without `twins`, the snapshot's own objects go back into the world."""
    wanted: dict[type, dict[int, Any]] = {kind: {} for kind in world.registry.members}
    for kind, (holders, items) in snapshot.membership.members.items():
        wanted[kind] = dict(zip(holders, map(twins.get, map(id, items), items) if twins else items, strict=True))
    moved = _in_other_slots(world.slots.entity, snapshot.slots.entity)
    leaving = {kind: _unmatched(world.registry.members[kind], group, moved) for kind, group in wanted.items()}
    joining = {kind: _unmatched(group, world.registry.members[kind], moved) for kind, group in wanted.items()}

    for kind, table in world.registry.tables.items():
        for entity in leaving.get(kind, ()):
            table.unbind(world.registry.members[kind][entity])
    for kind, pool in world.registry.pools.items():
        for entity in leaving.get(kind, ()):
            pool.remove(world.slots.of[entity])

    slot_of = dict(zip(snapshot.slots.entity.tolist(), range(len(snapshot.slots.entity)), strict=True))
    entities = snapshot.membership.entities
    world.slots.assign(snapshot.slots, dict(zip(entities, map(slot_of.__getitem__, entities), strict=True)))
    _load_tables(world, snapshot)
    for kind, group in wanted.items():
        # A query that is under way holds these dicts.
        world.registry.members[kind].clear()
        world.registry.members[kind].update(group)
        for entity in joining[kind]:
            if issubclass(kind, Component):
                world.registry.table(kind).bind(group[entity], world.slots.of[entity])
            elif issubclass(kind, SharedComponent):
                world.registry.pool(kind).add(group[entity], [world.slots.of[entity]])
    layouts = dict(zip(entities, snapshot.membership.layouts, strict=True))
    world.registry.esper.replace_all(layouts, wanted, chain(*joining.values()))


def _load_tables(world: World, snapshot: Snapshot) -> None:
    for kind in dict.fromkeys([*world.registry.tables, *snapshot.tables]):
        world.registry.table(kind).load(snapshot.tables.get(kind))
    for pool in world.registry.pools.values():
        pool.reserve_slots(len(world.slots.entity))


def _in_other_slots(now: Array, then: Array) -> set[int]:
    """The entities of either moment that the other has in another slot, or not at all."""
    both = np.full((2, max(len(now), len(then))), NONE)
    both[0, : len(now)], both[1, : len(then)] = now, then
    return set(both[:, both[0] != both[1]].ravel().tolist())


def _unmatched(group: dict[int, Any], other: dict[int, Any], moved: set[int]) -> list[int]:
    """The entities of a group that do not hold the same object, in the same slot, in the other."""
    differing = compress(group, map(is_not, group.values(), map(other.get, group)))
    return sorted({*differing, *filter(group.__contains__, moved)})


def _twins(world: World, snapshot: Snapshot) -> dict[int, Any]:
    """The objects that stand for those of a snapshot in `world`, by id. A component left out stands for itself."""
    foreign = snapshot.origin() is not world
    taken = (
        chain(snapshot.membership.declared(), snapshot.kept.values())
        if foreign
        else _elsewhere(snapshot.membership, world)
    )
    twins = snapshot.kept | {id(item): item.__new__(type(item)) for item in taken}
    if foreign:
        for kind, item in snapshot.resources.items():
            if is_record(item) and kind in world._resources:
                twins[id(item)] = world._resources[kind]
    if snapshot.heir and snapshot.heir[0]() is world:
        twins |= {key: twin for key, twin in snapshot.heir[1].items() if _table_world(twin) in (None, world)}
    return twins


def _table_world(item: Any) -> World | None:
    return world_of(item) if isinstance(item, Component) else None


def _elsewhere(membership: Membership, world: World) -> Iterator[Component]:
    """The handles that have since been spawned in another world."""
    for kind, (_, handles) in membership.members.items():
        if issubclass(kind, Component):
            others = set(map(attrgetter("_table"), handles)) - {None, world.registry.table(kind)}
            yield from (handle for handle in handles if handle._table in others) if others else ()
