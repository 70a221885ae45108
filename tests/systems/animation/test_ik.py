import math

import numpy as np
import pytest
from pyglm import glm
from pytest import approx
from scipy.spatial.transform import Rotation

import kinema as km

METHODS = ["fabrik", "ccd", "dls", "pinv"]


def limb(world, bones, parent=None, start=(0, 0, 0), bone=(0, 1, 0)):
    joints = [world.spawn(km.Transform(start), parent=parent)]
    for _ in range(bones):
        joints.append(world.spawn(km.Transform(bone), parent=joints[-1]))
    return joints


def place(world, entity):
    return np.array(world.get(entity, km.Transform).world_affine()[1])


def rotations(world, joints):
    table = world.table(km.Transform)
    return table.rotation[np.searchsorted(table.entity, joints)]


def turns(world, joints):
    return Rotation.from_quat(rotations(world, joints))


@pytest.mark.parametrize("method", [*METHODS, "two_bone"])
def test_a_chain_under_a_turned_stretched_and_mirrored_parent_follows_an_entity(world, method):
    body = world.spawn(km.Transform((5, 1, 0), km.axis_angle((1, 2, 3), 1), (-2, 1.5, 3)))
    joints, ball = limb(world, 2, body, (0.2, 0, 0)), world.spawn(km.Transform(), parent=world.spawn())
    world.get(joints[0], km.Transform).scale = 1.5
    chain = world.add(joints[-1], km.IKChain(ball, method=method))
    for point in [(6, 3, 1), (3, 0, -1)]:
        world.get(ball, km.Transform).position = point
        world.step()
        assert place(world, joints[-1]) == approx(point, abs=2e-3)
        assert chain.error == approx(math.dist(place(world, joints[-1]), point))


@pytest.mark.parametrize("method", [*METHODS, "two_bone"])
@pytest.mark.parametrize("release", ["weight", "remove", "target", "despawn"])
def test_half_a_weight_does_not_creep_and_the_pose_comes_back(world, method, release):
    joints, ball = limb(world, 2), world.spawn(km.Transform((1, 0.5, 0.5)))
    world.get(joints[1], km.Transform).rotate(0.4, (1, 0, 0))
    given, chain = rotations(world, joints), world.add(joints[-1], km.IKChain(ball, method=method))
    world.step()
    whole = (Rotation.from_quat(given).inv() * turns(world, joints)).as_rotvec()
    chain.weight = 0.5
    world.step(20)
    assert (Rotation.from_quat(given).inv() * turns(world, joints)).as_rotvec() == approx(whole / 2, abs=1e-9)
    {
        "weight": lambda: setattr(chain, "weight", 0),
        "remove": lambda: world.remove(joints[-1], km.IKChain),
        "target": lambda: setattr(chain, "target", None),
        "despawn": lambda: (world.despawn(ball), world.spawn(km.Transform((1, 1, 1)))),
    }[release]()
    world.step()
    assert (rotations(world, joints) == given).all()


def test_it_works_on_top_of_a_pose_that_is_rewritten_in_every_frame(world):
    joints = limb(world, 1)

    def clip(world, dt):
        world.get(joints[0], km.Transform).rotation = km.axis_angle((0, 0, 1), world.time)

    world.add_system(clip, "late", before="solve_chains")
    world.add(joints[-1], km.IKChain((4, 0, 0), bones=1, weight=0.25))
    world.step(30)
    assert turns(world, joints)[0].as_rotvec() == approx((0, 0, 0.75 * 0.5 - 0.25 * math.pi / 2))


