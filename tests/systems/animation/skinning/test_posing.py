"""Where skins and morphs put vertices, on the CPU."""

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy.spatial.transform import RigidTransform, Rotation

import kinema as km
from kinema.engine.files.posing import posed
from kinema.engine.render.render_scene import bounds_of
from kinema.systems.animation import skinning
from kinema.systems.render.render_scene import current_render_scene
from tests.engine.files.gltf_files import everything
from tests.support import front_camera, seeds
from tests.systems.animation.skinning.rigs import (
    METHODS,
    RADIUS,
    chain,
    joint,
    limb,
    ramped,
    shake,
    tube,
    vertices,
    world_matrix,
)

few = settings(max_examples=12)


def test_a_half_twist_collapses_a_linear_blend_and_not_dual_quaternions(world):
    skeleton, body = limb(world, joints=2)
    joint(world, skeleton, 1).rotate(np.pi)
    heights = tube().positions[:, 1]
    assert np.hypot(*vertices(world, body)[:, ::2].T) == approx(RADIUS * np.abs(heights - 1), abs=1e-6)
    world.get(body, km.Skin).method = "dual_quaternion"
    assert np.hypot(*vertices(world, body)[:, ::2].T) == approx(RADIUS, abs=1e-6)
    assert vertices(world, body)[:, 1] == approx(heights, abs=1e-6)


@few
@given(seeds)
def test_each_method_follows_its_formula(seed):
    world, random = km.World(), np.random.default_rng(seed)
    root, skeleton = chain(world, 6, transform=km.Transform(random.normal(size=3), random.normal(size=4)))
    points, joints, weights = random.normal(size=(30, 3)), random.integers(6, size=(30, 5)), random.random((30, 5))
    body = world.spawn(km.Mesh(points, joints=joints, weights=7 * weights), km.Skin(root), km.Transform((9, 9, 9)))
    shake(world, skeleton, random, 2)
    palette = np.array([world_matrix(world, entity) for entity in skeleton.joints]) @ skeleton.inverse_binds
    alone = np.einsum("nkij,nj->nki", palette[joints], np.column_stack([points, np.ones(30)]))[..., :3]
    assert vertices(world, body) == approx(np.average(alone, 1, weights[..., None].repeat(3, 2)), abs=1e-5)

    world.get(body, km.Skin).method = "rigid"
    heaviest = np.arange(30), weights.argmax(axis=1)
    assert vertices(world, body) == approx(alone[heaviest], abs=1e-5)

    world.get(body, km.Skin).method = "dual_quaternion"
    duals = RigidTransform.from_matrix(palette).as_dual_quat()[joints]
    signs = np.sign(np.einsum("nki,ni->nk", duals[..., :4], duals[heaviest][:, :4]))
    blends = RigidTransform.from_dual_quat(np.einsum("nk,nki->ni", weights * signs, duals))
    assert vertices(world, body) == approx(blends.apply(points), abs=2e-5)


@few
@given(seeds)
def test_the_methods_agree_where_one_joint_has_all_the_weight_even_if_it_stretches(seed):
    world, random = km.World(), np.random.default_rng(seed)
    root, skeleton = chain(world, 4)
    mesh = km.Mesh(random.normal(size=(12, 3)), joints=np.arange(12) % 4)
    bodies = [world.spawn(mesh, km.Skin(root, method)) for method in METHODS]
    shake(world, skeleton, random, 2, stretch=0.7)
    joint(world, skeleton, 2).scale.x *= -1
    joint(world, skeleton, 3).scale.y = 0
    for body in bodies[1:]:
        assert vertices(world, body) == approx(vertices(world, bodies[0]), abs=2e-5)


@pytest.mark.parametrize("scale", [0.01, -3])
def test_scaling_the_first_joint_only_scales_a_dual_quaternion_skin(world, scale):
    skeleton, body = limb(world, "dual_quaternion")
    shake(world, skeleton, np.random.default_rng(0), 1)
    before = vertices(world, body)
    joint(world, skeleton, 0).scale = scale
    assert vertices(world, body) / scale == approx(before, abs=1e-5)


@few
@given(seeds)
def test_the_bounds_hold_every_posed_vertex(seed):
    for method in METHODS:
        world, random = km.World(), np.random.default_rng(seed)
        root, skeleton = chain(world, 5, transform=km.Transform(random.normal(size=3), random.normal(size=4), 2))
        mesh = tube().bound_to(skeleton, "distance")
        mesh = mesh.with_morph_targets({"a": mesh.positions * (3, 1, 1), "b": mesh.positions + np.array((0, 0, 1))})
        body = world.spawn(mesh, km.Skin(root, method), km.Morph(random.uniform(-1, 1, 2) * random.integers(2)))
        shake(world, skeleton, random, 1.5, stretch=0.3)
        scene, points = current_render_scene(world), vertices(world, body)
        low, high = bounds_of(scene, np.ones(1, bool))
        assert ((low - 1e-5 <= points) & (points <= high + 1e-5)).all()
        assert np.linalg.norm(points - scene.drawables["center"], axis=1).max() <= scene.drawables["radius"][0]


