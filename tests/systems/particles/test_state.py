import numpy as np
import pytest

import kinema as km


def busy_world(seed):
    world = km.World(seed)
    emitter = km.ParticleEmitter(500, 900, (0.1, 0.4), shape="sphere", floor=-0.1, color=["red", "blue"])
    world.spawn(emitter, km.Turbulence())
    world.step(10)
    return world, emitter


def test_the_seed_decides_everything_and_the_hash_sees_the_particles():
    (first, emitter), (second, _), (_, other) = busy_world(1), busy_world(1), busy_world(2)
    assert first.state_hash() == second.state_hash()
    assert not np.array_equal(emitter.positions, other.positions)
    emitter.burst(1)
    assert first.state_hash() != second.state_hash()


def test_a_snapshot_brings_particles_back_in_this_world_or_another():
    (world, emitter), other = busy_world(0), km.World(5)
    snapshot, then = world.snapshot(), emitter.positions
    world.step(20)
    later = world.state_hash()
    world.despawn(emitter.entity)
    assert emitter.alive == 0
    for target in (world, world, other):
        target.restore(snapshot)
        ((_, (restored,)),) = target.query(km.ParticleEmitter)
        assert np.array_equal(restored.positions, then)
        target.step(20)
        assert target.state_hash() == later


def test_each_emitter_of_a_batch_has_its_own_particles_and_a_replaced_one_starts_afresh(world):
    batch = world.spawn_batch(3, km.ParticleEmitter(rate=60, size=(1, 2, 3)))
    batch[km.ParticleEmitter].rate = (60, 120, 120)
    batch[km.ParticleEmitter].color = ["red", "blue"]
    world.step(10)
    first, second, third = (world.get(entity, km.ParticleEmitter) for entity in batch)
    assert (first.alive, second.alive, third.size, third.color) == (10, 20, (1, 2, 3), ((1, 0, 0), (0, 0, 1)))
    assert not np.array_equal(second.positions, third.positions)
    world.add(second.entity, km.ParticleEmitter(rate=60))
    world.step()
    assert [world.get(entity, km.ParticleEmitter).alive for entity in batch] == [11, 1, 22]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("capacity", 0),
        ("capacity", 10**10),
        ("rate", -1),
        ("lifetime", 0),
        ("lifetime", (2, 1)),
        ("speed", (1, np.nan)),
        ("shape", "cube"),
        ("direction", (0, 0, 0)),
        ("floor", np.nan),
        ("color", []),
        ("color", ["red", "bleu"]),
        ("opacity", (1, 2)),
        ("size", "big"),
        ("size", range(10**12)),
        ("sheet", (0, 4)),
        ("mesh", "cube"),
        ("path", 3),
        ("path", lambda age: age),
    ],
)
def test_a_bad_value_is_refused_by_name_and_changes_nothing(world, field, value):
    emitter = km.ParticleEmitter()
    world.spawn(emitter)
    before = world.state_hash()
    with pytest.raises(ValueError, match=f"ParticleEmitter.{field}"):
        setattr(emitter, field, value)
    assert world.state_hash() == before


@pytest.mark.parametrize(
    "bad", [{"n": -1}, {"n": 2.5}, {"position": np.zeros((2, 3))}, {"velocity": (0, np.inf, 0)}, {"color": (2, 0, 0)}]
)
def test_a_bad_burst_emits_nothing(world, bad):
    emitter = km.ParticleEmitter()
    world.spawn(emitter)
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} "):
        emitter.burst(**{"n": 3} | bad)
    assert emitter.alive == 0


def test_a_path_that_fails_later_leaves_the_particles_as_they_were(world):
    emitter = km.ParticleEmitter(path=lambda age: (np.where(age > 0.1, np.nan, age), 0, 0))
    world.spawn(emitter)
    world.step(6)
    before = emitter.positions
    with pytest.raises(ValueError, match=r"ParticleEmitter\.path"):
        world.step()
    assert np.array_equal(emitter.positions, before)