@pytest.mark.parametrize("method", METHODS)
def test_a_tentacle_circles_without_flips_or_twist_and_returns_to_its_pose(world, method):
    joints = limb(world, 8)
    chain, path = world.add(joints[-1], km.IKChain(bones=8, method=method)), []
    lap = [(4 * math.sin(a), 4 * math.cos(a) * 0.5 + 2, 3 * math.cos(2 * a)) for a in np.linspace(0, math.tau, 160)]
    for target in [*lap, *np.linspace(lap[-1], (0, 8, 0), 40)]:
        chain.target = target
        world.step()
        path.append(rotations(world, joints))
        assert chain.error <= 1e-3
    path = np.array(path)
    steps = Rotation.from_quat(path[:-1].reshape(-1, 4)).inv() * Rotation.from_quat(path[1:].reshape(-1, 4))
    assert steps.magnitude().max() < 0.25
    assert path[..., 1] == approx(0, abs=1e-9)
    assert turns(world, joints).magnitude().max() < 0.05


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("target", [(9, 3, 2), (1, 0, 1)])
def test_a_limited_chain_that_cannot_reach_keeps_its_limits_and_comes_to_rest(world, method, target):
    joints = limb(world, 4)
    for joint in joints[:2]:
        world.add(joint, km.IKLimit.cone(0.3))
    world.get(joints[2], km.Transform).rotate(0.5, (1, 0, 0))
    for joint in joints[2:4]:
        world.add(joint, km.IKLimit.hinge((1, 0, 0), (0.1, 0.4)))
    world.add(joints[-1], km.IKChain(target, 4, method))
    world.step(5)
    settled = turns(world, joints)
    assert np.arccos(settled[:2].apply((0, 1, 0))[:, 1]).max() < 0.3 + 1e-9
    assert settled[2:4].as_rotvec() == approx(np.array([(0.75, 0, 0), (0.25, 0, 0)]), abs=0.15 + 1e-9)
    assert settled[2:4].as_rotvec()[:, 1:] == approx(0)
    world.step(10)
    assert (settled.inv() * turns(world, joints)).magnitude().max() < 1e-9


def test_a_leg_keeps_its_knee_to_the_pole_as_it_straightens_and_its_foot_level(world):
    hip, knee, foot = joints = limb(world, 2, bone=(0, -1, 0))
    world.add(knee, km.IKLimit.hinge((1, 0, 0), (0, 2.8)))
    chain = world.add(foot, km.IKChain(pole=world.spawn(km.Transform((5, -1, 0))), keep_tip_rotation=True))
    for depth in (1, 1.9, 2, 2.5):
        chain.target = (0, -depth, 0)
        world.step()
        half = min(depth / 2, 1)
        assert place(world, knee) == approx((math.sqrt(1 - half**2), -half, 0), abs=1e-6)
        assert turns(world, joints)[0].apply((1, 0, 0)) == approx((0, 0, -1), abs=1e-6)
        assert tuple(world.get(foot, km.Transform).up) == approx((0, 1, 0), abs=1e-6)
    assert place(world, hip) == approx(0)


@pytest.mark.parametrize("method", [*METHODS, "auto"])
def test_two_arms_share_a_spine(world, method):
    spine = limb(world, 2)
    hands = [limb(world, 2, spine[-1], (0.3 * side, 0, 0), (side, 0, 0))[-1] for side in (1, -1)]
    targets = [(1, 1, 3), (-1.5, 1.5, 2.5)]
    for hand, target in zip(hands, targets, strict=True):
        world.add(hand, km.IKChain(target, 5, method))
    world.step()
    assert np.array([place(world, hand) for hand in hands]) == approx(np.array(targets), abs=1e-3)


def test_chains_are_solved_from_the_root_outwards_and_then_by_order(world):
    spine, other = limb(world, 2), limb(world, 2, start=(2, 1, 0))
    arm = limb(world, 2, spine[-1])
    world.add(other[-1], km.IKChain(arm[-1], order=1))
    world.add(arm[-1], km.IKChain((2, 2, 1)))
    world.add(spine[-1], km.IKChain((1, 1, 0)))
    world.step()
    assert place(world, other[-1]) == approx((2, 2, 1))
    assert place(world, arm[-1]) == approx((2, 2, 1))


