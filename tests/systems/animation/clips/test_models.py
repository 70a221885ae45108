"""Clips on spawned models, and the bundled character."""

import json
import re

import numpy as np
import pytest

import kinema as km
from tests.engine.files.gltf_files import everything, shown_vertices
from tests.support import ROOT


def test_a_stepped_world_gives_every_pose_of_three_js(samples):
    checked = 0
    for name, poses in json.loads((samples / "poses.json").read_text("utf-8"))["gltf"].items():
        if poses := [pose for pose in poses if pose["clip"] is not None]:
            world = km.World()
            animator = world.get(km.load_model(samples / name).spawn(world), km.Animator)
        for pose in poses:
            animator.play(pose["clip"], speed=pose["time"] * 6, time=0)
            world.step(10)
            points, size = shown_vertices(world), np.ptp(pose["bounds"], axis=0).max()
            assert np.abs(np.array([points.min(axis=0), points.max(axis=0)]) - pose["bounds"]).max() < 1e-3 * size, name
            checked += 1
    assert checked > 30


def test_a_file_with_unnamed_nodes_morphs_and_skins_plays_as_it_poses(tmp_path, world):
    (tmp_path / "all.glb").write_bytes(everything().glb())
    model = km.load_model(tmp_path / "all.glb")
    world.get(model.spawn(world), km.Animator).play(0, loop="once")
    world.step(20)
    assert np.abs(model.vertices(0, 1 / 3) - model.vertices()).max() > 0.01
    assert np.sort(shown_vertices(world), axis=0) == pytest.approx(np.sort(model.vertices(0, 1 / 3), axis=0), abs=1e-5)


def test_morph_weights_take_short_lists_of_any_length(world):
    morph = km.Morph((0.5, 0.5, 0.5))
    keys = [km.Track("weights", [0], [weights], component=km.Morph) for weights in ((1,), (0, 1))]
    entity = world.spawn(morph, km.Animator([km.Clip(None, track) for track in keys]))
    world.get(entity, km.Animator).blend({0: 0.25, 1: 0.75})
    world.step()
    assert list(morph.weights) == [0.25, 0.75]
    km.tween(world, entity, "weights", (0, 0, 0, 1), component=km.Morph)
    world.step(30)
    assert list(morph.weights) == pytest.approx([0.125, 0.375, 0, 0.5])


def test_two_copies_of_one_model_animate_independently(world):
    model = km.character()
    roots = {"walk": model.spawn(world), "run": model.spawn(world), None: model.spawn(world)}
    for clip in ("walk", "run"):
        world.get(roots[clip], km.Animator).play(clip)
    world.step(20)
    for clip, root in roots.items():
        for name, expected in model.joint_positions(clip, 1 / 3).items():
            joint = world.get(km.find(world, name, under=root), km.Transform)
            assert tuple(joint.world_position) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("clip", "speed", "grounded"), [("idle", 0, 1), ("walk", 1.2, 0.55), ("run", 3.6, 0.25)])
def test_the_characters_feet_neither_slide_nor_sink(clip, speed, grounded):
    world, model = km.World(fixed_dt=1 / 150), km.character()
    root = model.spawn(world)
    animator, body = world.get(root, km.Animator), km.find(world, "body")
    animator.root_motion = True
    animator.play(clip)
    rest = model.vertices()
    sole = (rest[:, 1] < 1e-6) & (rest[:, 0] > 0)
    path = np.array([world.step() or km.posed_mesh(world, body).positions[sole] for _ in range(150)])
    assert tuple(world.get(root, km.Transform).position) == pytest.approx((0, 0, -speed), abs=1e-6)
    assert animator.clip.velocity == (0, 0, -speed)
    assert path[..., 1].min() > -0.01

    # A foot that is planted has a point on the ground that stands still.
    down = (path[1:, :, 1] < 0.002) & (path[:-1, :, 1] < 0.002)
    slip = np.where(down, np.linalg.norm(np.diff(path, axis=0)[..., ::2], axis=2) * 150, np.inf).min(axis=1)
    assert (slip < 0.02 + 0.02 * speed).mean() >= grounded
    assert np.median(slip[down.any(axis=1)]) < 0.01


def test_the_characters_steps_are_heard_as_a_heel_lands(world):
    root, heights = km.character().spawn(world), []
    world.get(root, km.Animator).play("walk")
    for _ in range(120):
        world.step()
        for event in world.events(km.ClipEvent):
            heights.append(world.get(km.find(world, event.name.replace("step", "foot")), km.Transform).world_position.y)
    assert heights == pytest.approx([0.11] * 4, abs=0.01)


def test_the_examples_in_the_manual_run():
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "animation.md").read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {"__name__": __name__})
