"""Time, weights, masks, events and root motion."""

import numpy as np
import pytest
from pyglm import glm

import kinema as km

JOINTS = ("hips", "arm", "hand")


def ramp(name, end, duration=1, **more):
    return km.Clip(name, [km.Track("position", (0, duration), ((0, 0, 0), end), target=j) for j in JOINTS], **more)


def hold(name, x, joints=JOINTS):
    return km.Clip(name, [km.Track("position", [0], [(x, 0, 0)], target=joint) for joint in joints], 1)


CLIPS = [ramp("ramp", (1, 0, 0)), ramp("slow", (1, 0, 0), 3), hold("ten", 10), hold("two", 2), hold("arm", 6, ["arm"])]


class Puppet:
    def __init__(self, world, clips=CLIPS, transform=None, **more):
        self.world, self.animator = world, km.Animator(clips, **more)
        self.root = parent = world.spawn(transform or km.Transform(), self.animator)
        self.joints = []
        for name in JOINTS:
            parent = world.spawn(km.Transform((-1, 0, 0)), km.Name(name), parent=parent)
            self.joints.append(world.get(parent, km.Transform))

    def after(self, frames):
        self.world.step(frames)
        return [joint.position.x for joint in self.joints]


@pytest.fixture
def puppet(world):
    return Puppet(world)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [0.7, 0.4, 0.1, 0.8]),
        ({"loop": "once"}, [0.7, 1, 1, 1]),
        ({"loop": "ping_pong"}, [0.7, 0.6, 0.1, 0.8]),
        ({"speed": -1}, [0.3, 0.6, 0.9, 0.2]),
        ({"speed": -0.5, "loop": False}, [0.65, 0.3, 0, 0]),
        ({"time": 0.25, "speed": 0.1}, [0.32, 0.39, 0.46, 0.53]),
    ],
)
def test_loops_and_speeds(puppet, options, expected):
    puppet.animator.play("ramp", **options)
    assert [puppet.after(42)[0] for _ in range(4)] == pytest.approx(expected)
    assert puppet.animator.time == pytest.approx(expected[-1])
    assert puppet.animator.finished == (options.get("loop") in ("once", False))


def test_a_paused_world_stands_still_unless_it_is_seeked(world, puppet):
    puppet.animator.play(0)
    world.step(6)
    world.advance(0.1, paused=True)
    assert puppet.after(0)[0] == pytest.approx(0.1)
    puppet.animator.seek(1)
    world.advance(0.1, paused=True)
    assert puppet.after(0)[0] == 1


def test_a_cross_fade_is_linear_and_can_be_interrupted_without_a_jump(puppet):
    puppet.animator.play("two")
    puppet.animator.play("ten", fade=1)
    assert [puppet.after(15)[0] for _ in range(2)] == pytest.approx([4, 6])
    puppet.animator.play("two", fade=0.5)
    assert [puppet.after(15)[0] for _ in range(3)] == pytest.approx([4, 2, 2])


def test_asking_for_the_same_clip_in_every_frame_neither_restarts_it_nor_holds_up_the_fade(puppet):
    puppet.animator.play("ten")
    for _ in range(45):
        puppet.animator.play("ramp", fade=0.5)
        puppet.after(1)
    assert puppet.after(0)[0] == pytest.approx(0.75)


def test_a_pose_without_a_duration_fades_in_like_any_clip(puppet):
    pose = hold("pose", 4).replace(duration=0)
    for _ in range(30):
        puppet.animator.play(pose, fade=0.5)
        puppet.after(1)
    assert puppet.after(0) == [4, 4, 4]


def test_fields_that_a_clip_lacks_go_back_to_rest_and_are_then_left_alone(puppet):
    puppet.animator.play("ten")
    puppet.after(1)
    puppet.animator.play("arm")
    assert puppet.after(1) == [-1, 6, -1]
    puppet.joints[0].position.x = 3
    puppet.animator.stop(fade=0.5)
    assert puppet.after(15) == pytest.approx([3, 2.5, -1])
    assert puppet.after(15) == [3, -1, -1]
    assert puppet.animator.clip is None


