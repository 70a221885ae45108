"""What newcomers get wrong is refused where they write it, with the way to put it right."""

from dataclasses import dataclass

import pytest

import kinema as km

TONE = km.Sound.tone(440, 0.1)


def waits(world, dt):
    yield


def component(**namespace):
    return type(km.Component)("Health", (km.Component,), namespace)


def dataclass_with_a_field():
    return dataclass(type("Health", (), {"__annotations__": {"hp": int}, "hp": km.fields.Integer(3)}))()


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda w: w.spawn(km.Mesh.cube), r"Mesh\.cube\(\.\.\.\)"),
        (lambda w: w.spawn(km.character()), r"spawn\(world\)"),
        (lambda w: w.spawn(km.Transform(), 1), "parent=1"),
        (lambda w: w.add(1, km.Sky()), r"world\.sky"),
        (lambda w: w.spawn_batch(2, km.Fog.linear(1, 2)), r"world\.sky\.fog"),
        (lambda w: w.spawn(km.PlaySound(TONE)), r"world\.emit"),
        (lambda w: w.spawn(km.Texture.blank(4)), r"Material\(texture"),
        (lambda w: w.emit(TONE), r"km\.PlaySound"),
        (lambda w: w.emit(km.TimerFinished), "not its class"),
        (lambda w: w.despawn(w.get(1, km.Transform)), "not a Transform"),
        (lambda w: w.has("player", km.Transform), "not a str"),
        (lambda w: w.add_system(waits), "cannot yield"),
        (lambda w: component(__annotations__={"hp": int}, hp=3), r"Health\.hp must be a field"),
        (lambda w: component(check=km.fields.Flag()), r"Health\.check needs another name"),
        (lambda w: component(fields=km.fields.Flag()), r"Health\.fields needs another name"),
        (lambda w: dataclass(component(hp=km.fields.Integer(3))), "not both"),
        (lambda w: dataclass_with_a_field(), r"derive from km\.Component"),
        (lambda w: w.input.pressed("jump"), r"input\.bind"),
        (lambda w: w.input.held("steer"), r"input\.axis"),
        (lambda w: w.input.vector("steer"), r"input\.axis"),
        (lambda w: w.input.bind_axis("lean", "a", "d"), r"tuple of the keys \(negative, positive\)"),
    ],
)
def test_a_mistake_names_its_fix_and_changes_nothing(world, mistake, advice):
    world.spawn(km.Transform())
    world.input.bind_axis("steer", ("a", "d"))
    before = world.state_hash()
    with pytest.raises((TypeError, ValueError), match=advice):
        mistake(world)
    assert world.state_hash() == before


def test_a_bound_key_is_the_scenes_own_before_it_is_first_read(world):
    world.input.bind("again", "r")
    assert "r" in world.input.asked


def test_several_types_are_counted_together(world):
    world.spawn(km.Tint()), world.spawn(km.Transform()), world.spawn(km.Transform(), km.Tint())
    assert (world.count(km.Tint), world.count(km.Tint, km.Transform)) == (2, 1)
