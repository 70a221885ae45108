import copy
import threading
from dataclasses import dataclass, field
from functools import partial

import esper
import pytest
from pytest import approx

import kinema as km
from tests.support import G


@dataclass
class Holder:
    things: list = field(default_factory=list)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, copy.copy, km.World.clone])
def test_a_copy_is_another_world_with_the_same_future(world, duplicate):
    ball = world.spawn(km.Transform((0, 5, 0)), km.RigidBody(), km.Material("red"), Holder())
    twin = duplicate(world)
    assert type(twin) is km.World
    twin.step(60)
    assert twin.get(ball, km.Transform).position.y == approx(5 - G / 2)
    assert world.get(ball, km.Transform).position.y == 5
    world.step(60)
    assert world.state_hash() == twin.state_hash()
    before = world.state_hash()
    twin.get(ball, km.Material).color = "blue"
    twin.get(ball, Holder).things.append(twin.rng.random())
    twin.gravity = (0, 0, 0)
    twin.input.press("a")
    assert world.state_hash() == before


def test_the_systems_of_a_clone_move_its_own_entities_whatever_they_close_over(world):
    def slide(place, world, dt):
        place.position.x += 1

    class Lift(esper.Processor):
        def __init__(self, place):
            self.place = place

        def process(self):
            self.place.position.y += 1

    def setup(world):
        flock = world.spawn_batch(3, km.Transform())
        _, _, depth = flock[km.Transform].position.T
        first, parts = world.get(1, km.Transform), {"flock": flock}

        def sink(_, dt, size=first.scale):
            depth[:] += 1
            parts["flock"][km.Transform].scale[1:] += 1
            size.x += 1
            world.spawn(Holder())

        for system in (sink, partial(slide, first), Lift(first)):
            world.add_system(system)

    setup(world)
    before, twin = world.state_hash(), world.clone()
    twin.step(2)
    assert world.state_hash() == before
    assert twin.table(km.Transform).position.tolist() == [[2, 2, 2], [0, 0, 2], [0, 0, 2]]
    assert twin.table(km.Transform).scale[:, 0].tolist() == [3, 3, 3]
    world.step(2)
    assert world.state_hash() == twin.state_hash()


def test_a_clone_has_its_own_schedule_hooks_and_attributes(world):
    seen = []
    world.on_add(Holder, lambda world, entity, holder: seen.append(world))
    world.systems["solve_bodies"].enabled = False
    world.player = world.add(world.spawn(), km.Transform())
    twin = world.clone()
    assert [(s.name, s.enabled, s.built_in) for s in twin.systems] == [
        (s.name, s.enabled, s.built_in) for s in world.systems
    ]
    twin.systems["solve_bodies"].enabled = True
    twin.on_add(Holder, lambda *_: seen.append("the clone's own"))
    world.spawn(Holder())
    twin.spawn(Holder())
    assert seen == [world, twin, "the clone's own"]
    assert not world.systems["solve_bodies"].enabled
    assert twin.player is twin.get(1, km.Transform)


def test_a_clone_switches_scenes_and_hears_esper_events_by_itself(world):
    class Bell(esper.Processor):
        rung = 0

        def ring(self):
            self.rung += 1

        def process(self):
            esper.dispatch_event("ring")

    world.scenes.add("title", lambda world: world.spawn(Holder()))
    world.scenes.add("level", lambda world: None, bell := Bell())
    world.scenes.switch("title")
    with world:
        esper.set_handler("ring", bell.ring)
    twin = world.clone()
    twin.scenes.switch("level")
    twin.step(2)
    assert (world.scenes.current, world.count(Holder), bell.rung) == ("title", 1, 0)
    assert (twin.scenes.current, twin.count(Holder), twin.systems[Bell].source.rung) == ("level", 0, 2)


@pytest.mark.parametrize("name", ["ragdoll", "platformer", "fireworks", "crowd", "flag", "tentacles", "swarm"])
def test_a_cloned_demo_plays_as_the_demo_does(name):
    world = km.build(name)
    km.testing.tap(world, "enter")
    before, twin = world.state_hash(), world.clone()
    twin.step(5)
    assert world.state_hash() == before
    world.step(5)
    assert world.state_hash() == twin.state_hash()


