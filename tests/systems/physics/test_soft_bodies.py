import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.spatial import cKDTree

import kinema as km
from tests.support import CUBE_CORNERS, G, ball, front_camera, position, terrain

SOLVERS = ["xpbd", "springs"]
UPRIGHT = km.axis_angle((1, 0, 0), math.pi / 2)


def spawned(world, body, *pose):
    world.spawn(km.Transform(*pose), body)
    return body


def test_a_grid_starts_flat_and_centred_row_by_row(world):
    cloth = spawned(world, km.Cloth.grid(3, 2, (2, 4)), (10, 1, 0))
    assert cloth.positions.tolist() == [[x, 1, z] for z in (-2, 2) for x in (9, 10, 11)]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_free_cloth_falls_towards_g_over_its_drag(world, solver):
    cloth = spawned(world, km.Cloth.grid(6, 6, drag=2, solver=solver))
    world.step(60)
    speed = G / 2 * (1 - math.exp(-2))
    assert cloth.velocities[:, 1] == approx(-speed, rel=1e-3)
    assert cloth.positions[:, 1] == approx((speed - G) / 2, rel=3e-3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_hanging_rope_stretches_by_hookes_law(world, solver):
    rope = spawned(world, km.Rope.between((0, 0, 0), (0, -1, 0), 10, mass=1.1, stiffness=200, bend=False, drag=8))
    rope.solver, rope.substeps = solver, 60
    world.step(240)
    assert -np.diff(rope.positions[:, 1]) == approx(0.1 + np.arange(10, 0, -1) * 0.1 * G / 200, abs=2e-4)


def test_a_slack_rope_hangs_in_a_catenary(world):
    rope = spawned(world, km.Rope.between((-1.5, 0, 0), (1.5, 0, 0), 40, pinned=(), bend=False, drag=4))
    rope.pin(0, at=(-1, 0, 0))
    rope.pin(40, at=(1, 0, 0))
    world.step(400)
    a, (x, y, _) = brentq(lambda a: 2 * a * math.sinh(1 / a) - 3, 0.1, 5), rope.positions.T
    assert y == approx(a * (np.cosh(x / a) - math.cosh(1 / a)), abs=0.015)


def test_each_kind_of_spring_can_be_switched_off(space):
    folded, sheared, stretched = (spawned(space, km.Cloth.grid(5, 5)) for _ in range(3))
    flat = folded.positions
    folded.positions = np.where(flat[:, :1] > 0, flat[:, [1, 0, 2]], flat)
    sheared.positions = flat + flat[:, 2:] * (math.sin(0.5), 0, math.cos(0.5) - 1)
    stretched.positions, stretched.shear, stretched.bend = flat * 1.1, False, False
    start = space.snapshot()
    for cloth, kind in ((folded, "bend"), (sheared, "shear"), (stretched, "structural")):
        moved = []
        for on in (True, False):
            space.restore(start)
            before = cloth.positions
            setattr(cloth, kind, on)
            space.step(10)
            moved.append(np.abs(cloth.positions - before).max())
        assert moved[0] > 0.01 > 1e-4 > moved[1]


def test_pins_hold_follow_an_entity_and_come_loose_when_it_goes(world):
    cloth, hand = spawned(world, km.Cloth.grid(8, 8, pinned=[0])), world.spawn(km.Transform((0.5, 0, -0.5)))
    cloth.pin(7, hand)
    world.get(hand, km.Transform).position = (0.2, 0.1, -0.4)
    world.step(60)
    assert cloth.positions[[0, 7]] == approx(np.array([(-0.5, 0, -0.5), (0.2, 0.1, -0.4)]), abs=1e-4)
    world.despawn(hand)
    world.step(60)
    assert cloth.pinned == [0]
    assert cloth.positions[7, 1] < -0.2


def test_wind_presses_along_the_normal_with_the_square_of_its_speed(space):
    across, edge_on = (
        spawned(space, km.Cloth.grid(6, 6, mass=500, drag=0, wind=wind)) for wind in ((4, 3, 0), (5, 0, 0))
    )
    space.step()
    assert across.velocities.mean(axis=0) * 500 * 60 == approx((0, 0.5 * 1.2 * 9, 0), abs=0.02)
    assert np.abs(edge_on.velocities).max() < 1e-5


@pytest.mark.parametrize(
    ("collider", "top"),
    [
        (km.Collider.plane(), 0),
        (km.Collider.sphere(0.4), 0.4),
        (km.Collider.box(0.6), 0.3),
        (km.Collider.capsule(0.3, 0.9), 0.45),
        (km.Collider.convex(CUBE_CORNERS * 0.6), 0.3),
        (km.Collider.mesh(terrain(cells=4, size=3)), 0),
    ],
)
@pytest.mark.parametrize("solver", SOLVERS)
def test_cloth_comes_to_rest_on_every_collider(world, collider, top, solver):
    world.spawn(collider)
    cloth = spawned(world, km.Cloth.grid(15, 15, 1.2, drag=2, solver=solver, stiffness=200, friction=2), (0, 1.2, 0))
    world.step(150)
    assert cloth.positions[112, 1] == approx(top + cloth.thickness, abs=0.004)
    assert not any(world.overlap(km.Collider.sphere(0.002), point) for point in cloth.positions[::9])


@pytest.mark.parametrize("slope", [0.4, 0.6])
def test_cloth_holds_below_the_angle_of_friction_and_slides_above(world, slope):
    tilt = km.axis_angle((0, 0, 1), slope)
    world.spawn(km.Transform(rotation=tilt), km.Collider.plane())
    cloth = spawned(world, km.Cloth.grid(5, 5, drag=0), (0, 0.01 / math.cos(slope), 0), tilt)
    world.step(60)
    expected = max(G * (math.sin(slope) - 0.5 * math.cos(slope)), 0)
    assert np.linalg.norm(cloth.velocities, axis=1) == approx(expected, abs=0.02)


def test_a_moving_collider_carries_cloth_and_a_trigger_does_not(world):
    table = world.spawn(km.Collider.box((3, 0.2, 3)), km.RigidBody(kinematic=True, velocity=(0.5, 0, 0)))
    world.spawn(km.Transform((0, 0.3, 0)), km.Collider.box((3, 0.1, 3), trigger=True))
    cloth = spawned(world, km.Cloth.grid(5, 5, drag=0), (0, 0.5, 0))
    world.step(60)
    assert cloth.velocities == approx(np.tile((0.5, 0, 0), (25, 1)), abs=0.01)
    assert cloth.positions[:, 1] == approx(position(world, table)[1] + 0.11, abs=0.002)


@pytest.mark.parametrize("switched_on", [True, False])
def test_self_collision_keeps_the_folds_of_a_heap_apart(world, switched_on):
    world.spawn(km.Collider.plane())
    pose = (0, 1.1, 0), km.axis_angle((1, 0, 0), 1.5)
    cloth = spawned(world, km.Cloth.grid(6, 41, (0.25, 2), bend=False, self_collision=switched_on), *pose)
    world.step(120)
    closest = cKDTree(cloth.positions).query(cloth.positions, 2)[0][:, 1].min()
    assert (closest > 0.8 * 0.05) == switched_on


def test_jelly_keeps_its_momentum_in_space_and_its_shape_after_a_fall(world, space):
    wobbling = spawned(space, km.Jelly.box(resolution=5))
    wobbling.velocities = np.random.default_rng(0).normal(size=(125, 3))
    before, energy = space.momentum(), space.energy().total
    space.step(60)
    assert np.array(space.momentum()) == approx(np.array(before), abs=2e-3)
    assert space.energy().total < energy

    world.spawn(km.Collider.plane())
    jelly = spawned(world, km.Jelly.box(), (0, 3, 0))
    sides = np.ptp(jelly.positions, axis=0)
    heights = [world.step() or np.ptp(jelly.positions[:, 1]) for _ in range(400)]
    assert min(heights) < 0.85 * sides[1]
    assert np.ptp(jelly.positions, axis=0) == approx(sides, rel=0.06)


def test_a_ball_is_caught_by_a_pinned_cloth(world):
    edge = [k for k in range(400) if k % 20 in (0, 19) or k // 20 in (0, 19)]
    spawned(world, km.Cloth.grid(20, 20, 2, mass=1, pinned=edge))
    dropped = ball(world, (0, 1, 0), 0.3)
    world.step(180)
    assert 0 < position(world, dropped)[1] < 0.32


def test_jelly_and_a_ball_exchange_momentum(space):
    spawned(space, km.Jelly.box())
    struck = ball(space, (-1.2, 0, 0), 0.4, velocity=(2, 0, 0))
    space.step(90)
    assert space.momentum().linear.x == approx(2, abs=0.02)
    assert space.get(struck, km.RigidBody).velocity.x < 1.05


def test_an_unstable_cloth_warns_once_and_the_rest_runs_on(world):
    wild = spawned(world, km.Cloth.grid(8, 8, pinned=[0], solver="springs", substeps=1))
    sound = spawned(world, km.Cloth.grid(4, 4, drag=0))
    with pytest.warns(km.SimulationWarning, match=f"Cloth of entity {wild.entity}.*substeps") as caught:
        world.step(60)
    assert len(caught) == 1
    assert np.isfinite(wild.positions).all()
    assert sound.velocities[:, 1] == approx(-G, rel=1e-3)


def test_soft_bodies_rewind_exactly(world):
    ball(world, (0, 0, 0), kinematic=True, velocity=(0.3, 0, 0))
    spawned(world, km.Cloth.grid(12, 12, 2, self_collision=True, wind=(1, 0, 2)), (0, 0.7, 0))
    spawned(world, km.Jelly.ball(0.3, 5), (0, 1.5, 0))
    world.step(25)
    snapshot, hashes = world.snapshot(), []
    for _ in range(2):
        world.step(30)
        hashes.append(world.state_hash())
        world.restore(snapshot)
    assert hashes[0] == hashes[1] != world.state_hash()


def test_cloth_is_drawn_from_both_sides_with_fresh_normals(space):
    front_camera(space)
    cloth = spawned(space, km.Cloth.grid(4, 4))
    assert km.draw_list(space).calls[0].geometry.normals == approx(np.tile((0, 1, 0), (16, 1)))
    cloth.positions = cloth.positions[:, [0, 2, 1]]
    (call,) = km.draw_list(space).calls
    assert call.style.double_sided
    assert call.geometry.normals == approx(np.tile((0, 0, -1), (16, 1)))


def test_the_mouse_drags_cloth_and_lets_go(space):
    front_camera(space, height=7.2)
    cloth = spawned(space, km.Cloth.grid(9, 9, drag=3), (0, 0, 0), UPRIGHT)
    space.add_system(km.drag_bodies, "fixed")
    space.input.press("mouse_left")
    space.step()
    space.input.move_mouse(840, 260)
    space.step(120)
    assert cloth.positions[40] == approx((2, 1, 0), abs=0.02)
    space.input.release("mouse_left")
    space.input.move_mouse(100, 100)
    space.step(30)
    assert cloth.positions[40] == approx((2, 1, 0), abs=0.05)


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: km.Cloth.grid(1, 5), "columns"),
        (lambda: km.Cloth.grid(10**5, 10**5), "columns × rows"),
        (lambda: km.Cloth.grid(3, 3, mass=-1), "mass"),
        (lambda: km.Cloth.grid(3, 3, pinned=[9]), "pinned"),
        (lambda: km.Cloth.grid(3, 3, solver="pbd"), "xpbd"),
        (lambda: km.Rope.between((0, 0, 0), (0, 0, 0)), "end"),
        (lambda: km.Jelly.box(resolution=99), "resolution"),
    ],
)
def test_bad_values_are_named(make, field):
    with pytest.raises(ValueError, match=field):
        make()


def test_each_family_of_springs_spans_its_own_distance():
    cloth = km.Cloth.grid(5, 4, size=(4, 3), shear=False)
    for family, count, span in (("structural", 31, 1), ("shear", 24, 2**0.5), ("bend", 22, 2)):
        a, b = cloth.positions[cloth.springs(family).T]
        assert np.linalg.norm(b - a, axis=1) == pytest.approx([span] * count)
    with pytest.raises(ValueError, match="bend"):
        cloth.springs("bent")
