import pytest

import kinema as km


def names(world):
    return [name.text for _, (name,) in world.query(km.Name)]


def game(world):
    def leave_title(world, dt):
        if world.input.pressed("enter"):
            world.scenes.switch("play")

    def rain(world, dt):
        world.spawn(km.Name("drop"))

    world.spawn(km.Name("sun"))
    world.scenes.add("title", lambda world: world.spawn(km.Name("logo")), leave_title)
    world.scenes.add("play", lambda world: world.spawn(km.Name("hero")), rain)
    world.scenes.switch("title")


def test_a_scene_has_its_own_entities_and_systems(world):
    game(world)
    world.step(3)
    assert (world.scenes.current, names(world)) == ("title", ["sun", "logo"])
    world.input.press("enter")
    world.step(3)
    assert (world.scenes.current, names(world)) == ("play", ["sun", "hero", "drop", "drop"])
    assert world.scenes.time == pytest.approx(2 / 60)
    world.scenes.switch("play")
    assert (names(world), world.scenes.time) == (["sun", "hero"], 0)


def test_what_is_persistent_stays_where_it_is_with_its_children(world):
    game(world)
    ship = world.spawn(km.Transform((1, 0, 0)))
    hat = world.spawn(km.Transform((0, 2, 0)), km.Name("hat"), km.Persistent(), parent=ship)
    world.spawn(km.Name("feather"), parent=hat)
    world.spawn(km.Name("spot"), parent=km.find(world, "sun"))
    world.scenes.switch("play")
    world.scenes.switch("title")
    assert names(world) == ["sun", "hat", "feather", "logo"]
    assert tuple(world.get(hat, km.Transform).world_position) == (1, 2, 0)


def test_a_snapshot_holds_the_scene_even_for_another_world(world):
    game(world)
    snapshot, other, hashes = world.snapshot(), km.World(), []
    game(other)
    other.scenes.switch("play")
    for each in (world, world, other):
        each.restore(snapshot)
        assert each.scenes.current == "title"
        each.input.press("enter")
        each.step(5)
        hashes.append(each.state_hash())
    assert len(set(hashes)) == 1


def test_the_next_scene_gets_neither_the_press_nor_the_events_of_the_last(world):
    game(world)
    seen = []
    world.add_system(lambda w, dt: seen.append((w.input.pressed("enter"), w.events(str))), "fixed", scene=["play"])
    world.emit("old news")
    world.step()
    world.input.press("enter")
    world.advance(0.001)
    world.step()
    assert seen == [(False, [])]


def test_mistakes_are_named_and_change_nothing(world):
    game(world)
    count = len(list(world.systems))
    with pytest.raises(ValueError, match="did you mean 'play'"):
        world.scenes.switch("pley")
    with pytest.raises(ValueError, match="did you mean 'play'"):
        world.add_system(lambda world, dt: None, scene="pley")
    with pytest.raises(ValueError, match="no other scene"):
        world.scenes.add("play", print)
    with pytest.raises(TypeError, match="a system is a function"):
        world.scenes.add("end", print, lambda world, dt: None, 7)
    assert (world.scenes.current, len(list(world.systems))) == ("title", count)
    world.scenes.add("end", lambda world: world.add_system(lambda world, dt: None))
    with pytest.raises(RuntimeError, match="may run many times"):
        world.scenes.switch("end")
