import math

import numpy as np
import pytest
from hypothesis import example, given, settings

import kinema as km
from tests.support import CUBE_CORNERS, G, ball, box, position, seeds, spin, terrain, upness, velocity

LYING = km.axis_angle((0, 0, 1), math.pi / 2)

# Each is 1 m tall as it is placed.
SHAPES = {
    "sphere": (lambda **k: km.Collider.sphere(0.5, **k), (0, 0, 0, 1)),
    "capsule": (lambda **k: km.Collider.capsule(0.5, 2, **k), LYING),
    "box": (lambda **k: km.Collider.box(1, **k), (0, 0, 0, 1)),
    "convex": (lambda **k: km.Collider.convex(CUBE_CORNERS, **k), (0, 0, 0, 1)),
}
GROUNDS = {
    "plane": lambda **k: (km.Transform(), km.Collider.plane(**k)),
    "box": lambda **k: (km.Transform((0, -0.5, 0)), km.Collider.box((60, 1, 60), **k)),
    "convex": lambda **k: (km.Transform((0, -0.5, 0), scale=(60, 1, 60)), km.Collider.convex(CUBE_CORNERS, **k)),
    "mesh": lambda **k: (km.Transform(), km.Collider.mesh(terrain(cells=60, size=42), **k)),
}


def body(world, kind, at, surface=None, rotation=None, **fields):
    make, resting = SHAPES[kind]
    return world.spawn(
        km.Transform(at, resting if rotation is None else rotation), km.RigidBody(**fields), make(**surface or {})
    )


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("kind", SHAPES)
def test_every_shape_comes_to_rest_on_every_ground(world, kind, ground):
    world.spawn(*GROUNDS[ground]())
    dropped = body(world, kind, (0.13, 2, 0.29))
    world.step(150)
    assert position(world, dropped) == pytest.approx((0.13, 0.5, 0.29), abs=0.01)
    assert position(world, dropped)[1] == pytest.approx(0.5, abs=0.001)
    assert world.get(dropped, km.RigidBody).sleeping


@pytest.mark.parametrize("upper", SHAPES)
@pytest.mark.parametrize("lower", SHAPES)
def test_every_pair_meets_head_on_at_its_surfaces_and_swaps_velocities(space, upper, lower):
    a = body(space, upper, (0, 2.01, 0), {"restitution": 1}, velocity=(0, -2, 0))
    b = body(space, lower, (0, 0, 0))
    space.step(60)
    assert np.allclose([velocity(space, a), velocity(space, b)], [(0, 0, 0), (0, -2, 0)], atol=0.01)
    assert position(space, a)[1] == pytest.approx(1, abs=0.005)


@given(seeds)
def test_tumbling_shapes_conserve_momentum_and_do_not_pass_through_each_other(seed):
    random, world = np.random.default_rng(seed), km.World(gravity=(0, 0, 0))
    masses, bodies = random.uniform(0.5, 4, 2), []
    for side, mass in zip((-1, 1), masses, strict=True):
        at, turning = (1.3 * side, *random.uniform(-0.1, 0.1, 2)), random.normal(size=3)
        kind, surface = random.choice(list(SHAPES)), {"restitution": random.choice([0, 0.7])}
        moving = {"velocity": (-3 * side, 0, 0), "angular_velocity": turning, "mass": mass}
        bodies.append(body(world, kind, at, surface, random.normal(size=4), **moving))

    def totals():
        v, w = (np.array([read(world, b) for b in bodies]) for read in (velocity, spin))
        turning = sum(w[k] @ np.array(world.get(bodies[k], km.RigidBody).inertia) @ w[k] for k in range(2))
        return masses @ v, (masses @ (v * v).sum(axis=1) + turning) / 2

    momentum, energy = totals()
    for _ in range(60):
        world.step()
        assert np.linalg.norm(position(world, bodies[0]) - position(world, bodies[1])) > 0.98
    assert totals()[0] == pytest.approx(momentum, abs=1e-3)
    assert totals()[1] < energy


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("kind", ["box", "convex"])
@pytest.mark.parametrize("angle", [math.atan(0.4) - 0.02, math.atan(0.4) + 0.05, 0.7])
def test_a_box_holds_on_a_slope_or_slides_at_the_textbook_rate(kind, ground, angle):
    world = km.World(gravity=(G * math.sin(angle) * 0.8, -G * math.cos(angle), G * math.sin(angle) * 0.6))
    world.spawn(*GROUNDS[ground](friction=0.4))
    slid = body(world, kind, (0, 0.5, 0), {"friction": 0.4}, can_sleep=False)
    world.step(120)
    expected = 2 * G * max(math.sin(angle) - 0.4 * math.cos(angle), 0)
    assert velocity(world, slid) == pytest.approx((0.8 * expected, 0, 0.6 * expected), rel=0.02, abs=0.002)
    assert expected or np.linalg.norm(position(world, slid) - (0, 0.5, 0)) < 0.003


