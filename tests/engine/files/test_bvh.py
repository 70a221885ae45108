"""BVH files, against SciPy's Euler angles and three.js."""

import itertools
import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kinema as km
from tests.engine.files.bvh_files import ARM

LAST_POSE = {"hips": (2, 10.5, 0), "upper arm": (2, 13, 0), "hånd": (1, 13, 0)}


@pytest.fixture
def load(write):
    return lambda contents: km.load_model(write("robot.BVH", contents))


def assert_pose(positions, expected, tolerance=1e-9):
    assert list(positions) == list(expected)
    np.testing.assert_allclose(list(positions.values()), list(expected.values()), rtol=0, atol=tolerance)


def test_joints_clip_and_bounds(load):
    model = load(ARM)
    assert (model.joint_count, model.triangle_count, model.vertices().shape) == (3, 0, (0, 3))
    assert [(clip.name, clip.duration) for clip in model.clips] == [("robot", 1)]
    assert model.bounds.tolist() == [[0, 9, 0], [4, 9, 0]]
    assert_pose(model.joint_positions(0, 1), LAST_POSE)
    assert model.joint_positions(0, 0.25)["upper arm"] == pytest.approx((0.5 + 2.5 / 2**0.5, 10 + 2.5 / 2**0.5, 0))


@pytest.mark.parametrize("order", [*map("".join, itertools.permutations("XYZ")), "ZX", "Y"])
def test_channels_come_in_any_order_even_mixed_with_positions(load, order):
    random = np.random.default_rng(len(order))
    angles, place = random.uniform(-400, 400, len(order)), random.normal(size=2)
    channels = [(f"{axis}rotation", angle) for axis, angle in zip(order, angles, strict=True)]
    channels = [("Zposition", place[1]), channels[0], ("Xposition", place[0]), *channels[1:]]
    names, values = (" ".join(map(str, column)) for column in zip(*channels, strict=True))
    model = load(
        f"HIERARCHY ROOT a {{ OFFSET 7 8 9 CHANNELS {len(channels)} {names} JOINT b {{ OFFSET 1 2 3 }} }}\n"
        f"MOTION Frames: 1 Frame Time: 0\n{values}"
    )
    root = np.array([place[0], 8, place[1]])
    tip = root + Rotation.from_euler(order, angles, degrees=True).apply((1, 2, 3)).ravel()
    assert_pose(model.joint_positions(0), {"a": root, "b": tip})


@pytest.mark.parametrize(
    "saved",
    [
        ARM.encode("utf-8-sig"),
        ARM.encode("utf-16"),
        ARM.encode("cp1252"),
        ARM.replace("\n", "\r\n") + "\x1a",
        ARM.replace("\n", "\r"),
        ARM.replace("\n", " \t\n\n"),
        ARM.replace("  ", "\t").rstrip(),
        ARM.replace(".", ","),
        ARM.lower(),
        ARM.replace("arm\n  {", "arm{").replace("End Site", "End site tip"),
        ARM.replace("Frames: ", "Frames :").replace("Time: 0.5", "Time:\t.5"),
        ARM.replace("10.5", "+1.05E+001"),
    ],
)
def test_files_as_people_save_them(load, saved):
    assert_pose(load(saved).joint_positions(0, 1), LAST_POSE)


def test_several_roots_scale_channels_and_repeated_names(load):
    limb = "ROOT a { OFFSET 0 0 0 CHANNELS 1 Xscale JOINT b { OFFSET 1 1 0 } }\n"
    model = load(f"HIERARCHY\n{limb * 2}MOTION\nFrames: 1\nFrame Time: 1\n2 3\n")
    assert_pose(model.joint_positions(0), {"a": (0, 0, 0), "b": (2, 1, 0), "a.2": (0, 0, 0), "b.3": (3, 1, 0)})


