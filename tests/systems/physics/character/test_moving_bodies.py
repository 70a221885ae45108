"""Characters among things that move, and as part of a world."""

import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from kinema.components.transform import WorldMatrices
from kinema.systems.render.pictures import run_render_stage
from tests.systems.physics.character.levels import RADIUS, SKIN, STANDING, Character, G, block, floor


@pytest.mark.parametrize("velocity", [(3, 0, 1), (0, 4, 0), (1, -6, 0), (0, 40, 0)])
@pytest.mark.parametrize("kind", ["box", "mesh"])
def test_it_rides_a_moving_platform(world, velocity, kind):
    platform = block(world, (0, -0.1, 0), (3, 0.2, 3), km.RigidBody(kinematic=True), kind=kind)
    hero = Character(world)
    world.get(platform, km.RigidBody).velocity = velocity
    path, grounded = hero.go(60)
    assert grounded.all()
    assert path == approx(np.outer(np.arange(1, 61) / 60, velocity), abs=1e-4)


def test_it_goes_round_and_turns_with_a_turntable(world):
    platform = block(world, (0, -0.1, 0), (6, 0.2, 6), km.RigidBody(kinematic=True))
    hero = Character(world, (2, 0, 0))
    world.get(platform, km.RigidBody).angular_velocity = (0, 2, 0)
    angles = 2 * np.arange(1, 301) / 60
    assert hero.go(300)[0] == approx(2 * np.stack([np.cos(angles), 0 * angles, -np.sin(angles)], 1), abs=1e-6)
    assert tuple(hero.transform.forward) == approx((-math.sin(10), 0, -math.cos(10)), abs=1e-5)


def test_it_rides_a_collider_that_a_tween_moves(world):
    platform, hero = block(world, (0, -0.1, 0), (3, 0.2, 3)), Character(world)
    km.tween(world, platform, "position", (4, 1.9, 0))
    path, grounded = hero.go(70)
    assert grounded.all()
    assert path[-1] == approx((4, 2, 0), abs=1e-4)


def test_a_jump_on_a_platform_lands_on_the_same_spot(world):
    platform = block(world, (0, -0.1, 0), (1, 0.2, 1), km.RigidBody(kinematic=True))
    hero = Character(world)
    world.get(platform, km.RigidBody).velocity = (5, 0, 0)
    world.step(5)
    hero.controller.jump()
    path, grounded = hero.go(80)
    assert (grounded[20], grounded[-1]) == (False, True)
    assert path[-1, 0] == approx(world.get(platform, km.Transform).position.x, abs=1e-4)


def test_a_moving_wall_shoves_it_but_a_press_cannot_force_it_through_the_floor(world):
    block(world, (0, 0, 0), (40, 1e-3, 40), kind="mesh")
    wall = block(world, (-2, 1, 0), (1, 2, 4), km.RigidBody(kinematic=True, velocity=(3, 0, 0)))
    hero = Character(world, settle=60)
    assert hero.feet[0] == approx(1.5 + RADIUS + SKIN, abs=1e-4)
    world.despawn(wall)
    block(world, (2, 4, 0), (6, 2, 6), km.RigidBody(kinematic=True, velocity=(0, -2, 0)))
    assert hero.go(150)[0][:, 1].min() > -SKIN


@pytest.mark.parametrize(("mass", "moves"), [(2, True), (60, True), (100, False)])
def test_it_pushes_a_crate_whose_friction_is_less_than_its_force(world, mass, moves):
    floor(world)
    crate = world.get(block(world, (1.5, 0.5, 0), 1, km.RigidBody(mass)), km.Transform)
    hero = Character(world, settle=45, push_force=400)
    assert (0.5 * mass * G < 400) == moves
    path, _ = hero.go(180, (2, 0, 0))
    assert (path[-1, 0] - path[-31, 0]) * 2 == approx(2 * moves, abs=0.1)
    assert crate.position.x - path[-1, 0] == approx(0.5 + RADIUS + SKIN, abs=0.01)
    assert crate.up.y > 0.999


