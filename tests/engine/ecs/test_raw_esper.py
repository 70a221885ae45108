"""Raw esper calls do what esper's own documentation says."""

import functools
from dataclasses import dataclass

import esper
import pytest
from pytest import approx

import kinema as km
from tests.support import ball, position


@dataclass
class Tag:
    value: int = 0


def test_a_deletion_is_deferred_to_the_end_of_the_system(world):
    def explode(world, dt):
        esper.delete_entity(doomed)
        world.spawn(km.ParticleEmitter())  # Its hook enters the world again.
        seen.append((esper.component_for_entity(doomed, Tag).value, esper.entity_exists(doomed), world.exists(child)))
        seen.append(tuple(esper.component_for_entity(child, km.Transform).position))

    def look(world, dt):
        seen.append((esper.get_component(Tag), len(list(esper.get_entities()))))

    doomed, seen = world.spawn(Tag(3)), []
    child = world.spawn(km.Transform((1, 2, 3)), Tag(), parent=doomed)
    world.add_system(explode)
    world.add_system(look)
    world.step()
    assert seen == [(3, False, False), (1, 2, 3), ([], 1)]


def test_an_entity_that_is_made_and_deleted_in_one_system_leaves_nothing(world):
    with world:
        esper.delete_entity(esper.create_entity(km.RigidBody()))
        world.sync()
        esper.clear_dead_entities()
        esper.delete_entity(world.spawn(Tag()))
    with world:
        assert (len(world), list(esper.get_entities())) == (0, [])


def test_after_clear_database_entities_inherit_nothing_from_those_whose_ids_they_get(world):
    def fill():
        esper.create_entity(km.Collider.plane())
        return [esper.create_entity(km.Transform((0, y, 0)), km.RigidBody(), km.Collider.box()) for y in (0.5, 1.6)]

    fresh, gone = km.World(), []
    world.on_remove(km.RigidBody, lambda world, entity, body: gone.append(entity))
    with world:
        fill()
    world.spawn(parent=3)
    world.set_parent(2, 1)
    flock = world.spawn_batch(2, km.Transform())
    world.step(90)
    with world:
        esper.clear_database()
        boxes = fill()
    with fresh:
        fill()
    assert ([world.parent(box) for box in boxes], len(world), len(flock), gone) == ([None, None], 3, 0, [2, 3])
    for each in (world, fresh):
        each.step(20)
    assert position(world, 3).tolist() == position(fresh, 3).tolist()


def test_processors_run_by_priority_however_they_were_added(world):
    class Named(esper.Processor):
        def __init__(self, name, priority=0):
            self.name, self.priority = name, priority

        def process(self):
            order.append(self.name)

    order = []
    world.add_system(Named("last", -1))
    world.add_system(lambda world, dt: order.append("function"))
    world.add_system(Named("plain"))
    world.add_system(Named("first", 9))
    with world:
        esper.add_processor(Named("raw"), priority=5)
    world.step()
    assert order == ["first", "raw", "function", "plain", "last"]


def test_esper_finds_and_removes_a_processor_that_add_system_was_given(world):
    class Counter(esper.Processor):
        runs = 0

        def process(self, dt):
            self.runs += esper.get_processor(Counter) is self

    world.add_system(counter := Counter(), "fixed")
    world.step(2)
    with world:
        esper.remove_processor(Counter)
    world.step(2)
    assert (counter.runs, Counter in world.systems) == (2, False)
    world.add_system(counter)
    world.systems.remove(Counter)
    with world:
        assert esper.get_processor(Counter) is None


@pytest.mark.parametrize(
    ("process", "expected"),
    [
        (lambda self: (), ""),
        (lambda self, dt: (dt,), "dt"),
        (lambda self, delta, scale=None: (delta, scale), "dt none"),
        (lambda self, *arguments: arguments, "dt"),
        (lambda self, world: (world,), "world"),
        (lambda self, world, dt=None: (world, dt), "world dt"),
        (lambda self, w, dt=None: (w, dt), "world dt"),
        (lambda self, a, b: (a, b), "world dt"),
    ],
)
def test_a_processor_gets_the_arguments_that_it_names(world, process, expected):
    seen = []
    method = functools.wraps(process)(lambda *arguments: seen.append(process(*arguments)))
    world.add_system(type("Probe", (esper.Processor,), {"process": method})())
    world.step()
    assert seen == [tuple({"world": world, "dt": approx(1 / 60), "none": None}[name] for name in expected.split())]


def test_a_switch_of_worlds_that_outlasts_its_system_is_refused(world):
    def visit(world, dt):
        home = esper.current_world
        esper.switch_world("default")
        if world.frame == 0:
            esper.switch_world(home)

    world.add_system(visit)
    world.step()
    with pytest.raises(RuntimeError, match=r"switch_world\('default'\) cannot outlast a system"):
        world.step()
    assert esper.current_world == "default"


@pytest.mark.parametrize(
    ("part", "alias", "error"),
    [
        (km.Collider("convex"), None, ValueError),
        (km.Collider.plane(), None, ValueError),
        (Tag(), km.Collider, TypeError),
        (type("Heavy", (km.RigidBody,), {})(), None, TypeError),
    ],
)
def test_a_component_that_spawn_would_refuse_is_taken_out_again(world, part, alias, error):
    entity = ball(world, (0, 0, 0))
    before = world.state_hash()
    with pytest.raises(error), world:
        esper.add_component(entity, part, alias)
    assert world.state_hash() == before
    with world:
        assert esper.components_for_entity(entity) == world.components(entity)


def test_a_handler_whose_owner_goes_between_frames_is_dropped(world):
    class Listener:
        def hear(self):
            heard.append(1)

    listener, heard = Listener(), []
    with world:
        esper.set_handler("ring", listener.hear)
    world.add_system(lambda world, dt: esper.dispatch_event("ring"))
    world.step()
    del listener
    world.step()
    assert heard == [1]


def test_queries_list_the_oldest_first_straight_after_raw_calls(world):
    world.spawn_batch(6)
    with world:
        made = [esper.create_entity(Tag()) for _ in range(4)]
        assert [entity for entity, _ in esper.get_component(Tag)] == made
