import threading
from concurrent.futures import ThreadPoolExecutor

import esper
import pytest

import kinema as km
from kinema.engine.ecs import esper_adapter

PAINT = km.Material("teal")


def play(seed):
    def breed(world, dt):
        with km.span("breed"):
            for entity, _ in esper.get_component(km.Tint)[:5]:
                esper.delete_entity(entity)
                esper.create_entity(km.Transform(world.rng.random(3)), km.Tint(), km.RigidBody())

    world = km.World(seed)
    world.add_system(breed)
    for i in range(1500):
        world.spawn(km.Transform((i, 0, 0)), km.Mesh.cube(), PAINT, km.Tint())
    world.restore(world.snapshot())
    world.step(10)
    return world.state_hash(), len(world)


def test_worlds_in_threads_give_what_they_give_alone():
    alone = [play(seed) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(play, [0, 1, 2] * 2)) == alone * 2
    assert (esper.current_world, esper.get_component(km.Tint)) == ("default", [])


def test_a_system_that_waits_for_a_thread_with_a_world_gets_an_error_and_no_deadlock(world, monkeypatch):
    def wait(world, dt):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(other.step).result()

    monkeypatch.setattr(esper_adapter, "LONGEST_WAIT_SECONDS", 0.2)
    other = km.World()
    world.add_system(wait)
    with pytest.raises(RuntimeError, match="between frames"):
        world.step()
    other.step()
    assert other.frame == 1


def test_a_span_in_another_thread_is_no_part_of_this_worlds_profile(world):
    def work(world, dt):
        thread = threading.Thread(target=km.span("elsewhere")(lambda: None))
        thread.start()
        thread.join()
        with km.span("here"):
            pass

    world.add_system(work)
    world.step()
    assert {"here", "elsewhere"} & {mark.name for mark in world.profiler.frames[-1].marks} == {"here"}


def test_a_system_can_hand_its_own_world_to_a_thread(world):
    def work(world, dt):
        with ThreadPoolExecutor(1) as pool:
            sums.append(pool.submit(flock[km.Transform].position.sum).result())
            sums.append(pool.submit(lambda: world.exists(world.spawn(km.Tint()))).result())

    flock, sums = world.spawn_batch(4, km.Transform((1, 2, 3))), []
    world.add_system(work)
    world.step()
    assert (sums, world.count(km.Tint)) == ([24, True], 1)
