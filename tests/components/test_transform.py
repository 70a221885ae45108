import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from pyglm import glm
from scipy.spatial.transform import Rotation

import kinema as km
from tests.support import position, seeds


def random_transform(random, uniform=False):
    size = random.uniform(0.5, 2) if uniform else random.uniform(0.5, 2, 3) * random.choice([-1, 1], 3)
    return km.Transform(random.normal(size=3), random.normal(size=4), size)


def matrix(transform):
    return glm.translate(transform.position) * glm.mat4_cast(transform.rotation) * glm.scale(transform.scale)


@given(seeds)
def test_world_matrices_match_pyglm_in_any_tree(seed):
    random, world = np.random.default_rng(seed), km.World()
    batch = world.spawn_batch(12, km.Transform())
    order, expected = random.permutation(list(batch)).tolist(), {None: glm.mat4()}
    for place, entity in enumerate(order):
        parent = order[random.integers(place)] if place and random.random() < 0.8 else None
        world.set_parent(entity, parent)
        expected[entity] = expected[parent] * matrix(world.add(entity, random_transform(random)))
    for entity, propagated in zip(batch, batch[km.Transform].world_matrix, strict=True):
        assert np.allclose(world.get(entity, km.Transform).world_matrix, expected[entity], atol=1e-4)
        assert np.allclose(propagated, expected[entity], atol=1e-4)


def test_a_very_deep_chain_propagates_and_despawns(world):
    batch = world.spawn_batch(20_000, km.Transform((1, 0, 0)))
    links = list(batch)
    for child, parent in reversed(list(itertools.pairwise(links))):
        world.set_parent(child, parent)
    assert position(world, links[0])[0] == batch[km.Transform].world_position[0, 0] == 20_000
    world.despawn(links[-1])
    assert len(world) == 0


def test_a_cycle_is_refused_and_changes_nothing(world):
    root = world.spawn(km.Transform((1, 0, 0)))
    leaf = world.spawn(km.Transform((1, 0, 0)), parent=root)
    before = world.state_hash()
    for parent in (leaf, root):
        with pytest.raises(ValueError, match="cycle"):
            world.set_parent(root, parent, keep_world=True)
    assert world.state_hash() == before


@given(seeds)
def test_reparenting_can_keep_the_world_pose(seed):
    random, world = np.random.default_rng(seed), km.World()
    first, second = (world.spawn(random_transform(random, uniform=True)) for _ in range(2))
    child = world.spawn(transform := random_transform(random), parent=first)
    before = transform.world_matrix
    for parent in (second, None):
        world.set_parent(child, parent, keep_world=True)
        assert np.allclose(transform.world_matrix, before, atol=1e-5)


def test_nothing_can_keep_its_pose_under_a_parent_of_no_size(world):
    flat, child = world.spawn(km.Transform(scale=0)), world.spawn(km.Transform())
    with pytest.raises(ValueError, match="scale of 0"):
        world.set_parent(child, flat, keep_world=True)
    assert world.parent(child) is None


@given(seeds)
def test_look_at_points_at_the_target_under_any_parent(seed):
    random, world = np.random.default_rng(seed), km.World()
    world.spawn(transform := random_transform(random), parent=world.spawn(random_transform(random)))
    transform.look_at(target := random.normal(size=3) * 5)
    assert np.allclose(transform.forward, glm.normalize(glm.vec3(target) - transform.world_position), atol=1e-4)


def test_looking_at_matches_pyglm_and_copes_with_straight_down():
    view = glm.lookAt((1, 2, 3), (0, 1, 0), (0, 1, 0))
    assert np.allclose(km.Transform.looking_at((1, 2, 3), (0, 1, 0)).world_matrix, glm.inverse(view), atol=1e-6)
    above = km.Transform.looking_at((0, 5, 0), (0, 0, 0))
    assert np.allclose([above.forward, above.right], [(0, -1, 0), (1, 0, 0)], atol=1e-6)


def test_rotation_about_a_pivot():
    transform = km.Transform((2, 0, 0))
    transform.rotate(math.pi / 2, (0, 1, 0), pivot=(1, 0, 0))
    assert np.allclose([transform.position, transform.forward], [(1, 0, -1), (-1, 0, 0)], atol=1e-6)


@given(seeds)
def test_axis_angle_matches_scipy(seed):
    turns = np.random.default_rng(seed).normal(size=(5, 3))
    assert np.allclose(km.axis_angle(turns, np.linalg.norm(turns, axis=1)), Rotation.from_rotvec(turns).as_quat())
