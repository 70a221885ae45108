"""Copies of a world's state, and the way back to one.

A snapshot keeps the component objects themselves beside a copy of their contents. Restoring
refills those same objects, so references that users hold never go stale.
"""

from __future__ import annotations

import copy
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .component import Component, Declared, SharedComponent
from .records import is_record, set_state, state_of
from .rosters import Rosters
from .slots import Slots
from .table import TableState

if TYPE_CHECKING:
    from .world import World


@dataclass(frozen=True, repr=False, eq=False)
class Snapshot:
    """A world's state at one moment. It can be restored many times, and into another world."""

    origin: weakref.ref[World]
    origin_id: int
    slots: Slots
    rosters: Rosters
    next_entity: int
    members: dict[type, dict[int, Any]]
    resources: dict[type, Any]
    tables: dict[type, TableState]
    shared: list[tuple[SharedComponent, dict[str, Any]]]
    contents: list[tuple[Any, Any]]
    """Each plain object, with a copy of its attributes or, if it is no record, of all of it."""
    random_state: Any


def take_snapshot(world: World) -> Snapshot:
    with world:
        world.sync()
        next_entity = world._esper.next_entity()
    members = {kind: dict(group) for kind, group in world._members.items() if group}
    plain = {id(item): item for item in _plain_objects(members, world._resources)}.values()
    memo = _identities(members, plain) | {id(world.rng): world.rng}
    contents = []
    for item in plain:
        try:
            contents.append((item, copy.deepcopy(state_of(item) if is_record(item) else item, memo)))
        except TypeError as error:
            raise TypeError(f"a {type(item).__name__} cannot be copied into a snapshot: {error}") from error
    return Snapshot(
        origin=weakref.ref(world),
        origin_id=id(world),
        slots=world.slots.copy(),
        rosters=world._rosters.copy(),
        next_entity=next_entity,
        members=members,
        resources=dict(world._resources),
        tables={kind: table.save() for kind, table in world._tables.items()},
        shared=[(item, item._values) for pool in world._pools.values() for item in pool.items if item],
        contents=contents,
        random_state=(id(world.rng), world.rng.bit_generator.state),
    )


def restore_snapshot(world: World, snapshot: Snapshot) -> None:
    world.sync()
    twins = _twins(world, snapshot)
    states = [(item, copy.deepcopy(content, twins)) for item, content in snapshot.contents]
    # Nothing has changed so far, and nothing from here on runs users' copying code.
    for item, state in states:
        if is_record(item):
            set_state(twins[id(item)], state)
        else:
            twins[id(item)] = state
    for item, values in snapshot.shared:
        if twins[id(item)]._values is not values:
            twins[id(item)].__setstate__(values)
    world._resources = {kind: twins[id(item)] for kind, item in snapshot.resources.items()}
    world.rng.bit_generator.state = snapshot.random_state[1]
    _restore_entities(world, snapshot, twins)


def _restore_entities(world: World, snapshot: Snapshot, twins: dict[int, Any]) -> None:
    members = {
        kind: {entity: twins[id(item)] for entity, item in group.items()} for kind, group in snapshot.members.items()
    }
    for kind, table in world._tables.items():
        table.collect()
        for entity, handle in world._members[kind].items():
            if members.get(kind, {}).get(entity) is not handle:
                table.unbind(handle)
    for kind, pool in world._pools.items():
        for entity in world._members[kind]:
            pool.remove(world.slots.of[entity])

    world.slots, world._rosters = snapshot.slots.copy(), snapshot.rosters.copy()
    for kind in {*world._members, *members}:
        world._members[kind].clear()
        world._members[kind].update(members.get(kind, {}))
    for kind in [*world._tables, *(kind for kind in snapshot.tables if kind not in world._tables)]:
        table = world._table(kind)
        table.load(snapshot.tables.get(kind))
        for entity, handle in world._members[kind].items():
            table.bind(handle, world.slots.of[entity])
    for kind in [kind for kind in world._members if issubclass(kind, SharedComponent)]:
        pool = world._pool(kind)
        pool.reserve_slots(len(world.slots.entity))
        for entity, item in world._members[kind].items():
            pool.add(item, [world.slots.of[entity]])
    with world._esper:
        world._esper.replace_all(members, list(world.slots.of), snapshot.next_entity)


def _twins(world: World, snapshot: Snapshot) -> dict[int, Any]:
    """For each object in a snapshot, the object that stands for it in `world`."""
    twins = _identities(snapshot.members, [item for item, _ in snapshot.contents])
    foreign = snapshot.origin() is not world
    for key, item in twins.items():
        elsewhere = isinstance(item, Component) and item._table is not None and item._table.store is not world
        if foreign or elsewhere:
            blank: Any = type(item)
            twins[key] = blank.__new__(blank)
    if foreign:
        for kind, item in snapshot.resources.items():
            if is_record(item) and kind in world._resources:
                twins[id(item)] = world._resources[kind]
    return twins | {snapshot.origin_id: world, snapshot.random_state[0]: world.rng}


def _plain_objects(members: dict[type, dict[int, Any]], resources: dict[type, Any]) -> Iterator[Any]:
    for kind, group in members.items():
        if not issubclass(kind, Declared):
            yield from group.values()
    yield from resources.values()


def _identities(members: dict[type, dict[int, Any]], plain: Any) -> dict[int, Any]:
    """A deepcopy memo that keeps references between components and resources as references."""
    declared = (item for kind, group in members.items() if issubclass(kind, Declared) for item in group.values())
    return {id(item): item for item in (*declared, *filter(is_record, plain))}
