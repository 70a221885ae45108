import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import kinema as km

G = 9.81
vectors = st.tuples(*[st.floats(-10, 10)] * 3)
step_counts = st.sampled_from([1, 2, 7, 30])


def throw(world, position, velocity=(0, 0, 0), *fields, **options):
    emitter = km.ParticleEmitter(rate=0, lifetime=1000, speed=0, **options)
    world.spawn(emitter, *fields)
    emitter.burst(len(np.atleast_2d(position)), position, velocity)
    return emitter


def run(world, seconds, steps):
    world.fixed_dt = seconds / steps
    world.step(steps)


def test_a_stream_lies_on_one_parabola_whenever_in_a_frame_each_was_born(world):
    emitter = km.ParticleEmitter(rate=377, shape="cone", radius=0, spread_degrees=0, direction=(3, 4, 0), speed=5)
    world.spawn(emitter)
    world.step(70)
    t = emitter.ages
    assert np.allclose(emitter.positions, np.stack([3 * t, 4 * t - G * t * t / 2, 0 * t], axis=1), atol=2e-5)


@settings(max_examples=20)
@given(st.tuples(*[st.sampled_from([0, 0, -G, 3])] * 3), vectors, step_counts)
def test_a_thrown_particle_falls_along_any_gravity(gravity, velocity, steps):
    world = km.World(gravity=gravity)
    emitter = throw(world, (1, 2, 3), velocity)
    run(world, 1, steps)
    assert np.allclose(emitter.positions[0], np.add((1, 2, 3), velocity) + np.divide(gravity, 2), atol=2e-5)


@settings(max_examples=20)
@given(vectors, vectors, st.floats(1e-3, 200), step_counts, st.sampled_from([None, -1000]))
def test_drag_is_exponential_at_any_step_size(velocity, wind, drag, steps, floor):
    world = km.World()
    emitter = throw(world, (0, 0, 0), velocity, drag=drag, wind=wind, gravity_scale=0.5, floor=floor)
    run(world, 1, steps)
    terminal = np.add(wind, (0, -G / 2 / drag, 0))
    assert np.allclose(emitter.velocities[0], terminal + (velocity - terminal) * math.exp(-drag), atol=2e-5)
    assert np.allclose(emitter.positions[0], terminal - (velocity - terminal) * math.expm1(-drag) / drag, atol=2e-5)


@settings(max_examples=20)
@given(st.floats(0.2, 1), st.integers(1, 4), step_counts)
def test_the_nth_rebound_reaches_e_to_the_2n_at_any_step_size(e, bounces, steps):
    world, fall = km.World(), math.sqrt(2 * 2 / G)
    emitter = throw(world, (0, 3, 0), (1, 0, 0), floor=1, restitution=e)
    apex = fall * (1 + sum(2 * e**k for k in range(1, bounces)) + e**bounces)
    run(world, apex, steps)
    assert emitter.positions[0] == pytest.approx((apex, 1 + 2 * e ** (2 * bounces), 0), abs=2e-5)
    assert emitter.velocities[0] == pytest.approx((1, 0, 0), abs=1e-4)


@settings(max_examples=20)
@given(st.floats(-30, 5), st.floats(0.1, 4), step_counts)
def test_a_bounce_through_drag_happens_at_the_exact_time(speed, drag, steps):
    def flight(height, speed, t):
        surplus = speed + G / drag
        return height - G / drag * t - surplus * math.expm1(-drag * t) / drag, surplus * math.exp(-drag * t) - G / drag

    world, impact = km.World(), brentq(lambda t: flight(1, speed, t)[0], 0, 10)
    emitter = throw(world, (0, 1, 0), (0, speed, 0), floor=0, restitution=0.8, drag=drag)
    run(world, impact + 0.1, steps)
    expected = flight(0, -0.8 * flight(1, speed, impact)[1], 0.1)
    assert (emitter.positions[0, 1], emitter.velocities[0, 1]) == pytest.approx(expected, abs=5e-5)


def test_a_dip_through_the_floor_and_back_within_one_step_still_bounces(world):
    """Pulled up at 2 m/s², it would come back to its height of 0.75 after 2 s. It meets the floor at 0.5 s."""
    emitter = throw(world, (0, 0.75, 0), (0, -2, 0), floor=0, restitution=1, gravity_scale=-2 / G)
    run(world, 2, 1)
    assert emitter.positions[0, 1] == pytest.approx(1.5 + 1.5**2)


@pytest.mark.parametrize("collider", [False, True])
@pytest.mark.parametrize("friction", [0, 0.2, 0.7])
def test_a_particle_slides_down_a_slope_as_coulomb_says(world, friction, collider):
    sin, cos = 0.5, math.sqrt(0.75)
    if collider:
        world.spawn(km.Transform((-sin, -cos, 0), km.axis_angle((0, 0, 1), -math.pi / 6)), km.Collider.box((9, 2, 9)))
    surface = {"collide": True} if collider else {"floor": 0, "floor_normal": (sin, cos, 0)}
    emitter = throw(world, (0, 0, 0), friction=friction, **surface)
    world.step(60)
    distance = max(G * (sin - friction * cos), 0) / 2
    assert emitter.positions[0] == pytest.approx((distance * cos, -distance * sin, 0), abs=1e-3)


def test_bouncing_ends_in_rest_and_nothing_gets_under_the_floor(world):
    emitter = km.ParticleEmitter(500, 0, 99, shape="sphere", radius=1, speed=(0, 9), floor=0.1, friction=0.5)
    world.spawn(emitter)
    emitter.burst(500)
    assert min(world.step() or emitter.positions[:, 1].min() for _ in range(300)) > 0.1 - 1e-7
    assert np.abs(emitter.positions[:, 1] - 0.1).max() < 1e-6
    assert np.abs(emitter.velocities).max() < 1e-3


