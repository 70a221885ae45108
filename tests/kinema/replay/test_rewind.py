import threading
from dataclasses import dataclass

import numpy as np
import pytest

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene
from kinema.replay.history import MAX_COMMANDS_PER_FRAME, SECONDS_KEPT, History
from tests.kinema.scenes import Tally, orbit, play, setup


@pytest.fixture
def playback():
    return Playback(Scene(setup), Options())


def camera(playback):
    return tuple(playback.world.get(2, km.Transform).position)


def test_every_moment_comes_back_bit_for_bit(playback):
    hashes = [playback.world.state_hash()]
    for frame in range(90):
        if frame % 9 == 0:
            playback.world.input.press("space"), playback.world.input.release("space")
        if frame in (20, 50):
            playback.toggle_pause()
            play(playback, 3 if frame == 20 else MAX_COMMANDS_PER_FRAME + 1)
            playback.change("speed", frame / 10)
            playback.toggle_pause()
        if frame in (70, 80):
            playback.enable_system("count", frame == 80)
        hashes += play(playback, 1, 0.005 + frame % 4 / 100)
    for position in np.random.default_rng(0).permutation(91).tolist():
        playback.rewind_to(position)
        assert (playback.world.frame, playback.world.state_hash()) == (position, hashes[position])
        assert playback.world.systems["count"].enabled != (70 < position <= 80)
        playback.advance(0.01)


def test_the_future_stays_until_something_changes(playback):
    play(playback, 60)
    playback.rewind_to(31)
    playback.step_back()
    orbit(playback)
    playback.single_step()
    playback.step_back()
    assert (playback.paused, playback.world.frame, playback.history.last) == (True, 30, 60)
    playback.change("speed", 3)
    assert playback.history.last == 30
    playback.toggle_pause()
    play(playback, 60)
    assert playback.world.get(1, Tally).distance == pytest.approx(0.5 * 1 + 1 * 3)


def test_a_view_chosen_in_the_past_stays_but_the_keys_of_the_past_do_not(playback):
    start = camera(playback)
    playback.world.input.press("w")
    play(playback, 10)
    orbit(playback)
    playback.world.input.release("w")
    playback.rewind_to(5)
    assert camera(playback) == start
    assert not playback.world.input.held("w")
    orbit(playback)
    playback.rewind_to(2)
    angle = 80 * 0.006
    assert camera(playback) == pytest.approx((-9 * np.sin(angle), 0, 9 * np.cos(angle)), abs=1e-4)


@dataclass
class Ballast:
    load: np.ndarray


@pytest.mark.parametrize("budget", [500_000, 3_000_000, 100_000_000])
def test_thirty_seconds_are_kept_within_the_budget(budget):
    scene = Scene(lambda world: world.spawn(Ballast(np.zeros(12_500))))
    world = km.World(fixed_dt=0.25)
    scene.setup(world)
    history = History(world, scene, budget=budget)
    for _ in range(400):
        world.step()
        history.note([("frame", 0.25)])
        history.end_frame(0.25)
        assert history.nbytes <= budget
    assert history.nbytes > 200_000
    history.seek(0)
    assert 100 - 2 * SECONDS_KEPT < world.time <= 100 - SECONDS_KEPT


def test_a_world_that_cannot_be_copied_plays_on_with_a_notice(playback):
    play(playback, 5)
    playback.world.spawn(Ballast(threading.Lock()))
    for _ in range(90):
        playback.advance(1 / 60)
    assert playback.notices == [playback.history.fault]
    assert "a Ballast cannot be copied" in playback.history.fault
    playback.step_back()
    assert playback.world.frame == 95


def test_a_past_that_does_not_run_again_gives_a_notice():
    def forgetful(world):
        fuse = list(range(10))
        world.add_system(lambda world, dt: fuse.pop())

    playback = Playback(Scene(forgetful), Options())
    play(playback, 10)
    playback.rewind_to(5)
    assert "IndexError" in playback.notices[0]
    assert playback.world.frame == playback.history.position == 0


def test_steps_back_through_a_long_gap_run_it_only_once():
    world, runs = km.World(), []
    world.spawn(Ballast(np.zeros(12_500)))
    world.add_system(lambda world, dt: runs.append(world.frame))
    history = History(world, Scene(lambda world: None), budget=500_000)
    for _ in range(2000):
        world.step()
        history.note([("frame", world.fixed_dt)])
        history.end_frame(world.fixed_dt)
    history.seek(1999)
    assert len(runs) > 2000 + 50
    for position in range(1998, 1990, -1):
        runs.clear()
        history.seek(position)
        assert (world.frame, len(runs) < 10) == (position, True)