def test_friction_stops_a_spinning_box(world):
    world.spawn(km.Collider.plane())
    spun = box(world, (0, 0.5, 0), angular_velocity=(0, 10, 0))
    world.step(15)
    # Its four corners lie √½ from the axis, and its inertia is m / 6.
    assert spin(world, spun)[1] == pytest.approx(10 - 0.25 * 0.5 * G * 0.5**0.5 * 6, rel=0.03)
    world.step(30)
    assert abs(spin(world, spun)[1]) < 1e-3


@pytest.mark.parametrize(("axis", "flips"), [(0, False), (1, True), (2, False)])
def test_a_box_flips_only_about_its_middle_axis_and_keeps_its_energy(space, axis, flips):
    spun = box(space, (0, 0, 0), (1, 2, 3), angular_velocity=np.eye(3)[axis] * 6 + 0.01)
    rigid, lowest = space.get(spun, km.RigidBody), 1
    momentum = np.array(rigid.inertia) @ spin(space, spun)
    energy = momentum @ spin(space, spun)
    for _ in range(600):
        space.step()
        lowest = min(lowest, space.get(spun, km.Transform).world_matrix[axis][axis])
    assert lowest < -0.99 if flips else lowest > 0.99
    assert np.array(rigid.inertia) @ spin(space, spun) == pytest.approx(momentum, abs=0.01 * np.linalg.norm(momentum))
    assert spin(space, spun) @ np.array(rigid.inertia) @ spin(space, spun) == pytest.approx(energy, rel=1e-4)


WALLS = {
    "box": lambda **k: km.Collider.box((0.02, 40, 40), **k),
    "convex": lambda **k: km.Collider.convex(CUBE_CORNERS * (0.02, 40, 40), **k),
    "mesh": lambda **k: km.Collider.mesh(km.Mesh.cube((0.02, 40, 40)), **k),
}


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("kind", SHAPES)
@pytest.mark.parametrize("start", [-0.1, -3.3, -5, -7.77])
def test_five_centimetres_at_200_metres_a_second_stop_at_a_thin_wall(space, wall, kind, start):
    space.spawn(WALLS[wall]())
    shot = body(space, kind, (start, 0.3, 0.2), velocity=(200, 0, 0))
    space.get(shot, km.Transform).scale = 0.05
    for _ in range(10):
        space.step()
        assert position(space, shot)[0] < -0.01
    assert velocity(space, shot)[0] < 1


@given(seeds)
@example(52)
@example(801100112)
def test_fast_bouncing_things_stay_in_a_thin_walled_room(seed):
    random, world = np.random.default_rng(seed), km.World()
    for wall in np.vstack([np.eye(3), -np.eye(3)]):
        world.spawn(km.Transform(wall), km.Collider.box(2.02 - 2 * np.abs(wall), restitution=random.choice([0, 1])))
    bodies = [
        body(world, random.choice(list(SHAPES)), at, None, random.normal(size=4), velocity=random.normal(0, 100, 3))
        for at in CUBE_CORNERS
    ]
    for entity in bodies:
        world.get(entity, km.Transform).scale = 0.1
    start = world.energy().total
    world.step(5)
    assert world.energy().total < 1.1 * start
    world.step(25)
    assert np.abs([position(world, b) for b in bodies]).max() < 1


