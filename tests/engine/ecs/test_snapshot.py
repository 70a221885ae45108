from dataclasses import dataclass, field
from typing import NamedTuple

import esper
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


class Score(NamedTuple):
    points: list


KINDS = (km.Transform, km.Tint, km.Material, Bag, Score)


def meddle(world, other, rng, loose):
    """One random change. Components that leave the world come back later, on any entity or in another world."""
    living = [entity for entity, _ in world.query()]
    entity, kind = living[rng.integers(len(living))], KINDS[rng.integers(len(KINDS))]
    fresh = [km.Transform(rng.random(3)), km.Tint(rng.random(3)), km.Material(rng.random(3)), Bag([1]), Score([2])]
    part = loose.pop(rng.integers(len(loose))) if loose and rng.random() < 0.6 else fresh[KINDS.index(kind)]
    match rng.integers(7):
        case 0 if len(living) > 2:
            loose += world.components(entity)
            world.despawn(entity)
        case 1 if world.has(entity, kind):
            loose.append(world.remove(entity, kind))
        case 2:
            world.add(entity, part)
        case 3:
            world.spawn_batch(int(rng.integers(30)), part)
        case 4 if isinstance(part, km.Component):
            other.spawn(part)
        case _:
            world.spawn(part)


def contents(world):
    """What esper, the queries and the columns each say, since a restore has to bring all three back."""
    with world:
        in_esper = {kind: sorted((entity, repr(part)) for entity, part in esper.get_component(kind)) for kind in KINDS}
    assert in_esper == {kind: [(entity, repr(part)) for entity, (part,) in world.query(kind)] for kind in KINDS}
    held = {entity: sorted(map(repr, world.components(entity))) for entity, _ in world.query()}
    return in_esper, held, world.table(km.Tint).color.tolist(), world.state_hash()


@pytest.mark.parametrize("seed", range(8))
def test_any_snapshot_can_be_reached_from_any_other_state(seed):
    world, other, rng, loose, saved = km.World(), km.World(), np.random.default_rng(seed), [], []
    world.spawn_batch(3, km.Transform(), km.Material())
    for _ in range(25):
        for _ in range(rng.integers(6)):
            meddle(world, other, rng, loose)
        saved.append((world.snapshot(), contents(world)))
        snapshot, expected = saved[rng.integers(len(saved))]
        untouched = other.state_hash()
        world.restore(snapshot)
        assert contents(world) == expected
        assert other.state_hash() == untouched


def test_a_vector_that_was_read_and_kept_writes_through_after_a_restore_too():
    def drift(world, dt):
        for vector in world.single(Bag).items:
            vector.x += dt

    world, other = km.World(), km.World()
    place = world.get(world.spawn(km.Transform()), km.Transform)
    world.spawn(Bag([place.position, world.gravity]))
    world.add_system(drift), other.add_system(drift)
    snapshot = world.snapshot()
    for target in (other, world, world):
        target.restore(snapshot)
        target.step(60)
        assert (target.get(1, km.Transform).position.x, target.gravity.x) == pytest.approx((1, 1), abs=1e-4)