def test_a_system_can_look_ahead_in_a_clone(world):
    def predict(world, dt):
        future = world.clone()
        future.systems.remove("predict")
        future.step(60)
        heights.append(future.get(ball, km.Transform).position.y)

    ball, heights = world.spawn(km.RigidBody()), []
    world.add_system(predict, "input")
    world.step(1)
    assert heights == [approx(-G / 2)]


def test_what_is_copied_with_a_world_belongs_to_the_copy_and_what_refers_to_one_does_not_own_it(world):
    flock = world.spawn_batch(2, km.Transform())
    twin, place, other_flock = copy.deepcopy((world, world.get(1, km.Transform), flock))
    assert place is twin.get(1, km.Transform)
    twin.despawn(2)
    assert (len(flock), len(other_flock)) == (2, 1)
    (holder,) = world.spawn_batch(1, Holder([world, flock]))
    assert world.get(holder, Holder).things[0] is world
    assert world.clone().get(holder, Holder).things[0] is not world


def test_what_cannot_be_copied_is_named(world):
    world.guard = threading.Lock()
    with pytest.raises(TypeError, match=r"cannot be copied.*lock"):
        world.clone()


def test_a_copied_snapshot_restores(world):
    world.spawn(km.RigidBody(), km.Collider.box(1))
    world.step()
    before, saved = world.state_hash(), copy.deepcopy([world.snapshot()])[0]
    world.step(3)
    for target in (world, km.World()):
        target.restore(saved)
        assert target.state_hash() == before


def test_a_restore_repeats_after_a_despawn_in_mid_tween(world):
    door, hashes = world.spawn(km.Transform()), set()
    km.tween(world, door, "position", (1, 0, 0), 5)
    km.character().spawn(world)
    world.step()
    world.despawn(door)
    saved = world.snapshot()
    for _ in range(2):
        km.character().spawn(world)
        world.step()
        hashes.add(world.state_hash())
        world.restore(saved)
    assert len(hashes) == 1


def test_a_restore_brings_back_the_order_of_components_and_of_espers_queries(world):
    entities = [world.spawn(km.Tint(), Holder(), km.Layers()) for _ in range(40)]
    for entity in entities[:30] + entities[34:39]:
        world.despawn(entity)
    order, saved = world.components(40), world.snapshot()
    world.add(40, world.remove(40, km.Tint))
    world.restore(saved)
    assert world.components(40) == order
    with world:
        assert [entity for entity, _ in esper.get_component(Holder)] == [31, 32, 33, 34, 40]


def test_a_scripts_global_handles_and_what_lies_inside_a_resource_are_the_clones_own():
    script = """if True:
        import collections, kinema as km
        world, speed = km.World(), 1
        place = world.add(world.spawn(), km.Transform())
        stock, things = world.add_resource(collections.Counter()), world.add_resource(Holder()).things
        def nudge():
            place.position.x += speed
        world.add_system(lambda w, dt: [nudge(), stock.update("a"), things.append(0)])
        twin, speed = world.clone(), 2"""
    exec(script, names := {"Holder": Holder, "__name__": "script"})
    world, twin = names["world"], names["twin"]
    before = world.state_hash()
    twin.step(3)
    assert (world.state_hash(), twin.get(1, km.Transform).position.x) == (before, 6)
    world.step(3)
    assert world.state_hash() == twin.state_hash()


def test_a_game_that_is_copied_with_its_world_is_the_one_that_the_copy_runs():
    class Game:
        def __init__(self):
            self.world, self.score = km.World(), 0
            self.place = self.world.add(self.world.spawn(), km.Transform())
            self.world.add_system(self.update)
            self.checkpoint = self.world.snapshot()

        def update(self, world, dt):
            self.score += 1
            self.place.position.x += 1

    game = Game()
    twin = copy.deepcopy(game)
    twin.world.step(3)
    twin.world.restore(twin.checkpoint)
    twin.world.step(2)
    assert (game.score, game.place.position.x) == (0, 0)
    assert (twin.score, twin.place.position.x, twin.world.get(1, km.Transform) is twin.place) == (5, 2, True)


def test_a_generator_that_holds_a_component_is_refused(world):
    def script(place):
        while True:
            yield place

    steps = script(world.add(world.spawn(), km.Transform()))
    world.add_system(lambda world, dt: next(steps))
    with pytest.raises(TypeError, match="the generator script holds a part of the world"):
        world.clone()
