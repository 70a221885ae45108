"""An array that a batch has handed out follows its rows, or says that it is stale."""

import gc
import weakref
from dataclasses import dataclass

import numpy as np
import pytest

import kinema as km


@pytest.fixture
def flock(world):
    world.spawn_batch(3, km.Transform((-1, -1, -1)))
    flock = world.spawn_batch(4, km.Transform())
    flock[km.Transform].position[:, 0] = range(4)
    return flock


def grow(world):
    world.spawn_batch(500, km.Transform((-1, -1, -1)))


def pack(world):
    world.despawn(2)
    world.table(km.Transform)


def restore(world):
    saved = world.snapshot()
    pack(world)
    world.despawn(5)
    grow(world)
    world.restore(saved)


WAYS_TO_Y = {
    "index": lambda position: position[:, 1],
    "unpacked": lambda position: [*position.T][1],
    "reshaped": lambda position: position.reshape(-1, 3, 1)[:, 1, 0],
    "swapped": lambda position: position.swapaxes(0, 1)[1],
    "function": lambda position: np.transpose(position)[1],
    "split": lambda position: np.split(position, 3, axis=1)[1],
}


@pytest.mark.parametrize("move", [grow, pack, restore])
@pytest.mark.parametrize("way", WAYS_TO_Y)
def test_any_view_of_a_column_follows_its_rows(world, flock, way, move):
    position = flock[km.Transform].position
    y = WAYS_TO_Y[way](position)
    move(world)
    y += 1
    world.get(flock.entities[3], km.Transform).position.z = 7
    expected = [[0, 1, 0], [1, 1, 0], [2, 1, 0], [3, 1, 7]]
    assert np.array(position).tolist() == position.astype(int).tolist() == expected
    assert [list(world.get(entity, km.Transform).position) for entity in flock] == expected
    assert world.get(3, km.Transform).position == (-1, -1, -1)


@pytest.mark.parametrize("move", [grow, pack])
def test_code_that_takes_the_memory_directly_writes_to_the_moved_rows(world, flock, move):
    position = flock[km.Transform].position
    move(world)
    memoryview(position)[2, 1] = 5.0
    assert world.get(flock.entities[2], km.Transform).position == (2, 5, 0)


def test_after_a_despawn_whole_columns_shrink_and_a_choice_of_rows_is_stale(world, flock):
    position = flock[km.Transform].position
    x, third, head = position.T[0], position[2], position[:2]
    world.despawn(flock.entities[1])
    assert x.tolist() == np.array(position)[:, 0].tolist() == [0, 2, 3]
    before = world.state_hash()
    for stale in (third, head):
        with pytest.raises(ValueError, match=r"Transform\.position is stale"):
            stale[0] = 9
        with pytest.raises(ValueError, match="read-only"):
            np.asarray(stale)[0] = 9
    assert world.state_hash() == before


def test_a_column_is_stale_while_one_of_its_entities_lacks_the_component(world, flock):
    position, entity = flock[km.Transform].position, flock.entities[0]
    world.remove(entity, km.Transform)
    world.table(km.Transform)
    with pytest.raises(ValueError, match="1 of the batch's 4 entities have no Transform"):
        position += 1
    world.add(entity, km.Transform((9, 0, 0)))
    assert position[:, 0].tolist() == [9, 1, 2, 3]


def test_a_batch_that_a_restore_has_undone_is_empty(world):
    saved = world.snapshot()
    position = world.spawn_batch(4, km.Transform())[km.Transform].position
    world.restore(saved)
    entity = world.spawn(km.Transform())
    position += 1
    assert (position.shape, world.get(entity, km.Transform).position) == ((0, 3), (0, 0, 0))


def test_a_column_in_a_resource_writes_through_after_a_restore_too(world, flock):
    @dataclass
    class Kept:
        y: np.ndarray

    world.add_resource(Kept(flock[km.Transform].position[:, 1]))
    saved, other = world.snapshot(), km.World()
    for each in (world, other):
        each.restore(saved)
        each.resource(Kept).y += 1
    assert world.table(km.Transform).position[:, 1].tolist() == [-1, -1, -1, 1, 1, 1, 1]
    assert other.state_hash() == world.state_hash()


def test_a_copy_of_a_column_is_an_ordinary_array(world, flock):
    position = flock[km.Transform].position
    copies = position.copy(), position.astype(float), position.T.reshape(-1), position[[0, 1]], position + 0
    world.despawn(flock.entities[0])
    for each in copies:
        each[...] = np.nan
    assert not np.isnan(position).any()


@pytest.mark.parametrize("way", WAYS_TO_Y)
def test_a_plain_array_that_is_made_of_a_moved_view_keeps_its_memory_alive(world, flock, way):
    view = WAYS_TO_Y[way](flock[km.Transform].position)
    grow(world)
    plain, memory = np.asarray(view)[1:], weakref.ref(world.table(km.Transform).columns["position"])
    del view
    world.spawn_batch(5000, km.Transform())
    gc.collect()
    assert np.shares_memory(plain, memory())


def test_a_column_of_one_row_reads_rightly_once_a_restore_has_brought_the_others_back(world, flock):
    saved = world.snapshot()
    for entity in flock.entities[1:]:
        world.despawn(entity)
    position = flock[km.Transform].position
    world.restore(saved)
    assert np.array(position, order="F")[:, 0].tolist() == position.ravel("F")[:4].tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("count", [6, 5000])
def test_a_loop_over_a_column_may_despawn(world, count):
    def thin_out(world, dt):
        for entity, row, x in zip(batch.entities, position, position[:, 0], strict=True):
            assert row[0] == x == entity
            if entity in (2, 3):
                world.despawn(entity)
        world.despawn(5)

    batch = world.spawn_batch(count, km.Transform())
    position = batch[km.Transform].position
    position[:, 0] = batch.entities
    world.run_system(thin_out)
    assert np.array(position)[:3, 0].tolist() == [1, 4, 6]


@pytest.mark.parametrize(
    "write",
    [
        lambda column: np.copyto(column, np.nan),
        lambda column: np.putmask(column, column >= 0, np.inf),
        lambda column: column.put(0, np.nan),
        lambda column: np.add.at(column, 0, np.nan),
        lambda column: np.dot(column, np.eye(3) * np.nan, out=column),
        lambda column: column.resize((3, 4)),
    ],
)
def test_numpys_other_ways_to_write_are_checked_too(world, flock, write):
    before = world.state_hash()
    with pytest.raises(ValueError, match=r"position|resized"):
        write(flock[km.Transform].position)
    assert world.state_hash() == before
    np.add.at(flock[km.Transform].position, ([1, 1], 2), 1)
    assert world.get(flock.entities[1], km.Transform).position.z == 2