def test_continuous_collision_can_be_switched_off(space):
    space.spawn(WALLS["box"]())
    shot = ball(space, (-5, 0, 0), 0.025, velocity=(200, 0, 0), continuous=False)
    space.step(3)
    assert position(space, shot)[0] == pytest.approx(5)


@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("kind", SHAPES)
def test_a_centimetre_body_does_not_fall_through_the_floor(world, kind, ground):
    world.spawn(*GROUNDS[ground]())
    tiny = body(world, kind, (0.1, 10, 0.2), rotation=(1, 2, 3, 4), mass=0.001)
    world.get(tiny, km.Transform).scale = 0.01
    world.step(240)
    assert 0.004 < position(world, tiny)[1] < 0.011


@pytest.mark.parametrize(
    "change",
    [
        lambda w, support: w.despawn(support),
        lambda w, support: w.remove(support, km.Collider),
        lambda w, support: setattr(w.get(support, km.Transform), "position", (0, 0.2, 0)),
        lambda w, support: setattr(w.get(support, km.Transform), "position", (90, 0.5, 0)),
        lambda w, support: setattr(w.get(support, km.Transform), "scale", 0.5),
        lambda w, support: setattr(w.get(support, km.Collider), "size", (1, 0.4, 1)),
        lambda w, support: setattr(w.get(support, km.Collider), "layer", 0),
        lambda w, support: setattr(w.get(support, km.Collider), "trigger", True),
        lambda w, support: w.set_parent(support, w.spawn(km.Transform((9, 0, 0)))),
    ],
)
@pytest.mark.parametrize("support_is_a_body", [False, True])
def test_a_sleeping_stack_wakes_when_its_support_changes(world, change, support_is_a_body):
    world.spawn(km.Transform((0, 0 if support_is_a_body else -5, 0)), km.Collider.plane())
    support = world.spawn(km.Transform((0, 0.5, 0)), km.Collider.box(1), *[km.RigidBody()] * support_is_a_body)
    top = [box(world, (0, y, 0)) for y in (1.5, 2.5)][-1]
    world.step(120)
    assert world.get(top, km.RigidBody).sleeping
    change(world, support)
    world.step(9)
    assert not world.get(top, km.RigidBody).sleeping
    assert position(world, top)[1] < 2.42


@pytest.mark.parametrize(
    "poke",
    [
        lambda w, b: b.apply_impulse((3, 0, 0)),
        lambda w, b: b.apply_force((300, 0, 0)),
        lambda w, b: setattr(w, "gravity", (20, -9, 0)),
        lambda w, b: ball(w, (-1.2, 0.5, 0), velocity=(8, 0, 0)),
        lambda w, b: box(w, (-1.1, 0.5, 0), velocity=(2, 0, 0), kinematic=True),
    ],
)
def test_a_sleeping_body_wakes_when_it_is_poked(world, poke):
    world.spawn(km.Collider.plane())
    sleeper = world.get(box(world, (0, 0.5, 0)), km.RigidBody)
    world.step(60)
    assert sleeper.sleeping
    poke(world, sleeper)
    world.step(20)
    assert position(world, sleeper.entity)[0] > 0.2


@pytest.mark.parametrize("kind", SHAPES)
@pytest.mark.parametrize("speed", [(0.3, 0, 0.1), (3, 0, 0), (2, 0, -2), (9, 0, 4)])
def test_the_inner_edges_of_a_flat_mesh_give_no_bump(world, kind, speed):
    world.spawn(*GROUNDS["mesh"](friction=0))
    slid = body(world, kind, (-8, 0.5, 0), velocity=speed)
    for _ in range(150):
        world.step()
        assert abs(position(world, slid)[1] - 0.5) < 0.001
    assert velocity(world, slid) == pytest.approx(speed, abs=0.01)