def test_a_file_without_frames_is_a_skeleton(load):
    model = load(ARM.partition("Frames")[0] + "Frames: 0\nFrame Time: 0\n")
    assert (model.joint_count, model.clips) == (3, ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("HIERARCHY", "solid cube", "1: expected HIERARCHY, not 'solid'"),
        ("OFFSET 2.5 0 0", "OFFSET 2.5 0", "9: the OFFSET's z must be a number, not 'CHANNELS'"),
        ("    OFFSET 2.5 0 0\n", "\n", "10: expected OFFSET, not 'JOINT'"),
        ("OFFSET 2.5", "OFFSET 2e99", "8: the OFFSET's x is '2e99', past the limit"),
        ("CHANNELS 3 Z", "CHANNELS 3 W", "9: expected a channel .* not 'Wrotation'"),
        ("CHANNELS 3 Z", "CHANNELS 3 X", "9: the channel Xrotation is listed twice"),
        ("CHANNELS 3", "CHANNELS 2", "9: expected JOINT or End or }, not 'Yrotation'"),
        ("CHANNELS 3", "CHANNELS -3", "9: the count of CHANNELS must be a whole number"),
        ("}\nMOTION", "MOTION", "20: expected JOINT or End or }, not 'MOTION'"),
        ("}\nMOTION", "}}\nMOTION", "20: expected ROOT or MOTION, not '}'"),
        ("Frames: 3", "Frames: 4", "26: the file ends after 3 of the 4 frames that line 22 states"),
        ("Frames: 3", "Frames: 2", "26: there are more frames than the 2"),
        ("Frames: 3", "Frames: " + "9" * 5000, "22: the count of Frames is .* past the limit of 1,000,000"),
        ("Time: 0.5", "Time: 0", "23: the Frame Time must be greater than 0"),
        ("1 10 0 90", "1 10 90", "25: the frame has 8 values, but the joints have 9 channels"),
        ("1 10 0 90", "1 nan 0 90", "25: value 2 must be a number, not 'nan'"),
        ("1 10 0 90", "1 1_0 0 90", "25: value 2 must be a number"),
        ("1 10 0 90", "1 10 -1.#IND 90", "25: value 3 must be a number"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_reported_with_its_line(load, old, new, message):
    with pytest.raises(km.AssetError, match=f"robot.BVH:{message}"):
        load(ARM.replace(old, new))


def test_a_file_that_is_cut_short_anywhere_says_where(load):
    for length in range(1, len(ARM) - 2):
        with pytest.raises(km.AssetError, match=r"robot.BVH:\d+: "):
            load(ARM[:length])


def test_trees_may_be_deep_and_limits_are_checked_before_frames_are_read(load):
    def chain(joints, frames):
        joint = "JOINT a\n{ OFFSET 0 1 0 CHANNELS 1 Xrotation\n"
        tree = (joint * joints).replace("JOINT", "ROOT", 1) + "}" * joints
        return f"HIERARCHY\n{tree}\nMOTION\nFrames: {frames}\nFrame Time: 1\n"

    assert load(chain(1200, 0)).bounds[1, 1] == 1200
    with pytest.raises(km.AssetError, match=r":20002: .* the limit of 10,000"):
        load(chain(10_001, 0))
    with pytest.raises(km.AssetError, match="the limit of 20,000,000 values"):
        load(chain(21, 1_000_000))


@pytest.mark.parametrize("name", ["AV_8Walk_Meredith_HVHA_Rep1", "test_mocapbank", "walk_01"])
def test_captured_motion_gives_the_poses_of_three_js(samples, expected, world, name):
    key = f"bvh/{name}.bvh"
    model, facts = km.load_model(samples / key), expected["bvh"][key]
    assert (model.joint_count, len(model.names)) == (facts["joints"], facts["joints"] + facts["end_sites"])
    assert model.clips[0].duration == pytest.approx((facts["frames"] - 1) * facts["frame_time"])

    pose, root = json.loads((samples / "poses.json").read_text("utf-8"))["bvh"][key], model.spawn(world)
    world.get(root, km.Animator).play(name, speed=pose["time"])
    world.step(60)
    played = {joint: world.get(km.find(world, joint), km.Transform).world_position for joint in pose["joints"]}
    size = np.ptp(list(pose["joints"].values()), axis=0).max()
    for positions in (model.joint_positions(0, pose["time"]), played):
        origin = np.array(next(iter(positions.values())))
        assert_pose({joint: np.array(at) - origin for joint, at in positions.items()}, pose["joints"], 1e-5 * size)
