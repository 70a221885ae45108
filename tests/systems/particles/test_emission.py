import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kinema as km


def burst_of(count=20_000, transform=None, **options):
    world, emitter = km.World(), km.ParticleEmitter(count, 0, **options)
    world.spawn(transform or km.Transform(), emitter)
    emitter.burst(count)
    return emitter


def is_uniform(shares):
    """Kolmogorov's test: chance alone strays this far once in ten thousand times."""
    return np.abs(np.sort(shares) - np.linspace(0, 1, len(shares))).max() < 2.2 / math.sqrt(len(shares))


@settings(max_examples=20)
@given(st.floats(0.1, 3000), st.lists(st.floats(0, 0.06), min_size=1, max_size=20))
def test_the_rate_is_exact_however_time_is_cut_into_frames(rate, frames):
    world, emitter = km.World(), km.ParticleEmitter(5000, rate, 10)
    world.spawn(emitter)
    for dt in frames:
        world.advance(dt)
    assert rate * sum(frames) - 1 < emitter.alive <= rate * sum(frames) + 1e-6
    assert np.allclose(np.sort(emitter.ages)[::-1], sum(frames) - np.arange(1, emitter.alive + 1) / rate, atol=1e-6)


def test_a_pool_of_rate_times_lifetime_stays_exactly_full_for_minutes():
    world, emitter = km.World(fixed_dt=0.25), km.ParticleEmitter(150, 100, 1.5, prewarm=1.5)
    world.spawn(emitter)
    assert {world.step() or emitter.alive for _ in range(400)} == {150}
    assert np.allclose(np.sort(emitter.ages), np.arange(150) / 100, atol=1e-5)


def test_a_full_pool_refuses_births_and_takes_them_again_after_deaths(world):
    emitter = km.ParticleEmitter(capacity=100, rate=0, lifetime=1)
    world.spawn(emitter)
    emitter.burst(10**12)
    world.step(59)
    emitter.burst(5)
    assert emitter.alive == 100
    assert emitter.ages.min() == pytest.approx(59 / 60)
    world.step()
    assert emitter.positions.shape == (0, 3)
    emitter.rate = 1e9
    world.step()
    assert emitter.alive == 100
    assert np.ptp(emitter.ages) > 0.016
    emitter.capacity = 10
    world.step()
    assert emitter.alive == 10


def test_lifetimes_are_drawn_evenly_and_the_survivors_keep_their_own_state(space):
    emitter = km.ParticleEmitter(40_000, 0, (0.5, 1.5), speed=(1, 2))
    space.spawn(emitter)
    emitter.burst(40_000)
    space.step(45)
    assert emitter.alive == pytest.approx(30_000, abs=300)
    assert np.allclose(emitter.positions, emitter.velocities * 0.75, atol=1e-5)
    assert len(np.unique(emitter.positions, axis=0)) == emitter.alive


def test_a_moving_emitter_leaves_an_even_trail_and_lends_its_velocity(space):
    trail, thrown = (km.ParticleEmitter(rate=600, speed=0, inherit_velocity=share) for share in (0, 0.5))
    carrier = space.spawn(km.Transform())
    for emitter in (trail, thrown):
        space.spawn(emitter, parent=carrier)
    space.step()
    trail.clear()
    thrown.clear()
    space.add_system(
        lambda world, dt: setattr(world.get(carrier, km.Transform), "position", (6 * world.time - 0.1, 0, 0))
    )
    space.step(10)
    assert np.sort(trail.positions[:, 0]) == pytest.approx(np.arange(1, 101) / 100, abs=1e-6)
    assert np.allclose(thrown.velocities, (3, 0, 0))


def test_a_point_sends_particles_evenly_in_all_directions():
    emitter = burst_of(transform=km.Transform((1, 2, 3)), speed=(2, 4))
    speeds = np.linalg.norm(emitter.velocities, axis=1)
    assert (emitter.positions == (1, 2, 3)).all()
    assert is_uniform((speeds - 2) / 2)
    assert all(is_uniform((part / speeds + 1) / 2) for part in emitter.velocities.T)


def test_a_sphere_is_filled_evenly_and_sends_particles_outwards():
    emitter = burst_of(shape="sphere", radius=3, speed=1)
    distances = np.linalg.norm(emitter.positions, axis=1, keepdims=True)
    assert is_uniform((distances[:, 0] / 3) ** 3)
    assert np.allclose(emitter.velocities, emitter.positions / distances, atol=1e-6)


def test_a_cone_covers_its_disc_and_its_cap_evenly_and_turns_with_the_transform():
    turned = km.Transform(rotation=km.axis_angle((0, 0, 1), -math.pi / 2), scale=2)
    emitter = burst_of(transform=turned, shape="cone", radius=0.5, spread_degrees=60, speed=1)
    assert np.abs(emitter.positions[:, 0]).max() < 1e-6
    assert is_uniform((emitter.positions**2).sum(axis=1))
    assert is_uniform((emitter.velocities[:, 0] - 0.5) / 0.5)


def test_a_box_is_filled_evenly():
    emitter = burst_of(shape="box", box=(1, 2, 4), direction=(0, 0, -5), spread_degrees=0, speed=3)
    assert all(is_uniform(part + 0.5) for part in (emitter.positions / (1, 2, 4)).T)
    assert np.abs(np.corrcoef(emitter.positions.T) - np.eye(3)).max() < 0.03
    assert np.allclose(emitter.velocities, (0, 0, -3))


def test_a_burst_waits_for_the_spawn_and_can_place_each_particle(world):
    emitter, places = km.ParticleEmitter(rate=0, speed=0), np.arange(9).reshape(3, 3)
    emitter.burst(1)
    world.spawn(km.Transform((1, 0, 0)), emitter, parent=world.spawn(km.Transform((0, 5, 0))))
    emitter.burst(3, places, velocity=(0, 0, 2))
    assert emitter.positions.tolist() == [[1, 5, 0], *places.tolist()]
    assert emitter.velocities[:, 2].tolist() == [0, 2, 2, 2]


def test_nothing_moves_while_the_world_is_paused(world):
    emitter = km.ParticleEmitter()
    world.spawn(emitter)
    world.step(5)
    before = emitter.positions
    world.advance(0.05, paused=True)
    assert np.array_equal(emitter.positions, before)
