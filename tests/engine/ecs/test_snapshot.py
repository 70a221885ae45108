from dataclasses import dataclass, field

import numpy as np
import pytest

import kinema as km
from tests.support import python


@dataclass
class Bag:
    items: list = field(default_factory=list)
    tags: set = field(default_factory=lambda: {"a", "b", "c"})


def churn(world, dt):
    at = world.rng.uniform(-0.3, 0.3, 3) + np.array([0, 1, 0])
    world.spawn(km.Transform(at), km.RigidBody(), km.Collider.sphere(0.2, restitution=0.3), km.Mesh.sphere(), Bag())
    bags = list(world.query(Bag))
    bags[0][1][0].items.append(world.time)
    if world.frame % 3 == 2:
        world.despawn(bags[world.rng.integers(len(bags))][0])


def busy_world(seed=0):
    world = km.World(seed)
    world.spawn(km.Collider.plane())
    world.add_system(churn)
    world.step(40)
    return world


def test_stepping_on_from_a_snapshot_repeats_every_bit():
    world = busy_world()
    snapshot, before = world.snapshot(), world.state_hash()
    world.step(30)
    after = world.state_hash()
    assert after != before
    for target in (world, world, busy_world(seed=5)):
        target.restore(snapshot)
        assert target.state_hash() == before
        target.step(30)
        assert target.state_hash() == after


def test_what_users_hold_survives_a_restore(world):
    transform, bag, material = km.Transform((1, 0, 0)), Bag([1]), km.Material("red")
    entity, batch = world.spawn(transform, bag, material), world.spawn_batch(3, km.Transform())
    snapshot = world.snapshot()
    transform.position.x, material.color, world.gravity, world.background = 2, "blue", (0, 0, 0), "white"
    bag.items.append(2)
    world.despawn(entity)
    world.despawn(batch.entities[0])
    world.restore(snapshot)
    transform.position.y = 4
    assert tuple(world.get(entity, km.Transform).position) == (1, 4, 0)
    assert (bag.items, tuple(material.color), len(batch)) == ([1], (1, 0, 0), 3)
    assert world.gravity.y == pytest.approx(-9.81)


@pytest.mark.parametrize(
    "change",
    [
        lambda w: w.get(1, Bag).items.append(0),
        lambda w: setattr(w.get(1, km.Transform).position, "x", 1e-12),
        lambda w: setattr(w.get(1, km.Material), "opacity", 0.5),
        lambda w: w.add(1, km.Mesh.sphere()),
        lambda w: w.set_parent(2, 1),
        lambda w: w.rng.random(),
        lambda w: setattr(w, "gravity", (0, 0, 0)),
    ],
)
def test_the_hash_sees_every_kind_of_change(world, change):
    world.spawn(Bag(), km.Mesh.cube(), km.Material())
    world.spawn(km.Transform())
    before = world.state_hash()
    change(world)
    assert world.state_hash() != before


def test_looking_at_a_world_does_not_change_it():
    watched, alone = busy_world(), busy_world()
    for _ in range(10):
        km.draw_list(watched), watched.raycast((0, 9, 0), (0, -1, 0)), watched.pick(), watched.snapshot()
        watched.step()
    alone.step(10)
    assert watched.state_hash() == alone.state_hash()


def test_other_processes_get_the_same_bits_whatever_the_hash_seed(tmp_path):
    (tmp_path / "pool.py").write_text(
        "import multiprocessing, runpy\n"
        f"def run(seed): return runpy.run_path({__file__!r})['busy_world'](seed).state_hash()\n"
        "if __name__ == '__main__':\n"
        "    print(run(0))\n"
        "    for method in multiprocessing.get_all_start_methods()[:2]:\n"
        "        with multiprocessing.get_context(method).Pool(1) as pool: print(*pool.map(run, [0]))\n"
    )
    result = python(tmp_path / "pool.py", PYTHONHASHSEED="77")
    assert set(result.stdout.split()) == {busy_world().state_hash()}, result.stderr


def test_snapshots_that_share_a_census_notice_an_entity_without_components(world):
    bare = world.spawn()
    first = world.snapshot()
    world.despawn(bare)
    other = world.spawn()
    second = world.snapshot()
    for snapshot, living in ((first, bare), (second, other), (second, other), (first, bare)):
        world.restore(snapshot)
        assert [entity for entity, _ in world.query()] == [living]
        assert world.spawn() == living + 1