@pytest.mark.parametrize("method", METHODS)
def test_a_character_is_culled_framed_and_picked_where_its_joints_put_it(world, method):
    skeleton, body = limb(world, method, transform=km.Transform((100, 0, 0)))
    joint(world, skeleton, 0).position = (-100, -1, 0)
    assert np.linalg.norm(km.draw_list(world).view.position) < 15
    front_camera(world)
    assert len(km.draw_list(world).instances) == 1
    hit = world.pick((640, 360))
    assert (hit.entity, tuple(hit.point)) == (body, approx((0, 0, RADIUS), abs=1e-4))

    world.get(skeleton.entity, km.Transform).position = (0, 0, 0)
    assert not km.draw_list(world).calls
    assert world.pick((640, 360)) is None


def test_a_despawned_joint_leaves_its_skin_on_the_joint_above(world):
    skeleton, body = limb(world)
    joint(world, skeleton, 0).rotate(1, (0, 0, 1))
    joint(world, skeleton, 1).rotate(1, (1, 0, 0))
    vertices(world, body)
    world.despawn(skeleton.joint("j1"))
    # These take over the joints' slots.
    world.spawn_batch(2, km.Transform((50, 50, 50)))
    assert vertices(world, body) == approx(Rotation.from_rotvec((0, 0, 1)).apply(tube().positions.copy()), abs=1e-6)
    world.remove(skeleton.entity, km.Skeleton)
    assert vertices(world, body) == approx(tube().positions)


def test_copies_are_independent_and_survive_a_restore_here_and_elsewhere(world):
    (first, _), (second, body) = limb(world), limb(world, "dual_quaternion", 4)
    shake(world, first, np.random.default_rng(1))
    assert vertices(world, body) == approx(tube().positions, abs=1e-6)
    shake(world, second, np.random.default_rng(2))
    snapshot, digest, before = world.snapshot(), world.state_hash(), vertices(world, body)
    km.draw_list(world)
    assert world.state_hash() == digest

    world.despawn(first.entity)
    assert (vertices(world, body) == before).all()
    world.despawn(second.joint(1))
    limb(world)
    km.draw_list(world)
    for target in (world, km.World()):
        target.restore(snapshot)
        assert target.state_hash() == digest
        assert (vertices(target, body) == before).all()


def test_morph_weights_mix_shapes_by_name_index_or_column(world):
    rest = km.Mesh.cube(2)
    mesh = rest.with_morph_targets({"wide": rest.positions * (3, 1, 1), "up": rest.positions + np.array((0, 4, 0))})
    batch = world.spawn_batch(2, mesh, km.Morph([0.5]))
    first, second = batch.entities
    follower = world.spawn(mesh, parent=first)
    weights = world.get(first, km.Morph).weights
    weights["up"] = -1
    batch[km.Morph].weights[1, 0] = 0
    assert (list(weights), weights[-1], weights["wide"]) == ([0.5, -1], -1, 0.5)
    for entity in (first, follower):
        assert km.posed_mesh(world, entity).bounds.tolist() == [[-2, -5, -1], [2, -3, 1]]
    assert km.posed_mesh(world, second).bounds.tolist() == rest.bounds.tolist()


def test_a_morph_turns_normals_with_the_surface(world):
    flat = km.Mesh.quad()
    turn = Rotation.from_rotvec((0.7, 0, 0))
    body = world.spawn(flat.with_morph_targets({"tilt": turn.apply(flat.positions.copy())}), km.Morph([1]))
    assert km.posed_mesh(world, body).normals == approx(np.tile(turn.apply((0, 0, 1)), (4, 1)), abs=1e-6)


def test_weights_and_targets_follow_their_vertices_through_mesh_operations(world):
    mesh = ramped(tube())
    mesh = mesh.with_morph_targets({"fat": mesh.positions * (2, 1, 2)})
    mesh.size = (3, 1, 1)
    for copy in (
        mesh.welded(),
        mesh.with_normals(0),
        mesh.with_uvs("cube"),
        mesh.unwrapped(),
        mesh.with_weight_colors(),
    ):
        assert (copy.weights * copy.joints).sum(axis=1) == approx(copy.positions[:, 1], abs=1e-6)
        assert vertices(world, world.spawn(copy, km.Morph([1]))) == approx(copy.positions * (2, 1, 2), abs=1e-6)


def shown(world):
    return np.concatenate([vertices(world, entity) for entity, _ in world.query(km.Mesh)])