def test_a_crate_is_not_pushed_through_a_wall(world):
    floor(world), block(world, (3.05, 1, 0), (0.1, 2, 9))
    crate = block(world, (1.5, 0.5, 0), 1, km.RigidBody(10))
    path, _ = Character(world).go(180, (5, 0, 0))
    assert tuple(world.get(crate, km.Transform).position) == approx((2.5, 0.5, 0), abs=0.01)
    assert np.ptp(path[-30:], axis=0) == approx(0, abs=2e-3)


def test_it_presses_a_spring_down_by_its_weight(world):
    tray = block(world, (0, -0.1, 0), (2, 0.2, 2), km.RigidBody(20, gravity_scale=0))
    world.spawn(km.Joint.slider(tray, None, (0, 1, 0)))
    world.spawn(km.Spring(world.spawn(km.Transform((0, -5, 0))), tray, stiffness=2000, damping=160))
    hero = Character(world, mass=70)
    path, grounded = hero.go(240)
    assert grounded.all()
    assert path[-1, 1] == approx(-70 * G / 2000, rel=0.01)


def test_it_stands_still_on_a_light_crate_on_a_lift(world):
    lift = block(world, (0, -0.1, 0), (4, 0.2, 4), km.RigidBody(kinematic=True))
    block(world, (0, 0.5, 0), 1, km.RigidBody(1))
    hero = Character(world, (0.3, 1, 0), settle=30)
    world.get(lift, km.RigidBody).velocity = (0, 1, 0)
    path, grounded = hero.go(120)
    assert grounded.all()
    assert path[-1] == approx((0.3, 3, 0), abs=0.03)


def test_it_sets_off_triggers_and_passes_through_them_and_through_masked_layers(world):
    floor(world)
    gate = world.spawn(km.Transform((2, 1, 0)), km.Collider.box(1, trigger=True))
    world.spawn(km.Transform((4, 1, 0)), km.Collider.box(1, mask=2))
    hero, seen = Character(world, walk=(3, 0, 0)), []
    for _ in range(120):
        world.step()
        for kind in (km.TriggerEntered, km.TriggerExited):
            seen += [(kind, event.trigger, event.other, round(hero.feet[0])) for event in world.events(kind)]
    assert seen == [(km.TriggerEntered, gate, hero.entity, 1), (km.TriggerExited, gate, hero.entity, 3)]
    assert hero.feet[0] > 5


def test_characters_block_each_other_and_falling_bodies(world):
    floor(world)
    left, right = Character(world, (-2, 0, 0)), Character(world, (2, 0, 0))
    left.controller.walk, right.controller.walk = (9, 0, 0), (-9, 0, 0)
    world.step(60)
    assert right.feet - left.feet == approx((2 * RADIUS + SKIN, 0, 0), abs=1e-6)
    ball = world.spawn(km.Transform(left.feet + np.array((0, 3, 0))), km.RigidBody(), km.Collider.sphere(0.2))
    world.step(45)
    assert world.get(ball, km.Transform).position.y == approx(1.7 + SKIN + 0.2, abs=0.01)


def test_it_is_drawn_between_its_steps(world):
    floor(world)
    hero = Character(world, walk=(6, 0, 0), acceleration=1e6, settle=10)
    world.advance(0.25 / 60)
    run_render_stage(world, (64, 36), 1, 1 - world.step_fraction, None)
    drawn = world.cache(WorldMatrices).by_slot[world.slots.of[hero.entity], :, 3]
    assert drawn == approx(hero.feet + np.array((-0.075, STANDING, 0)), abs=1e-6)