@settings(max_examples=8)
@given(seeds)
def test_shapes_stay_on_top_of_rough_terrain(seed):
    random, world = np.random.default_rng(seed), km.World()
    bowl = terrain(lambda x, z: 0.06 * (x * x + z * z) + random.uniform(0, 0.5, x.shape), 24, 24)
    ground = world.spawn(km.Transform((3, 0, 1), km.axis_angle((0, 1, 0), 1), (1, 0.8, -1)), km.Collider.mesh(bowl))
    bodies = [
        body(world, kind, (x, 6, z), None, random.normal(size=4))
        for x, kind in zip((-1, 2, 5, 8), SHAPES, strict=True)
        for z in (-2, 1, 4)
    ]
    world.step(300)
    for entity in bodies:
        hit = world.raycast(position(world, entity), (0, -1, 0), ignore=bodies)
        assert (hit.entity, hit.distance > 0.49) == (ground, True)


@pytest.mark.parametrize("kinds", [[kind] * 2 for kind in SHAPES] + [list(SHAPES), ["sphere"] * 20, ["box"] * 6])
@pytest.mark.parametrize("offset", [0, 0.2])
def test_bodies_spawned_inside_each_other_part_gently(space, kinds, offset):
    bodies = [body(space, kind, (offset * k / len(kinds), 0, 0)) for k, kind in enumerate(kinds)]
    for _ in range(360):
        space.step()
        assert max(np.linalg.norm(velocity(space, b)) for b in bodies) < 3
    points = np.array([position(space, b) for b in bodies])
    assert (np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(bodies))).min() > 0.99


@pytest.mark.parametrize("ratio", [10, 100, 1000])
def test_a_heavy_box_rests_on_a_light_one(world, ratio):
    world.spawn(km.Collider.plane())
    light, heavy = box(world, (0, 0.5, 0)), box(world, (0.05, 1.6, 0), mass=ratio)
    world.step(300)
    assert np.allclose([position(world, light), position(world, heavy)], [(0, 0.5, 0), (0.05, 1.5, 0)], atol=0.015)
    assert world.get(heavy, km.RigidBody).sleeping


def test_a_pyramid_stands_still(world):
    world.spawn(km.Collider.plane())
    top = [
        box(world, (1.05 * (k + row / 2), row + 0.5, 0), can_sleep=False) for row in range(20) for k in range(20 - row)
    ][-1]
    start = position(world, top)
    world.step(600)
    assert np.linalg.norm(position(world, top) - start) < 0.02
    assert np.linalg.norm(velocity(world, top)) < 0.005


def test_a_plank_rests_on_more_balls_than_the_solver_has_colours(world):
    world.spawn(km.Collider.plane())
    for x, z in np.indices((10, 10)).reshape(2, -1).T - 4.5:
        ball(world, (x / 4, 0.1, z / 4), 0.1)
    plank = box(world, (0, 0.3, 0), (3, 0.2, 3), mass=10)
    world.step(120)
    assert position(world, plank) == pytest.approx((0, 0.3, 0), abs=0.002)


def test_a_kinematic_platform_carries_its_load_and_ignores_it(world):
    platform = box(world, (0, -0.1, 0), (4, 0.2, 4), kinematic=True, velocity=(0.5, 0.25, 0))
    load = box(world, (0, 0.5, 0), mass=1000)
    world.step(180)
    assert position(world, platform) == pytest.approx((1.5, 0.65, 0))
    assert position(world, load) == pytest.approx((1.5, 1.25, 0), abs=0.03)