@pytest.mark.parametrize(
    "name", ["CesiumMan.glb", "Fox.glb", "RiggedSimple.glb", "SimpleSkin.gltf", "AnimatedMorphCube.glb"]
)
def test_a_spawned_model_in_a_clips_pose_has_the_models_vertices(world, samples, name):
    model = km.load_model(samples / "gltf" / name.partition(".")[0] / name)
    root, time = model.spawn(world), 0.37 * model.clips[-1].duration
    tolerance = 1e-5 * np.abs(model.bounds).max()
    assert shown(world) == approx(model.vertices(), abs=tolerance)
    # Nodes become entities in their order.
    for entity, node in enumerate(posed(model.data.nodes, model.data.clips[-1], time), root + 1):
        world.get(entity, km.Transform).assign(km.Transform(node.position, node.rotation, node.scale))
        if node.weights:
            world.get(entity, km.Morph).weights = node.weights
    assert shown(world) == approx(model.vertices(len(model.clips) - 1, time), abs=tolerance)
    assert np.abs(shown(world) - model.vertices()).max() > 1000 * tolerance


def test_two_skins_may_bind_the_same_joints_in_different_poses(world, tmp_path):
    file, lowered = everything(), np.eye(4)
    lowered[3, 1] = -5
    del file["nodes"][1]["mesh"]
    file["skins"].append({"joints": [2, 1], "inverseBindMatrices": file.accessor([lowered, np.eye(4)])})
    file["nodes"][0]["children"].append(file.add("nodes", {"mesh": 0, "skin": 1}))
    (tmp_path / "twins.glb").write_bytes(file.glb())
    model = km.load_model(tmp_path / "twins.glb")
    model.spawn(world)
    assert world.count(km.Skeleton) == 2
    assert shown(world) == approx(model.vertices(), abs=1e-5)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda w, s: km.Skeleton.spawn(w, ["a", "a"], None, np.zeros((2, 3))), "names must all differ"),
        (lambda w, s: km.Skeleton.spawn(w, ["a", "b"], ["b", None], np.zeros((2, 3))), "parents must come before"),
        (lambda w, s: km.Skeleton.spawn(w, ["a", "b"], [None, "c"], np.zeros((2, 3))), "parents names no joint"),
        (lambda w, s: km.Skeleton.spawn(w, ["a"], None, [(0, np.nan, 0)]), "positions must be a finite"),
        (lambda w, s: km.Skeleton.spawn(w, ["a"], None, np.zeros((2, 3))), "positions must have one row"),
        (lambda w, s: km.Skeleton.spawn(w, ["a"] * 10**6, None, []), "names must be a list of 1 to 65,536"),
        (lambda w, s: w.spawn(km.Skeleton([999], ["a"], [None], [np.eye(4)])), "Skeleton.joints"),
        (lambda w, s: s.joint("j11"), "did you mean 'j1'"),
        (lambda w, s: w.spawn(ramped(tube()), km.Skin(s.joint(0))), "Skin.skeleton must be an entity with"),
        (lambda w, s: w.spawn(ramped(tube(), 5), km.Skin(s.entity)), "has 3 joints, but the Mesh uses joint 4"),
        (lambda w, s: w.spawn(tube(), km.Skin(s.entity)), "needs a Mesh with weights"),
        (lambda w, s: km.Skin(s.entity, "dual"), "Skin.method"),
        (lambda w, s: km.Mesh.quad().with_weights([0] * 4, [1, 1, 1, -1]), "weights must be at least 0"),
        (lambda w, s: km.Mesh.quad().with_weights([0.5] * 4), "joints must be whole"),
        (lambda w, s: km.Mesh.quad().with_weights(np.zeros((4, 17))), "at most 16 columns"),
        (lambda w, s: km.Mesh.quad().with_morph_targets({"a": np.zeros((3, 3))}), r"shapes\['a'\]"),
        (lambda w, s: km.Morph([np.nan]), "Morph.weights"),
        (lambda w, s: km.Morph(np.zeros(257)), "at most 256"),
        (lambda w, s: km.posed_mesh(w, s.entity), "entity must be one with a Mesh"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(world, attempt, message):
    _, skeleton = chain(world)
    before = world.state_hash()
    with pytest.raises(ValueError, match=message):
        attempt(world, skeleton)
    assert world.state_hash() == before


def test_a_scene_without_skins_or_morphs_calls_no_skinning_kernel(world, monkeypatch):
    for name in ("find_deformers", "morph_meshes", "fill_matrices", "fill_duals", "skin_meshes"):
        monkeypatch.delattr(skinning, name)
    chain(world)
    world.spawn(km.Mesh.cube())
    world.step()
    assert len(km.draw_list(world).calls) == 1