def test_a_parent_changes_nothing_in_the_world(world):
    floor(world)
    hero = Character(world, acceleration=1e6)
    stage = world.spawn(km.Transform((3, 1, 2), km.axis_angle((0, 1, 0), 1)))
    world.set_parent(hero.entity, stage, keep_world=True)
    assert hero.go(60, (2, 0, 0))[0][-1] == approx((2, 0, 0), abs=1e-6)
    assert tuple(hero.transform.forward) == approx((1, 0, 0), abs=1e-5)


def test_a_teleport_leaves_its_speed_and_its_ground_behind(world):
    block(world, (0, -0.1, 0), (9, 0.2, 9), km.RigidBody(kinematic=True, velocity=(3, 0, 0)))
    hero = Character(world, settle=10, velocity=(0, 0, 4), acceleration=0, air_acceleration=0)
    hero.controller.teleport((50, STANDING, 0))
    assert hero.go(60)[0][-1] == approx((50, -G / 2, 0))


def test_unfit_parts_are_refused(world):
    for part, cause in ((km.Collider.box(), "capsule or a sphere"), (km.RigidBody(), "dynamic body")):
        with pytest.raises(ValueError, match=cause):
            world.spawn(km.CharacterController(), part)
    assert world.count(km.Transform) == 0
    with pytest.raises(ValueError, match="max_slope_degrees"):
        km.CharacterController(max_slope_degrees=90)
    hero = Character(world)
    world.remove(hero.entity, km.Collider)
    with pytest.raises(ValueError, match=f"entity {hero.entity} has a CharacterController"):
        world.step()


def junkyard(world, random):
    """Every kind of collider, at any angle, on rough ground."""
    world.spawn(km.Collider.mesh(km.Mesh.height_field(random.uniform(-0.5, 0.3, (16, 16)), 16)))
    world.spawn(km.Transform((0, -0.3, 0)), km.Collider.plane())
    for _ in range(6):
        for collider in (
            km.Collider.box(random.uniform(0.05, 2.5, 3)),
            km.Collider.sphere(random.uniform(0.1, 1)),
            km.Collider.capsule(0.3, random.uniform(1, 4)),
            km.Collider.convex(random.uniform(-1, 1, (9, 3))),
            km.Collider.mesh(km.Mesh.cone(1, 1.5)),
        ):
            world.spawn(km.Transform(random.uniform((-5, 0, -5), (5, 2.2, 5)), random.normal(size=4)), collider)


@pytest.mark.parametrize("seed", range(4))
def test_it_never_ends_a_step_inside_a_collider(world, seed):
    random = np.random.default_rng(seed)
    junkyard(world, random)
    hero, brushed = Character(world, (0, 5, 0), acceleration=200, air_acceleration=200), set()
    for _ in range(25):
        goal = random.choice(world.table(km.Transform).position[2:-1])
        hero.controller.walk = (goal - hero.feet) * random.choice((0.5, 2, 8))
        if random.random() < 0.4:
            hero.controller.jump()
        for _ in range(12):
            world.step()
            # The rigid bodies' own narrow phase is the judge. It shares no geometry with the controller's.
            assert world.overlap(km.Collider.capsule(RADIUS, 1.7), hero.transform, ignore=hero.entity) == []
        brushed.update(world.overlap(km.Collider.capsule(RADIUS + 0.02, 1.74), hero.transform, ignore=hero.entity))
    assert len(brushed) > 2


def test_a_restored_world_walks_the_same_way(world):
    junkyard(world, np.random.default_rng(1))
    block(world, (0, 4, 0), (3, 0.2, 3), km.RigidBody(kinematic=True, angular_velocity=(0, 1, 0)))
    hero = Character(world, (1, 4.1, 0), settle=10, walk=(1, 0, 0))
    world.spawn(km.FollowCamera(hero.entity))
    hero.controller.jump()
    snapshot, hashes = world.snapshot(), set()
    for _ in range(2):
        world.restore(snapshot)
        world.step(120)
        hashes.add(world.state_hash())
    assert len(hashes) == 1
    assert hero.feet[1] < 4