@pytest.mark.parametrize(("ten", "two", "expected"), [(0.25, 0.75, 4), (3, 1, 8), (0.5, 0, 4.5)])
def test_weights_over_one_are_normalised_and_those_under_leave_room_for_the_rest_pose(puppet, ten, two, expected):
    puppet.animator.blend({"ten": ten, "two": two})
    assert puppet.after(1)[0] == pytest.approx(expected)
    assert puppet.animator.weight("ten") == ten


def test_blended_rotations_divide_the_angle(world):
    clips = [km.Clip(str(a), km.Track("rotation", [0], [km.axis_angle((0, 1, 0), a)])) for a in (0.4, 2.4 + 2 * np.pi)]
    transform, animator = km.Transform(), km.Animator(clips)
    animator.blend({0: 0.75, 1: 0.25})
    world.spawn(transform, animator)
    world.step()
    assert glm.angle(transform.rotation) == pytest.approx(0.9)


def test_synced_clips_share_one_phase_and_their_mean_duration(puppet):
    puppet.animator.play("ramp")
    puppet.after(15)
    puppet.animator.blend({"ramp": 0.5, "slow": 0.5})
    assert puppet.after(60)[0] == pytest.approx(0.25 + 1 / 2)
    puppet.animator.seek(0.1)
    puppet.animator.blend({"ramp": 0.5, "slow": 0.5}, sync=False)
    assert puppet.after(36)[0] == pytest.approx((0.7 + 0.3) / 2)


@pytest.mark.parametrize(
    ("mask", "expected"), [("arm", [2, 10, 10]), (["hand"], [2, 2, 10]), ({"hips": 0.5, "hand": 0}, [6, 6, 2])]
)
def test_a_masked_layer_lies_over_the_one_below(puppet, mask, expected):
    puppet.animator.play("two")
    puppet.animator.play("ten", layer=1, mask=mask)
    assert puppet.after(1) == expected
    puppet.animator.stop(layer=1)
    assert puppet.after(1) == [2, 2, 2]


def test_any_number_of_clips_can_follow_each_other_in_mid_fade(puppet):
    for x in range(60):
        puppet.animator.play(hold(None, x), fade=0.5)
        assert -1 <= puppet.after(1)[0] <= x
    assert puppet.after(30)[0] == 59


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "abcabcab"),
        ({"loop": "once"}, "abc"),
        ({"loop": "ping_pong"}, "abcbab"),
        ({"speed": -1, "time": 0.9}, "b" + "acb" + "ac"),
        ({"speed": 100, "loop": "once"}, "abc"),
    ],
)
def test_each_event_comes_once_each_time_that_it_is_passed(world, options, expected):
    puppet, heard = Puppet(world, ramp("ramp", (1, 0, 0), events=[(0, "a"), (0.25, "b"), (1, "c")])), []
    world.add_system(lambda world, dt: heard.extend(world.events(km.ClipEvent)))
    puppet.animator.play(0, **options)
    world.step(140)
    assert "".join(event.name for event in heard) == expected
    assert {(event.entity, event.clip.name) for event in heard} == {(puppet.root, "ramp")}


def test_a_frame_that_spans_several_laps_reports_them_in_order(world):
    Puppet(world, ramp("ramp", (1, 0, 0), events=[(0.2, "a"), (0.7, "b")]), play=0, speed=150)
    world.step()
    assert [event.name for event in world.events(km.ClipEvent)] == list("ababa")


def test_the_end_is_reported_once_and_the_clip_can_then_be_played_again(world, puppet):
    for _ in range(2):
        puppet.animator.play("ramp", loop="once")
        assert [frame for frame in range(1, 80) if world.step() or world.events(km.ClipFinished)] == [60]


def test_root_motion_moves_the_entity_over_the_ground_lap_after_lap(world):
    place = km.Transform(rotation=km.axis_angle((0, 1, 0), np.pi / 2), scale=2)
    puppet = Puppet(world, ramp("go", (0, 0.5, -3)), place, root_motion=True, play="go")
    world.step(150)
    assert tuple(place.position) == pytest.approx((-2 * 3 * 2.5, 0, 0), abs=1e-5)
    assert tuple(puppet.joints[0].position) == pytest.approx((0, 0.25, 0))
    assert tuple(puppet.joints[1].position) == pytest.approx((0, 0.25, -1.5))


