import numpy as np
import pytest

import kinema as km
from tests.support import CUBE_CORNERS, spin, velocity


def body_of(world, collider, **transform):
    world.spawn(km.Transform(**transform), collider, body := km.RigidBody(mass=12))
    return body


@pytest.mark.parametrize(
    ("collider", "scale", "moments"),
    [
        (km.Collider.sphere(0.5), 2, (4.8, 4.8, 4.8)),
        (km.Collider.box((1, 2, 3)), 1, (13, 10, 5)),
        (km.Collider.box(1), (1, -2, 3), (13, 10, 5)),
        (km.Collider.convex(CUBE_CORNERS + 5), (1, 2, -3), (13, 10, 5)),
        (km.Collider.convex(np.vstack([np.eye(3), -np.eye(3)])), 1, (2.4, 2.4, 2.4)),
    ],
)
def test_inertia_matches_the_tables(world, collider, scale, moments):
    assert np.allclose(body_of(world, collider, scale=scale).inertia, np.diag(moments), atol=1e-5)


def test_a_capsules_inertia_matches_a_numerical_integral(world):
    points = (np.indices((80, 240, 80)).reshape(3, -1).T + 0.5) / 80 - (0.5, 1.5, 0.5)
    x, y, z = points[np.linalg.norm(points - np.outer(points[:, 1].clip(-1, 1), (0, 1, 0)), axis=1) < 0.5].T
    expected = 12 * np.array([(y * y + z * z).mean(), (x * x + z * z).mean(), (x * x + y * y).mean()])
    assert np.diag(body_of(world, km.Collider.capsule(0.5, 3)).inertia) == pytest.approx(expected, rel=0.005)


def test_two_half_boxes_weigh_like_the_whole(world):
    turn = km.axis_angle((1, 2, 3), 1)
    whole = body_of(world, km.Collider.box((4, 1, 2)), rotation=turn)
    root = world.spawn(km.Transform(rotation=turn), parts := km.RigidBody(mass=12))
    for x, length in ((0.5, 1), (2.5, 3)):
        world.spawn(km.Transform((x, 0, 0)), km.Collider.box((length, 1, 2)), parent=root)
    world.spawn(km.Transform((9, 9, 9)), km.Collider.sphere(trigger=True), parent=root)
    assert np.allclose(parts.inertia, whole.inertia, atol=1e-4)
    assert np.allclose(parts.center_of_mass, world.get(root, km.Transform).right * 2, atol=1e-6)


def test_an_impulse_at_a_point_gives_momentum_and_angular_momentum(space):
    body = body_of(space, km.Collider.box((1, 2, 3)), position=(5, 0, 0))
    body.apply_impulse((0, 0, 6), point=(5, 1, 0))
    assert np.allclose([velocity(space, body.entity), spin(space, body.entity)], [(0, 0, 0.5), (6 / 13, 0, 0)])
    body.apply_angular_impulse((0, 5, 5))
    assert np.allclose([velocity(space, body.entity), spin(space, body.entity)], [(0, 0, 0.5), (6 / 13, 0.5, 1)])


@pytest.mark.parametrize(("stage", "rate"), [("fixed", 60), ("update", 30), ("update", 240)])
def test_a_steady_force_gives_f_over_m_at_any_frame_rate(space, stage, rate):
    body = body_of(space, km.Collider.sphere(1))
    space.add_system(
        lambda world, dt: (body.apply_force((24, 0, 0)), body.apply_torque((0, 4.8, 0))), stage
    ).name = "push"
    for _ in range(rate):
        space.advance(1 / rate)
    space.systems.remove("push")
    space.step(30)
    assert np.allclose([body.velocity, body.angular_velocity], [(2, 0, 0), (0, 1, 0)], atol=1e-5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda w: km.Collider.convex([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)]), "one plane"),
        (lambda w: km.Collider.convex([(0, 0, 0)]), "number of points"),
        (lambda w: km.Collider.convex(CUBE_CORNERS * np.nan), "points"),
        (lambda w: km.Collider.capsule(1, 1), "height"),
        (lambda w: km.Collider.mesh("floor.obj"), "mesh"),
        (lambda w: km.Collider.mesh(km.Mesh([(0, 0, 0)] * 3, [0, 1, 2])), "area"),
        (lambda w: w.spawn(km.Collider(shape="convex")), "Collider.convex"),
        (lambda w: w.spawn(km.Collider.mesh(km.Mesh.cube()), km.RigidBody()), "dynamic"),
        (lambda w: w.add(w.spawn(km.Collider.plane()), km.RigidBody()), "dynamic"),
    ],
)
def test_a_collider_that_cannot_work_is_refused(world, make, message):
    with pytest.raises(ValueError, match=message):
        make(world)


def test_a_sliver_of_a_hull_has_six_faces_of_four_corners():
    from tests.support import CUBE_CORNERS

    assert [len(face) for face in km.Collider.convex(CUBE_CORNERS * (0.001, 40, 40)).solid.faces] == [4] * 6
