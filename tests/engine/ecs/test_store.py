import copy
import gc
import tracemalloc
import weakref
from dataclasses import dataclass

import esper
import numpy as np
import pytest
from hypothesis import given

import kinema as km
from tests.support import seeds


@dataclass
class Health:
    points: int = 10


def test_components_can_be_added_replaced_and_removed(world):
    entity = world.spawn(Health(3))
    world.add(entity, km.Transform((1, 2, 3)))
    world.add(entity, Health(4))
    assert world.get(entity, Health) == Health(4)
    removed = world.remove(entity, km.Transform)
    assert tuple(removed.position) == (1, 2, 3)
    assert not world.has(entity, km.Transform)
    with pytest.raises(KeyError, match="has no Transform"):
        world.get(entity, km.Transform)


def test_a_component_brings_what_it_requires(world):
    assert world.has(world.spawn(km.Mesh.cube()), km.Transform)


def test_a_refused_spawn_leaves_nothing_behind(world):
    before = world.state_hash()
    with pytest.raises(TypeError, match=r"Transform\(\.\.\.\)"):
        world.spawn(Health(), km.Transform)
    with pytest.raises(ValueError, match="two were given"):
        world.spawn(Health(), Health())
    with pytest.raises(ValueError, match="parent"):
        world.spawn(Health(), parent=99)
    assert world.state_hash() == before


def test_despawning_takes_descendants_and_is_safe_twice_and_in_a_query(world):
    root = world.spawn(Health())
    grandchild = world.spawn(Health(), parent=world.spawn(Health(), parent=root))
    visited = []
    for entity, _ in world.query(Health):
        visited.append(entity)
        world.despawn(entity)
        world.despawn(entity)
    world.step()
    assert visited == [root]
    assert not world.exists(grandchild)


def test_one_prototype_in_two_spawns_gives_independent_entities(world):
    prototype = km.Transform((1, 0, 0))
    first, second = world.spawn(prototype), world.spawn(prototype)
    world.get(first, km.Transform).position.x = 5
    assert world.get(second, km.Transform).position.x == 1


def test_hooks_see_every_gain_and_loss(world):
    log = []
    world.on_add(Health, lambda w, entity, health: log.append(("add", health.points)))
    world.on_remove(Health, lambda w, entity, health: log.append(("remove", health.points)))
    entity = world.spawn(Health(1))
    world.add(entity, Health(2))
    world.despawn(entity)
    world.spawn_batch(2, Health(3))
    assert log == [("add", 1), ("remove", 1), ("add", 2), ("remove", 2), ("add", 3), ("add", 3)]


def test_raw_esper_calls_are_part_of_the_world(world):
    ours = world.spawn(km.Transform(), Health())
    with world:
        raw = esper.create_entity(km.Transform((0, 10, 0)), km.RigidBody())
        assert esper.component_for_entity(ours, Health) is world.get(ours, Health)
        esper.delete_entity(ours)
    world.step(60)
    assert not world.exists(ours)
    assert world.get(raw, km.Transform).position.y == pytest.approx(10 - 9.81 / 2)
    assert not esper.get_component(km.Transform)


def test_worlds_are_independent_and_freed():
    first, second = km.World(), km.World()
    first.spawn(Health())
    assert list(second.query(Health)) == []
    held = weakref.ref(first.get(1, Health))
    del first
    gc.collect()
    assert held() is None


@given(seeds)
def test_handles_keep_their_values_through_any_churn(seed):
    random, world, expected = np.random.default_rng(seed), km.World(), {}
    for value in range(150):
        action, living = random.integers(5), list(expected)
        if action == 0 and living:
            world.despawn(entity := living[random.integers(len(living))])
            assert expected[entity][0].position.x == expected.pop(entity)[1]
        elif action == 1:
            for entity in world.spawn_batch(int(random.integers(4)), km.Transform((value, 0, 0))):
                expected[entity] = world.get(entity, km.Transform), value
        elif action == 2 and living:
            world.remove(entity := living[random.integers(len(living))], km.Transform)
            expected[entity] = world.add(entity, km.Transform((value, 0, 0))), value
        elif action == 3:
            world.table(km.Transform)
        else:
            handle = km.Transform((value, 0, 0))
            expected[world.spawn(handle)] = handle, value
    assert {e: (t, t.position.x) for e, (t,) in world.query(km.Transform)} == expected


def test_an_entity_takes_under_two_kilobytes(world):
    parts = km.Transform(), km.Mesh.cube(), km.Material(), km.Tint(), km.RigidBody(), km.Collider.sphere()
    tracemalloc.start()
    for _ in range(4000):
        world.spawn(*map(copy.copy, parts[:1]), *parts[1:])
    used = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert used / 4000 < 2048


def test_single_gives_the_component_of_the_only_match_and_counts_any_others(world):
    world.spawn(km.Transform((1, 0, 0)))
    with pytest.raises(LookupError, match="with Health, but the world has 0"):
        world.single(Health)
    world.spawn(km.Transform((2, 0, 0)), health := Health())
    assert world.single(Health) is health
    assert world.single(km.Transform, Health).position == (2, 0, 0)
    world.spawn(km.Transform(), Health())
    with pytest.raises(LookupError, match="with Transform and Health, but the world has 2"):
        world.single(km.Transform, Health)


def test_a_hook_that_raises_leaves_the_built_in_components_whole(world):
    world.on_add(Health, lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        world.spawn(Health(), emitter := km.ParticleEmitter(rate=60))
    world.step(10)
    assert emitter.alive == 10
