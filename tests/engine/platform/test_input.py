import math

import pytest


@pytest.fixture
def keys(world):
    world.input.bind("jump", "space", "pad_a", "mouse_left", "pad_right_trigger")
    world.input.bind_axis("turn", ("q", "e"), "right_stick_x", dead_zone=0.2)
    world.input.bind_vector("move", ("a", "d", "s", "w"), "left_stick", dead_zone=0.2)
    return world.input


@pytest.mark.parametrize("name", ["jump", "space", "pad_a", "mouse_left"])
def test_an_action_is_pressed_by_its_name_or_by_any_of_its_keys(world, keys, name):
    seen = []
    world.add_system(lambda world, dt: seen.append((keys.pressed("jump"), keys.held("jump"), keys.released("jump"))))
    keys.press(name)
    world.step(2)
    keys.release(name)
    world.step(2)
    assert seen == [(True, True, False), (False, True, False), (False, False, True), (False, False, False)]
    assert "space" in keys.asked


def test_an_action_is_released_with_the_last_of_its_keys(keys):
    keys.press("space")
    keys.press("pad_a")
    keys.release("space")
    assert not keys.released("jump")
    keys.release("pad_a")
    assert keys.released("jump")


def test_a_trigger_is_a_button_that_does_not_chatter(keys):
    held = [keys.move_stick("right_trigger", pull) or keys.held("jump") for pull in (0.45, 0.55, 0.45, 0.3)]
    assert held == [False, True, True, False]


@pytest.mark.parametrize(("tilt", "value"), [(0.19, 0), (0.6, 0.5), (-1, -1)])
def test_an_axis_rises_from_the_edge_of_its_dead_zone(keys, tilt, value):
    keys.move_stick("right_stick_x", tilt)
    assert keys.axis("turn") == pytest.approx(value)


def test_a_dead_zone_is_round_and_keeps_the_direction(keys):
    keys.move_stick("left_stick_x", 0.168)
    keys.move_stick("left_stick_y", 0.576)
    assert tuple(keys.vector("move")) == pytest.approx((0.14, 0.48))


def test_a_diagonal_is_no_faster_and_sources_do_not_add_past_one(keys):
    for key in "wde":
        keys.press(key)
    keys.move_stick("right_stick_x", 1)
    assert tuple(keys.vector("move")) == pytest.approx((math.sqrt(0.5),) * 2)
    assert (keys.axis("turn"), keys.axis("e", "q")) == (1, -1)


def test_actions_are_set_by_name_and_are_part_of_the_state(world, keys):
    keys.move_stick("move", (0.1, -0.5))
    keys.move_stick("turn", 0.1)
    snapshot, before = world.snapshot(), world.state_hash()
    keys.bind_vector("move", "right_stick")
    assert world.state_hash() != before
    world.restore(snapshot)
    assert (*keys.vector("move"), keys.axis("turn")) == pytest.approx((0.1, -0.5, 0.1))
    assert world.state_hash() == before


def test_a_captured_mouse_moves_only_by_nudges(keys):
    keys.capture_mouse = True
    keys.move_mouse(10, 20)
    keys.nudge_mouse(3, -4)
    keys.press("mouse_left")
    assert (tuple(keys.mouse), tuple(keys.mouse_motion)) == ((10, 20), (3, -4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda keys: keys.held("jumb"), "did you mean 'jump'"),
        (lambda keys: keys.bind("jump", "spcae"), "did you mean 'space'"),
        (lambda keys: keys.bind("w", "up"), "names no key"),
        (lambda keys: keys.bind_vector("move", ("a", "d")), "left, right, down, up"),
        (lambda keys: keys.bind_axis("turn", "left_stick_x", dead_zone=1), "dead_zone"),
        (lambda keys: keys.vector("turn"), "read it with input.axis"),
        (lambda keys: keys.vector("steer"), "no vector named 'steer'"),
        (lambda keys: keys.move_stick("left_stick_x", 2), "at most 1"),
        (lambda keys: keys.move_stick("move", (0, math.nan)), "finite"),
        (lambda keys: keys.nudge_mouse(1, math.inf), "dy"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(world, keys, call, message):
    before = world.state_hash()
    with pytest.raises(ValueError, match=message):
        call(keys)
    assert world.state_hash() == before
