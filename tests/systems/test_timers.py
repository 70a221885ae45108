import pytest

import kinema as km


def endings(world, frames):
    return [(world.frame, e.name) for _ in range(frames) for e in world.step() or world.events(km.TimerFinished)]


def test_a_timer_ends_once_and_a_repeating_one_does_not_drift(world):
    world.spawn(once := km.Timer(1, "fuse"))
    world.spawn(km.Timer(0.7, "beat", repeat=True))
    assert endings(world, 130) == [(42, "beat"), (60, "fuse"), (84, "beat"), (126, "beat")]
    assert (once.finished, once.remaining, once.fraction) == (True, 0, 1)
    once.restart()
    world.step(15)
    assert (once.finished, once.remaining) == (False, pytest.approx(0.75))


def test_a_timer_shorter_than_a_step_counts_every_lap(world):
    world.spawn(km.Timer(0.004, repeat=True))
    assert sum(e.times for _ in range(60) for e in world.step() or world.events(km.TimerFinished)) == 250


def test_timers_pause_despawn_and_rewind(world):
    world.spawn(km.Timer(0.1, "never", paused=True))
    sparks = world.spawn_batch(2, km.Timer(0.5, "spark", despawn=True))
    world.step(20)
    snapshot = world.snapshot()
    for _ in range(2):
        world.restore(snapshot)
        assert len(sparks.entities) == 2
        assert endings(world, 20) == [(30, "spark")] * 2
        assert len(sparks.entities) == 0


def test_a_bad_timer_is_refused():
    with pytest.raises(ValueError, match=r"Timer\.duration"):
        km.Timer(0)
    with pytest.raises(ValueError, match=r"Timer\.name must be a string"):
        km.Timer(1, print)


def test_a_built_in_system_is_passed_over_until_its_component_appears_and_holds_no_events_back(world):
    def timed():
        return "tick_timers" in [span.name for span in world.profiler.frames[-1]]

    world.emit("hello")
    world.step(3)
    assert not timed()
    assert not world._log.events
    timer = world.spawn(km.Timer(1))
    world.step()
    assert timed()
    assert world.get(timer, km.Timer).elapsed == pytest.approx(world.fixed_dt)
