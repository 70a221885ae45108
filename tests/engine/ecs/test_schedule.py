import esper
import pytest

import kinema as km
from kinema.engine.ecs.schedule import only_with


def logger(log, name):
    return lambda world, dt: log.append(name)


def test_stages_run_in_order_and_before_and_after_place_a_system(world):
    log = []
    for stage in ("late", "update", "fixed", "input"):
        world.add_system(logger(log, stage), stage, name=stage)
    world.add_system(logger(log, "earlier"), before="update")
    world.add_system(logger(log, "later"), after="update")
    world.step()
    assert log == ["input", "fixed", "earlier", "update", "later", "late"]


def test_users_fixed_systems_run_ahead_of_the_physics(world):
    world.add_system(logger([], ""), "fixed", name="mine")
    assert [system.name for system in world.systems.stage("fixed")][:3] == ["mine", "watch_springs", "prepare_bodies"]


def test_processors_run_in_their_own_world_even_two_of_a_type(world):
    class Counter(esper.Processor):
        seen = 0

        def process(self, dt):
            self.seen += len(esper.get_component(str))

    world.spawn("here")
    counters = [Counter(), Counter(), Counter()]
    world.add_system(counters[0])
    world.add_system(counters[1])
    with world:
        esper.add_processor(counters[2])
    world.step(3)
    assert [counter.seen for counter in counters] == [3, 3, 3]


def test_systems_can_be_switched_off_and_replaced(world):
    log = []
    world.add_system(logger(log, "a"), name="a").enabled = False
    world.add_system(logger(log, "b"), name="b")
    world.systems.replace("b", logger(log, "c"))
    world.step()
    assert log == ["c"]
    with pytest.raises(ValueError, match="did you mean 'broad_phase'"):
        world.systems["broadphase"]


@pytest.mark.parametrize("rate", [24, 60, 144])
def test_fixed_steps_keep_time_at_any_frame_rate(world, rate):
    steps = []
    world.add_system(lambda world, dt: steps.append(dt), "fixed")
    for _ in range(2 * rate):
        world.advance(1 / rate)
    assert steps == [1 / 60] * 120
    assert world.time == pytest.approx(2)


def test_a_stall_is_not_caught_up_on(world):
    world.advance(10)
    assert world.time == pytest.approx(4 / 60)


def test_every_system_reads_every_event_once(world):
    seen = {"fixed": [], "late": []}
    world.add_system(lambda world, dt: world.emit(world.frame))
    for stage, log in seen.items():
        world.add_system(lambda world, dt, log=log: log.extend(world.events(int)), stage)
    for _ in range(12):
        world.advance(1 / 240)
    assert seen == {"fixed": list(range(11)), "late": list(range(12))}


def test_a_press_is_seen_by_one_frame_and_by_one_fixed_step(world):
    presses = []
    for stage in ("fixed", "update"):
        world.add_system(lambda w, dt, stage=stage: w.input.pressed("space") and presses.append(stage), stage)
    world.input.press("space")
    for dt in (1 / 240, 3 / 60, 1 / 60):
        world.advance(dt)
    assert presses == ["update", "fixed"]
    assert world.input.held("space")
    with pytest.raises(ValueError, match="did you mean 'space'"):
        world.input.held("spce")


def test_a_world_steps_on_after_a_system_has_raised(world):
    broken = world.add_system(lambda world, dt: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        world.step()
    broken.enabled = False
    world.step()
    assert (world.frame, esper.current_world) == (1, "default")


def test_every_system_that_runs_is_timed(world):
    world.add_system(lambda world, dt: None, name="own")
    world.step(5)
    expected = [s.name for s in world.systems if s.stage != "render" and not s.condition]
    assert {"own", "solve_bodies", "propagate_transforms"} <= set(expected)
    assert [row.name for row in world.profiler.timings()] == expected
    assert len(world.profiler.frame_ms()) == 5


def test_no_time_passes_for_a_system_that_runs_in_a_pause(world):
    steps = []
    world.add_system(lambda world, dt: steps.append(dt), when_paused=True)
    world.advance(0.02)
    world.advance(0.02, paused=True)
    assert steps == [0.02, 0]


@pytest.mark.parametrize("scale", [0.25, 1, 3])
def test_a_scaled_time_changes_how_many_frames_a_fall_takes_and_not_the_fall(world, scale):
    ball, world.time_scale = world.spawn(km.RigidBody()), scale
    world.step(round(60 / scale))
    assert (world.time, world.get(ball, km.Transform).position.y) == pytest.approx((1, -9.81 / 2))


def test_a_game_can_pause_itself_and_a_press_in_the_pause_never_reaches_the_fixed_stage(world):
    def menu(world, dt):
        if world.input.pressed("p"):
            world.time_scale = 1 - world.time_scale

    jumps = []
    world.add_system(menu)
    world.add_system(lambda world, dt: jumps.append(world.input.pressed("space")), "fixed")
    for key in ("p", "space", "p"):
        km.testing.tap(world, key)
    assert (world.frame, jumps, world.time) == (6, [False, False], pytest.approx(2 / 60))


def test_a_system_runs_only_while_its_own_condition_and_the_given_one_hold(world):
    @only_with(km.Tint)
    def paint(world, dt):
        frames.append(world.frame)

    frames = []
    world.add_system(paint, condition=lambda world: world.frame % 2)
    world.step(2)
    world.spawn(km.Tint())
    world.step(4)
    assert frames == [3, 5]
    with pytest.raises(ValueError, match="condition must be a function"):
        world.add_system(paint, condition=True)
