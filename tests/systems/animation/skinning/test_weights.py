"""Automatic weights, their colours, and picking bones."""

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx

import kinema as km
from tests.support import front_camera, seeds
from tests.systems.animation.skinning.rigs import RADIUS, chain, joint, ramped, tube


def weight_of(mesh, *joints):
    return (mesh.weights * np.isin(mesh.joints, joints)).sum(axis=1)


def test_diffusion_along_a_tube_solves_the_heat_equation(world):
    """On a long tube, w″ = (w − p) / r² has the solution ½ exp(−|y| / r) on the far side of the joint."""
    _, skeleton = chain(world, 3, 6)
    mesh = tube(6, (24, 241)).bound_to(skeleton, joints=["j0", "j1"])
    beyond = mesh.positions[:, 1] - 3
    tail = np.exp(-np.abs(beyond) / RADIUS) / 2
    assert weight_of(mesh, 0) == approx(np.where(beyond > 0, tail, 1 - tail), abs=0.003)


def test_inverse_distance_falls_with_the_fourth_power(world):
    root = km.Skeleton.spawn(world, ["a", "b"], [None, None], [(0, 0, 0), (3, 0, 0)])
    mesh = km.Mesh([(1, 0, 0), (1.5, 5, 0), (3, 0, 0)], mode="points").bound_to(
        world.get(root, km.Skeleton), "distance"
    )
    assert weight_of(mesh, 0) == approx((16 / 17, 0.5, 0), abs=1e-6)


def test_diffusion_does_not_jump_the_gap_to_a_nearer_bone(world):
    fat, thin = tube(radius=0.5), tube(radius=0.05)
    both = km.Mesh(
        np.vstack([fat.positions, thin.positions + np.array((0.6, 0, 0))]),
        np.vstack([fat.indices, thin.indices + len(fat.positions)]),
    )
    places = [(0, 0, 0), (0, 2, 0), (0.6, 0, 0), (0.6, 2, 0)]
    root = km.Skeleton.spawn(world, ["hip", "neck", "shoulder", "hand"], [None, "hip", None, "shoulder"], places)
    on_body = {
        method: weight_of(both.bound_to(world.get(root, km.Skeleton), method), 2, 3)[: len(fat.positions)].max()
        for method in ("diffusion", "distance")
    }
    assert on_body["diffusion"] < 1e-6
    assert on_body["distance"] > 0.9


@settings(max_examples=15)
@given(seeds)
def test_any_triangles_and_any_skeleton_give_usable_weights(seed):
    world, random = km.World(), np.random.default_rng(seed)
    count, influences, scale = int(random.integers(1, 9)), int(random.integers(1, 5)), 10 ** random.uniform(-3, 3)
    # On a coarse grid, vertices and joints coincide and triangles lose their area.
    points, places = (random.integers(3, size=(n, 3)) * scale for n in (20, count))
    root = km.Skeleton.spawn(world, list("abcdefgh"[:count]), [random.integers(-1, n) for n in range(count)], places)
    for method in ("diffusion", "distance"):
        mesh = km.Mesh(points, random.integers(20, size=(15, 3))).bound_to(
            world.get(root, km.Skeleton), method, influences
        )
        assert mesh.weights.shape[1] <= influences
        assert mesh.weights.min() >= 0
        assert mesh.weights.sum(axis=1) == approx(1)
        first, second = np.nonzero((points[:, None] == points).all(axis=2))
        assert (mesh.weights[first] == mesh.weights[second]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [({"method": "heat"}, "method"), ({"influences": 0}, "influences"), ({"joints": ["knee"]}, "no joint named")],
)
def test_bad_options_are_named(world, options, message):
    with pytest.raises(ValueError, match=message):
        tube().bound_to(chain(world)[1], **options)


def test_weights_show_as_colours():
    mesh = ramped(tube())
    heights = mesh.positions[:, 1]
    red, _, blue = mesh.with_weight_colors(2).colors.T
    assert (red > 3 * blue)[heights == 2].all()
    assert (blue > 3 * red)[heights <= 1].all()
    hues = [mesh.with_weight_colors().colors[heights == height][0] for height in (0, 0.5, 1)]
    assert hues[1] == approx((hues[0] + hues[2]) / 2)
    assert np.abs(hues[0] - hues[2]).max() > 0.4


def test_a_bone_is_picked_as_the_joint_that_turns_it(world):
    """The window shows 180 pixels to the metre."""
    front_camera(world)
    assert km.pick_bone(world) is None
    _, skeleton = chain(world, transform=km.Transform((0, -1, 0)))
    joint(world, skeleton, 1).rotate(-np.pi / 2, (0, 0, 1))
    hit = km.pick_bone(world, (730, 366))
    assert (hit.entity, tuple(hit.point)) == (skeleton.joint("j1"), approx((0.5, 0, 0), abs=1e-5))
    assert km.pick_bone(world, (645, 450)).entity == skeleton.joint("j0")
    assert km.pick_bone(world, (816, 360)).entity == skeleton.joint("j2")
    assert km.pick_bone(world, (730, 370)) is None
    world.despawn(skeleton.joint("j2"))
    assert km.pick_bone(world, (730, 360)) is None