def test_root_motion_leaves_the_pose_in_the_world_as_it_was_under_a_tilted_rig(world):
    clips, ends = [ramp("a", (1, 2, 3)), ramp("b", (-2, 1, 0), 2)], []
    for root_motion in (False, True):
        puppet = Puppet(world, clips, root_motion=root_motion)
        tilt = world.spawn(km.Transform(rotation=km.axis_angle((1, 0, 0), 1.2), scale=0.1), parent=puppet.root)
        world.set_parent(puppet.joints[0].entity, tilt)
        puppet.animator.blend({"a": 1, "b": 3}, sync=False)
        world.step(50)
        ends.append(tuple(puppet.joints[2].world_position))
    assert ends[0] == pytest.approx(ends[1], abs=1e-6)
    assert glm.length(world.get(puppet.root, km.Transform).position) > 0.05


def test_a_restored_world_plays_on_in_the_same_way_even_in_another_world(world, puppet):
    puppet.animator.play("ramp")
    puppet.animator.play("ten", fade=1)
    km.tween(world, puppet.root, "scale", 3, 0.4)
    world.step(10)
    snapshot, expected = world.snapshot(), (puppet.after(20), world.state_hash())
    puppet.animator.play("arm", mask="hand")
    world.despawn(puppet.joints[1].entity)
    Puppet(world, play="two").after(5)
    world.restore(snapshot)
    assert (puppet.after(20), world.state_hash()) == expected
    other = km.World()
    other.restore(snapshot)
    other.step(20)
    assert other.state_hash() == expected[1]


def test_an_entity_that_takes_a_dead_joints_place_is_left_alone(world, puppet):
    puppet.animator.play("ten")
    world.despawn(puppet.joints[2].entity)
    newcomer = world.get(world.spawn(km.Transform()), km.Transform)
    assert (puppet.after(2)[:2], newcomer.position.x) == ([10, 10], 0)


def test_a_batch_of_animators_each_drive_their_own_entity(world):
    clip = km.Clip("grow", km.Track("scale", (0, 1), (0, 1)))
    batch = world.spawn_batch(4, km.Transform(), km.Animator(clip, play="grow"))
    batch[km.Animator].speed = 0.5, 1, 1.5, 1
    batch[km.Animator].active = True, True, True, False
    world.step(30)
    assert batch[km.Transform].scale[:, 0] == pytest.approx([0.25, 0.5, 0.75, 1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: a.play("rmap"), "did you mean 'ramp'"),
        (lambda a: a.play(9), "clip is 9, but the Animator has 5"),
        (lambda a: a.play("ten", fade=-1), "fade"),
        (lambda a: a.play("ten", speed=np.nan), "speed"),
        (lambda a: a.play("ten", loop="forever"), "loop"),
        (lambda a: a.play("ten", layer=4), "layer"),
        (lambda a: a.play("ten", mask="hnd"), "did you mean 'hand'"),
        (lambda a: a.play("ten", mask={"arm": 2}), "mask"),
        (lambda a: a.play(hold("x", 1, ["tail"])), "no target named 'tail'"),
        (lambda a: a.play(km.Clip("x", km.Track("color", [0], ["red"], component=km.Tint))), "has no Tint"),
        (lambda a: a.blend({"ten": 1, "two": -1}), "weight"),
        (lambda a: a.blend({hold(None, x): 1 for x in range(8)}, layer=1), "at most 8"),
        (lambda a: a.seek("end"), "time"),
    ],
)
def test_a_bad_request_changes_nothing(world, puppet, call, message):
    puppet.animator.play("ramp")
    before = world.state_hash()
    with pytest.raises(ValueError, match=message):
        call(puppet.animator)
    assert world.state_hash() == before


def test_a_target_that_is_missing_at_the_first_frame_is_reported_once(world):
    world.spawn(km.Animator(CLIPS, play="ten"))
    with pytest.raises(ValueError, match="no target named 'hips'"):
        world.step()
    world.step()
