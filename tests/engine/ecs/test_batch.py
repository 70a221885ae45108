import numpy as np
import pytest
from hypothesis import given
from pyglm import glm

import kinema as km
from tests.support import seeds


def numbered(world, count):
    batch = world.spawn_batch(count, km.Transform(), km.Tint())
    batch[km.Transform].position[:, 0] = list(batch.entities)
    return batch


@given(seeds)
def test_rows_follow_the_living_entities(seed):
    random, world = np.random.default_rng(seed), km.World()
    batches = [numbered(world, 60) for _ in range(3)]
    for _ in range(8):
        for entity in random.integers(1, 181, random.integers(30)):
            world.despawn(entity)
        for batch in batches:
            assert batch[km.Transform].position[:, 0].tolist() == list(batch.entities)
            assert [world.get(e, km.Transform).position.x for e in batch] == list(batch.entities)


def test_an_array_that_is_kept_still_writes_after_the_columns_grow(world):
    batch = numbered(world, 3)
    positions = batch[km.Transform].position
    world.spawn_batch(1000, km.Transform())
    positions[:, 1] += 5
    assert world.get(batch.entities[2], km.Transform).position.y == 5


def test_bad_columns_are_refused_whole(world):
    batch = numbered(world, 3)
    with pytest.raises(ValueError, match="position"):
        batch[km.Transform].position += [(0, 1, 0), (0, np.nan, 0), (0, 1, 0)]
    with pytest.raises(ValueError, match=r"\(3, 3\)"):
        batch[km.Transform].position = np.ones((4, 3))
    assert not batch[km.Transform].position[:, 1].any()


def test_columns_take_what_single_fields_take(world):
    batch = numbered(world, 2)
    batch[km.Tint].color = ["red", "blue"]
    batch[km.Transform].rotation = glm.quat(1, 0, 0, 0)
    batch[km.Transform].scale = [2, 3]
    assert batch[km.Tint].color.tolist() == [[1, 0, 0], [0, 0, 1]]
    assert batch[km.Transform].rotation.tolist() == [[0, 0, 0, 1]] * 2
    assert batch[km.Transform].scale.tolist() == [[2] * 3, [3] * 3]


def test_world_positions_come_as_a_column_too(world):
    batch = world.spawn_batch(2, km.Transform((1, 0, 0)), parent=world.spawn(km.Transform((0, 5, 0), scale=2)))
    assert batch[km.Transform].world_position.tolist() == [[2, 5, 0]] * 2


def test_an_empty_batch_works_and_a_huge_one_is_refused(world):
    assert world.spawn_batch(0, km.Transform())[km.Transform].position.shape == (0, 3)
    with pytest.raises(ValueError, match="at most"):
        world.spawn_batch(10**12, km.Transform())


def test_a_column_of_choices_takes_names_and_no_column_cuts_off_a_fraction(world):
    batch = world.spawn_batch(2, km.Collider.sphere())
    batch[km.Collider].shape = ["box", "capsule"]
    for name in ("shape", "trigger", "layer"):
        with pytest.raises(ValueError, match=f"Collider.{name} must be whole numbers"):
            setattr(batch[km.Collider], name, [0.5, 1])
    colliders = [world.get(entity, km.Collider) for entity in batch]
    assert [(each.shape, each.trigger, each.layer) for each in colliders] == [("box", False, 1), ("capsule", False, 1)]


def test_a_column_of_objects_holds_each_value_whole(world):
    class Route(km.Component):
        stops = km.fields.Reference(tuple)
        label = km.fields.Text()

    batch = world.spawn_batch(3, Route((1, 2)))
    batch[Route].label[0], batch[Route].stops[1] = "first", (7, 8, 9)
    routes = [world.get(entity, Route) for entity in batch]
    assert [(route.stops, route.label) for route in routes] == [((1, 2), "first"), ((7, 8, 9), ""), ((1, 2), "")]
    assert type(routes[0].label) is str


def test_a_rotation_of_zero_is_refused_as_a_column_too(world):
    with pytest.raises(ValueError, match="non-zero quaternion"):
        numbered(world, 2)[km.Transform].rotation = [(0, 1, 0, 0), (0, 0, 0, 0)]