@pytest.mark.parametrize(("overhang", "tips"), [(0.13, False), (0.17, True)])
def test_a_compound_body_tips_once_its_centre_of_mass_is_past_its_foot(world, overhang, tips):
    world.spawn(km.Collider.plane())
    hammer = box(world, (0, 1, 0), (0.2, 2, 0.2))
    # The head has two thirds of the volume, so the limit is at 0.15.
    world.spawn(km.Transform((overhang, 1.2, 0)), km.Collider.box((1, 0.4, 0.4)), parent=hammer)
    world.step(300)
    assert upness(world, hammer) < 0.7 if tips else upness(world, hammer) > 0.999


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda w, b: b.apply_force(-1e6 * w.get(b.entity, km.Transform).position) if not b.frozen else None, "force"),
        (lambda w, b: w.table(km.RigidBody).velocity[0].fill(np.nan) if not b.frozen else None, "not finite"),
    ],
)
def test_an_unstable_body_warns_once_and_the_rest_runs_on(world, spoil, cause):
    bad = world.get(ball(world, (0, 0, 500)), km.RigidBody)
    world.spawn(km.Transform((900, -0.5, 0)), km.Collider.box(1))
    good = box(world, (900, 2, 0))
    world.add_system(lambda world, dt: spoil(world, bad), "fixed")
    with pytest.warns(km.SimulationWarning, match=f"entity {bad.entity} .*{cause}") as warnings:
        world.step(120)
    assert len(warnings) == 1
    assert position(world, good) == pytest.approx((900, 0.5, 0), abs=0.005)
    assert np.isfinite([position(world, bad.entity), velocity(world, bad.entity)]).all()


def test_a_pile_up_of_everything_replays_from_a_snapshot(world):
    world.spawn(*GROUNDS["mesh"]())
    bodies = [
        body(world, kind, (0.3 * (k % 3), 1 + 1.2 * k, 0), None, world.rng.normal(size=4))
        for k, kind in enumerate(list(SHAPES) * 6)
    ]
    world.spawn(km.Joint.ball(bodies[0], bodies[1]))
    world.step(90)
    snapshot, hashes = world.snapshot(), []
    for target in (world, world, km.World()):
        target.step(50)
        target.restore(snapshot)
        target.despawn(bodies[3])
        target.step(60)
        hashes.append(target.state_hash())
    assert len(set(hashes)) == 1


def test_a_system_may_spawn_between_the_stages_of_a_step(world):
    falling = ball(world, (0, 0, 0))
    world.add_system(lambda w, dt: ball(w, (w.frame * 2 + 2, 0, 0)), "fixed", after="narrow_phase")
    world.step(60)
    assert position(world, falling)[1] == pytest.approx(-G / 2)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("collider", [km.Collider.box(), km.Collider.sphere()])
def test_a_deep_tumbled_pile_falls_asleep(world, collider, seed):
    world.spawn(km.Collider.plane())
    for wall in ((1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1)):
        world.spawn(
            km.Transform(np.multiply(wall, 3.8)),
            km.Collider.box((7.6 - 6.6 * abs(wall[0]), 90, 7.6 - 6.6 * abs(wall[2]))),
        )
    random, pile = np.random.default_rng(seed), world.spawn_batch(192, km.RigidBody(), collider)
    pile[km.Transform].position = np.indices((4, 12, 4)).reshape(3, -1).T * (1.55, 1.8, 1.55) + (-2.3, 1, -2.3)
    pile[km.Transform].position += random.uniform(-0.1, 0.1, (192, 3))
    pile[km.Transform].rotation = random.normal(size=(192, 4))
    for _ in range(40):
        if not pile[km.RigidBody].sleeping.all():
            world.step(60)
    assert pile[km.RigidBody].sleeping.mean() > 0.95


@pytest.mark.parametrize(
    "change",
    [
        lambda w, e: w.table(km.Transform).position.__setitem__((1, 1), 3),
        lambda w, e: w.get(e, km.Transform).rotation.__setattr__("x", 0.3),
        lambda w, e: w.table(km.RigidBody).velocity.__setitem__((0, 0), 2),
        lambda w, e: w.table(km.Collider).size.__setitem__(1, 0.5),
        lambda w, e: w.spawn(km.Joint.distance(e, anchor_b=(0, 5, 0), length=3)),
    ],
)
def test_a_world_at_rest_notices_any_write(world, change):
    world.spawn(km.Collider.plane())
    sleeper = box(world, (0, 0.5, 0))
    world.step(120)
    assert world.get(sleeper, km.RigidBody).sleeping
    change(world, sleeper)
    world.step()
    assert not world.get(sleeper, km.RigidBody).sleeping