def test_a_particle_can_die_on_impact(world):
    emitter = throw(world, [(0, 1, 0), (0, 9, 0)], floor=0, dies_on_impact=True)
    world.step(27)
    assert emitter.alive == 2
    world.step()
    assert emitter.positions[:, 1] == pytest.approx([9 - G * (28 / 60) ** 2 / 2])


TOPS = {
    "plane": lambda: (km.Transform((0, 1, 0)), km.Collider.plane()),
    "box": lambda: (km.Collider.box(2),),
    "sphere": lambda: (km.Collider.sphere(1),),
    "mesh": lambda: (km.Transform((0.1, 1, 0.3)), km.Collider.mesh(km.Mesh.plane(4))),
}


@pytest.mark.parametrize("steps", [5, 200])
@pytest.mark.parametrize("top", TOPS)
def test_colliders_give_e_squared_too_and_bear_resting_particles(world, top, steps):
    world.spawn(*TOPS[top]())
    emitter, ghost = (
        throw(world, (0, 3, 0), collide=True, restitution=0.6),
        throw(world, (0, 3, 0), collide=True, mask=2),
    )
    run(world, math.sqrt(4 / G) * 1.6, steps)
    assert emitter.positions[0] == pytest.approx((0, 1 + 2 * 0.36, 0), abs=1e-4)
    run(world, 4, 100)
    assert emitter.positions[0] == pytest.approx((0, 1, 0), abs=1e-4)
    assert ghost.positions[0, 1] < -10


def test_a_collider_that_swallows_a_particle_puts_it_out_by_the_nearest_way(space):
    emitter = throw(space, (0.3, 0.4, 0), collide=True)
    space.spawn(km.Collider.sphere(1))
    space.spawn(km.Collider.sphere(2, trigger=True))
    space.step()
    assert emitter.positions[0] == pytest.approx((0.6, 0.8, 0), abs=1e-4)


def test_fast_particles_stay_inside_thin_walls_and_keep_their_speed(space):
    space.spawn(km.Transform(rotation=km.axis_angle((1, 2, 3), 1)), km.Collider.mesh(km.Mesh.cube(2)))
    emitter = km.ParticleEmitter(300, 0, 9, speed=200, collide=True, restitution=1, floor=-0.5)
    space.spawn(emitter)
    emitter.burst(300)
    space.step(30)
    assert np.linalg.norm(emitter.positions, axis=1).max() < math.sqrt(3)
    assert emitter.positions[:, 1].min() >= -0.5
    assert np.allclose(np.linalg.norm(emitter.velocities, axis=1), 200, rtol=1e-5)


def test_an_orbit_around_an_attractor_closes_after_keplers_period(space):
    space.spawn(km.Transform((5, 0, 0)), km.Attractor(8, radius=1e-3))
    emitter = throw(space, (7, 0, 0), (0, 2, 0))
    run(space, math.pi, 150)
    assert emitter.positions[0] == pytest.approx((3, 0, 0), abs=3e-3)
    run(space, math.pi, 150)
    assert emitter.positions[0] == pytest.approx((7, 0, 0), abs=5e-3)


@settings(max_examples=20)
@given(st.floats(0.1, 5), st.sampled_from([0, 1, 2]), step_counts)
def test_a_vortex_keeps_particles_on_their_circles(r, falloff, steps):
    world = km.World(gravity=(0, 0, 0))
    emitter = throw(world, (r, 1, 0), (0, 0, 0), km.Vortex(3, radius=2, falloff=falloff), drag=1)
    run(world, 2, steps)
    angle = 2 * 3 * (1 + r * r / 4) ** (-falloff / 2)
    assert emitter.positions[0] == pytest.approx((r * math.cos(angle), 1, -r * math.sin(angle)), abs=3e-5)


def test_a_field_reaches_its_own_emitter_or_those_whose_mask_has_its_layer(space):
    drain = space.spawn(km.Vortex(0, falloff=0, inflow=1, layer=2))
    drained, masked = throw(space, (1, 0, 0)), throw(space, (1, 0, 0), mask=1)
    owner = throw(space, (1, 0, 0), (0, 0, 0), km.Vortex(math.pi, falloff=0))
    space.step(60)
    assert drained.positions[0] == pytest.approx((1 / math.e, 0, 0), abs=1e-5)
    assert masked.positions[0].tolist() == [1, 0, 0]
    assert owner.positions[0] == pytest.approx((-1 / math.e, 0, 0), abs=0.02)
    space.despawn(drain)
    space.step()
    assert np.abs(drained.velocities).max() < 1e-6


def test_turbulence_carries_particles_along_curl_noise(space):
    points = np.random.default_rng(0).uniform(-3, 3, (50, 3))
    emitter = throw(space, points, (0, 0, 0), km.Turbulence(0.5, size=2, drift=(0, 0, 0), seed=3))
    space.step()
    assert np.allclose(emitter.velocities, 0.5 * km.noise.curl(points / 2, seed=3), atol=1e-5)


def test_a_path_is_followed_in_the_emitters_space(space):
    emitter = km.ParticleEmitter(rate=47, speed=0, path=lambda age: (np.cos(3 * age), age, 0.5))
    space.spawn(km.Transform((10, 0, 0), scale=2), emitter)
    emitter.burst(1)
    space.step(100)
    t = emitter.ages
    assert np.allclose(emitter.positions, np.stack([10 + 2 * np.cos(3 * t), 2 * t, 1 + 0 * t], axis=1), atol=5e-5)
