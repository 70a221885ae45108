import itertools
import math

import numpy as np
import pytest
from scipy.special import ellipk

import kinema as km
from tests.support import G, ball, box, position, spin, upness, velocity

Z = (0, 0, 1)


@pytest.mark.parametrize("amplitude", [0.1, 1.5])
@pytest.mark.parametrize("kind", ["hinge", "ball", "distance"])
def test_a_pendulum_has_its_period_and_keeps_swinging(world, kind, amplitude):
    bob = ball(world, (2 * math.sin(amplitude), -2 * math.cos(amplitude), 0), 0.5)
    joints = {
        "hinge": km.Joint.hinge(bob, anchor=(0, 0, 0), axis=Z),
        "ball": km.Joint.ball(bob, anchor=(0, 0, 0)),
        "distance": km.Joint.distance(bob, anchor_b=(0, 0, 0)),
    }
    world.spawn(joints[kind])
    xs = np.array([world.step() or position(world, bob)[0] for _ in range(1200)])
    before = np.flatnonzero((xs[:-1] > 0) & (xs[1:] <= 0))
    crossings = (before + xs[before] / (xs[before] - xs[before + 1])) / 60
    length = 2 + (0 if kind == "distance" else 0.4 * 0.25 / 2)
    period = 4 * math.sqrt(length / G) * ellipk(math.sin(amplitude / 2) ** 2)
    assert np.diff(crossings).mean() == pytest.approx(period, rel=0.005)
    assert math.asin(min(xs[-220:].max() / 2, 1)) == pytest.approx(amplitude, rel=0.03)


def test_a_hinge_stops_at_its_limits_and_holds_its_axis(world):
    door = box(world, (1, 0, 0), (2, 0.1, 1), angular_velocity=(3, 3, 0))
    world.spawn(hinge := km.Joint.hinge(door, anchor=(0, 0, 0), axis=Z, limits=(-0.5, 0.2)))
    for _ in range(120):
        world.step()
        assert hinge.position > -0.51
    assert position(world, door) == pytest.approx((math.cos(0.5), -math.sin(0.5), 0), abs=0.003)
    world.gravity = (0, G, 0)
    world.step(120)
    assert hinge.position == pytest.approx(0.2, abs=0.003)


def test_a_motor_accelerates_at_its_torque_and_then_holds_its_speed(space):
    wheel = ball(space, (1, 0, 0), 0.5, mass=10)
    space.spawn(hinge := km.Joint.hinge(wheel, anchor=(0, 0, 0), motor_speed=4, motor_force=22))
    space.step(60)
    assert spin(space, wheel)[1] == pytest.approx(22 / (10 + 1), rel=0.01)
    space.step(180)
    assert spin(space, wheel)[1] == pytest.approx(4, rel=0.002)
    assert hinge.position == pytest.approx(4 + 8, rel=0.01)


def test_a_slider_runs_down_its_rail_to_its_limit(world):
    cart = box(world, (0, 0, 0), rotation=(1, 2, 3, 4), angular_velocity=(1, 1, 1))
    world.spawn(slider := km.Joint.slider(cart, axis=(0.8, -0.6, 0), limits=(-1, 5)))
    world.step(60)
    assert position(world, cart) == pytest.approx(np.array((0.8, -0.6, 0)) * 0.6 * G / 2, rel=0.01, abs=0.001)
    assert spin(world, cart) == pytest.approx((0, 0, 0), abs=0.001)
    world.step(90)
    assert slider.position == pytest.approx(5, abs=0.002)


def test_welded_bodies_move_as_one_and_keep_their_momenta(space):
    pair = [ball(space, (-1, 0, 0), velocity=(0, 2, 0)), ball(space, (1, 0, 0))]
    space.spawn(km.Joint.fixed(*pair))
    space.step(300)
    assert velocity(space, pair[0]) + velocity(space, pair[1]) == pytest.approx((0, 2, 0), abs=1e-3)
    assert np.linalg.norm(position(space, pair[0]) - position(space, pair[1])) == pytest.approx(2, abs=1e-3)
    assert [spin(space, b)[2] for b in pair] == pytest.approx([-2 / 2.2] * 2, rel=0.01)


def test_a_rope_is_slack_until_it_is_taut(world):
    weight = ball(world, (0, -1, 0))
    world.spawn(km.Joint.distance(weight, anchor_b=(0, 0, 0), limits=(0, 3)))
    world.step(30)
    assert position(world, weight)[1] == pytest.approx(-1 - G / 8, abs=0.01)
    world.step(90)
    assert position(world, weight)[1] == pytest.approx(-3, abs=0.002)


def test_a_chain_holds_a_heavy_ball_through_its_swing(world):
    links = [box(world, (0.25 + 0.5 * k, 0, 0), (0.5, 0.1, 0.1)) for k in range(12)] + [
        ball(world, (6.5, 0, 0), mass=60)
    ]
    for k, (inner, outer) in enumerate(itertools.pairwise([None, *links])):
        world.spawn(km.Joint.ball(outer, inner, (0.5 * k, 0, 0)))
    reach = [world.step() or np.linalg.norm(position(world, links[-1])) for _ in range(300)]
    assert max(reach) < 6.5 * 1.01


@pytest.mark.parametrize("collide", [False, True])
def test_jointed_bodies_collide_only_if_asked(space, collide):
    pair = [box(space, (0, 0, 0)), box(space, (0.5, 0, 0))]
    joint = space.spawn(km.Joint.slider(*pair, collide=collide))
    space.step(60)
    apart = position(space, pair[1])[0] - position(space, pair[0])[0]
    assert apart > 0.99 if collide else apart == pytest.approx(0.5)
    space.despawn(joint)
    space.step(60)
    assert position(space, pair[1])[0] - position(space, pair[0])[0] > 0.99


@pytest.mark.parametrize(
    "change",
    [
        lambda w, joint, anchor: w.despawn(joint),
        lambda w, joint, anchor: w.despawn(anchor),
        lambda w, joint, anchor: setattr(w.get(anchor, km.Transform), "position", (0, 0, 0)),
        lambda w, joint, anchor: setattr(w.get(joint, km.Joint), "low", -3),
    ],
)
def test_a_hanging_body_wakes_when_its_joint_changes(world, change):
    anchor, weight = world.spawn(km.Transform((0, 1, 0))), box(world, (0, 0, 0))
    joint = world.spawn(km.Joint.slider(weight, anchor, (0, 1, 0), limits=(0, 0)))
    world.step(90)
    assert world.get(weight, km.RigidBody).sleeping
    change(world, joint, anchor)
    world.step(40)
    assert position(world, weight)[1] < -0.9
    assert upness(world, weight) == pytest.approx(1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda w, a: km.Joint.ball(a, a), "both"),
        (lambda w, a: w.spawn(km.Joint.ball(a, 99)), "Joint.b"),
        (lambda w, a: km.Joint.hinge(a, axis=(0, 0, 0)), "axis"),
        (lambda w, a: km.Joint.hinge(a, limits=(1, -1)), "limits"),
        (lambda w, a: km.Joint.distance(a), "anchor_b"),
        (lambda w, a: km.Joint.slider(a, motor_force=-1), "motor_force"),
        (lambda w, a: w.spawn(km.Joint()), "Joint.ball"),
    ],
)
def test_a_joint_that_cannot_work_is_refused(world, make, message):
    with pytest.raises(ValueError, match=message):
        make(world, box(world, (0, 0, 0)))