@pytest.mark.parametrize("bones", [1, 3])
def test_a_head_looks_all_around_without_rolling_over(world, bones):
    head = limb(world, 2, bone=(0, 0.2, 0))[-1]
    chain = world.add(head, km.IKChain.look_at(bones=bones))
    for target in [(3, 1, -2), (0.1, 3, 4), (0, 0.4, 5), (-4, -2, 1)]:
        chain.target = target
        world.step()
        expected = glm.quatLookAt(glm.normalize(glm.vec3(target) - glm.vec3(place(world, head))), glm.vec3(0, 1, 0))
        assert abs(glm.dot(world.get(head, km.Transform).world_rotation, expected)) == approx(1, abs=1e-6)
        assert chain.error == approx(0, abs=1e-9)


def test_a_turret_aims_with_two_hinges_and_an_eye_stops_at_its_cone(world):
    base, barrel = limb(world, 1)
    world.add(base, km.IKLimit.hinge((0, 1, 0)))
    world.add(barrel, km.IKLimit.hinge((1, 0, 0), (-1, 1)))
    world.add(barrel, km.IKChain.look_at((-3, 4, 0), 2))
    eye = world.spawn(km.IKChain.look_at((5, 0, 0), forward=(0, 0, 1)), km.IKLimit.cone(0.5))
    world.step()
    expected = np.array([(0, math.pi / 2, 0), (math.pi / 4, 0, 0), (0, 0.5, 0)])
    assert turns(world, [base, barrel, eye]).as_rotvec() == approx(expected, abs=1e-4)


def test_a_batch_of_chains_takes_arrays_and_rewinds(world):
    tips = world.spawn_batch(100, km.Transform((0, 1, 0)), km.IKChain(bones=3, weight=0.7))
    for tip in tips:
        world.set_parent(tip, limb(world, 2)[-1])
    targets = np.random.default_rng(0).uniform(-1.5, 1.5, (100, 3))
    tips[km.IKChain].target = targets
    world.step()
    snapshot, hashes = world.snapshot(), []
    for twin in (km.World(), world, world):
        twin.restore(snapshot)
        twin.table(km.IKChain).target[:] += 0.05
        twin.step(3)
        hashes.append(twin.state_hash())
    assert len(set(hashes)) == 1
    balls = world.spawn_batch(100, km.Transform())
    balls[km.Transform].position, tips[km.IKChain].target, tips[km.IKChain].weight = targets, balls.entities, 1
    world.step()
    assert np.asarray(tips[km.Transform].world_position) == approx(targets, abs=1e-3)


def test_a_chain_survives_the_loss_of_its_joints(world):
    joints = limb(world, 4)
    world.add(joints[-1], km.IKChain((1, 1, 1), bones=9))
    world.step()
    world.set_parent(joints[2], None)
    world.get(joints[2], km.Transform).scale = 0
    world.step()
    assert turns(world, joints).magnitude() == approx(0)
    world.despawn(joints[2])
    newcomer = world.spawn(km.Transform(rotation=(0, 1, 0, 0)))
    world.step()
    assert rotations(world, [newcomer]).tolist() == [[0, 1, 0, 0]]


def test_bad_values_are_named_and_change_nothing(world):
    chain = world.add(limb(world, 3)[-1], km.IKChain((1, 1, 1), 3))
    before = world.state_hash()
    for field, value in [("target", 999), ("pole", (1, math.nan, 0)), ("weight", 2), ("bones", 0), ("up", (0, 0, 0))]:
        with pytest.raises(ValueError, match=f"IKChain.{field}"):
            setattr(chain, field, value)
    for message, call in [
        ("IKChain.bones", lambda: setattr(chain, "method", "two_bone")),
        ("IKChain.bones", lambda: km.IKChain(bones=3, method="two_bone")),
        ("IKChain.target", lambda: world.spawn(km.IKChain(999))),
        ("IKLimit.limits", lambda: km.IKLimit.hinge((1, 0, 0), (1, 0))),
        ("IKLimit.axis", lambda: km.IKLimit.hinge((0, 0, 0))),
        ("IKLimit.angle", lambda: km.IKLimit.cone(4)),
        ("IKLimit.hinge", lambda: world.spawn(km.IKLimit())),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert world.state_hash() == before
