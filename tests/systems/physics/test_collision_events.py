import math
from itertools import combinations_with_replacement

import numpy as np
import pytest

import kinema as km
from tests.support import G, ball, position, terrain

KINDS = (km.CollisionBegan, km.CollisionEnded, km.TriggerEntered, km.TriggerExited)


@pytest.fixture
def log(world):
    events = []
    world.add_system(lambda world, dt: events.extend(event for kind in KINDS for event in world.events(kind)))
    return events


@pytest.mark.parametrize("height", [1, 1.02, 1.04, 1.06, 1.08])
@pytest.mark.parametrize("restitution", [0, 0.5])
def test_a_landing_reports_its_point_normal_and_impulse(world, log, height, restitution):
    floor = world.spawn(km.Collider.plane())
    dropped = ball(world, (3, height + 0.5, 4), restitution=restitution, mass=2)
    world.step(40)
    hit = log[0]
    assert [type(event) for event in log] == [km.CollisionBegan, km.CollisionEnded][: 1 + (restitution > 0)]
    assert (hit.other(dropped), hit.other(floor), hit.other(99)) == (floor, dropped, None)
    assert np.allclose(hit.point, (3, 0, 4), atol=0.002)
    assert np.allclose(hit.normal, (0, 1 if hit.b == dropped else -1, 0))
    assert hit.impulse == pytest.approx(2 * (1 + restitution) * math.sqrt(2 * G * height), rel=0.05)


@pytest.mark.parametrize("collider", [km.Collider.box((8, 1e-6, 8)), km.Collider.mesh(terrain(size=8))])
def test_a_ball_rolling_over_and_off_a_floor_is_one_collision(world, log, collider):
    world.spawn(collider)
    ball(world, (-3, 0.5, 0.1), velocity=(4, 0, 0), angular_velocity=(0, 0, -8))
    world.step(100)
    assert [type(event) for event in log] == [km.CollisionBegan]
    world.step(60)
    assert [type(event) for event in log] == [km.CollisionBegan, km.CollisionEnded]


@pytest.mark.parametrize("collider", [km.Collider.plane(), km.Collider.mesh(terrain())])
@pytest.mark.parametrize("victim", [0, 1])
def test_sleep_ends_nothing_but_despawning_does(world, log, collider, victim):
    pair = [world.spawn(collider), ball(world, (0, 0.5, 0))]
    world.step(120)
    world.despawn(pair[victim])
    world.step(2)
    assert [(type(event), {event.a, event.b}) for event in log] == [(kind, set(pair)) for kind in KINDS[:2]]


@pytest.mark.parametrize("speed", [3, 300])
@pytest.mark.parametrize("kinematic", [False, True])
def test_a_trigger_reports_what_passes_and_stops_nothing(world, log, speed, kinematic):
    world.gravity = (0, 0, 0)
    gate = world.spawn(km.Collider.box((0.1, 2, 2), trigger=True))
    through, _ = (ball(world, (-1.51, y, 0), 0.2, velocity=(speed, 0, 0), kinematic=kinematic) for y in (0, 1.205))
    world.step(60)
    assert log == [km.TriggerEntered(gate, through), km.TriggerExited(gate, through)]
    assert position(world, through)[0] == pytest.approx(speed - 1.51)


def test_layers_and_masks_choose_what_collides(world):
    world.spawn(km.Collider.plane(layer=0b01))
    world.spawn(km.Transform((0, 1, 0)), km.Collider.plane(layer=0b10, mask=0b100))
    settings = ({"layer": 0b100}, {"layer": 0b001}, {"layer": 0b100, "mask": 0b01})
    balls = [
        world.spawn(km.Transform((2 * k, 2, 0)), km.RigidBody(), km.Collider.sphere(**s))
        for k, s in enumerate(settings)
    ]
    world.step(90)
    assert [position(world, b)[1] for b in balls] == pytest.approx([1.5, 0.5, 0.5], abs=0.001)
    assert world.raycast((9, 5, 0), (0, -1, 0), mask=0b01).distance == pytest.approx(5)


@pytest.mark.parametrize("trigger", [False, True])
@pytest.mark.parametrize("kinds", list(combinations_with_replacement(("static", "kinematic", "dynamic"), 2)))
def test_which_pairs_report_and_whose_body_a_collider_is(space, kinds, trigger):
    roots = [space.spawn(*[km.RigidBody(kinematic=kind == "kinematic")] * (kind != "static")) for kind in kinds]
    parts = [space.spawn(km.Collider.sphere(trigger=trigger and root == roots[0]), parent=root) for root in roots]
    space.get(roots[1], km.Transform).position = (0.9, 0, 0)
    space.step()
    named = [{event.a, event.b} for event in space.events(km.CollisionBegan)]
    named += [{event.trigger, event.other} for event in space.events(km.TriggerEntered)]
    assert named == [set(parts)] * (kinds[1] != "static" if trigger else kinds[1] == "dynamic")
    assert space.body_of(parts[1]) == (None if kinds[1] == "static" else roots[1])


def test_arguments_that_would_be_misread_or_do_nothing_are_refused():
    for call in (lambda: km.Collider.box(4, 0.5, 1), lambda: km.Collider.plane(20)):
        with pytest.raises(TypeError, match="positional"):
            call()
    with pytest.raises(ValueError, match="motor_speed needs a motor_force"):
        km.Joint.hinge(1, motor_speed=2)
