"""The same seed and input give the same bits: twice over, after a rewind, in another process and in a pool."""

import json

import numpy as np
import pytest

from kinema.app.gallery import demo_names, load_demo
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.systems.render.pictures import run_render_stage
from tests.support import python

pytestmark = pytest.mark.slow

FRAMES = 12
REPLAYING = """
import json, pathlib, sys
import kinema as km

def outcome(path):
    try:
        return km.replay(path).state_hash()
    except km.ReplayError as error:
        return str(error)

print(json.dumps({path.stem: outcome(path) for path in pathlib.Path(sys.argv[1]).iterdir()}))
"""
SWEEP = """
import json, multiprocessing
import kinema as km

def outcome(seed):
    world = km.build("sandbox", seed, balls=100)
    world.spawn(km.Transform((0, 3, 0)), km.Cloth.grid(4, 4))
    world.step(40)
    return world.state_hash()

if __name__ == "__main__":
    found = [[outcome(seed) for seed in (1, 2)]]
    for method in {"fork", "spawn"} & {*multiprocessing.get_all_start_methods()}:
        with multiprocessing.get_context(method).Pool(1) as pool:
            found.append(pool.map(outcome, (1, 2)))
    print(json.dumps(found))
"""


def play(name, record=None):
    """As a restless person would. The run that is recorded is also watched, as in a window."""
    random = np.random.default_rng(0)
    with Playback(load_demo(name), Options(seed=3, record=record, headless=record is None)) as playback:
        keys = playback.world.input
        for frame in range(FRAMES):
            keys.move_mouse(*random.uniform((500, 250), (800, 500)))
            for key, frames in (("mouse_left", (2, 6)), ("space", (1, 3, 7, 8)), ("w", (4, 10)), ("enter", (0, 1))):
                if frame in frames:
                    (keys.release if keys.held(key) else keys.press)(key)
            playback.paused = frame == 5
            playback.advance(random.uniform(0.005, 0.03))
            if record and frame % 3 == 0:
                run_render_stage(playback.world, (320, 180), 1, playback.lag, None)
    return playback


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """For each demo: the hashes of a first run, of that run stepped again from its start, and of a replay."""
    folder, found = tmp_path_factory.mktemp("recordings"), {}
    for name in demo_names():
        playback = play(name, folder / f"{name}.kinema")
        found[name] = [playback.world.state_hash()]
        playback.history.seek(playback.history.last)
        found[name].append(playback.world.state_hash())
    child = python("-c", REPLAYING, folder, PYTHONHASHSEED="4242")
    assert child.returncode == 0, child.stderr
    return {name: [*found[name], replayed] for name, replayed in json.loads(child.stdout).items()}


@pytest.mark.parametrize("name", demo_names())
def test_a_second_run_a_rewind_and_a_replay_in_a_new_process_agree(runs, name):
    assert runs[name] == [play(name).world.state_hash()] * 3


def test_forked_and_spawned_pools_get_the_same_bits(tmp_path):
    (tmp_path / "sweep.py").write_text(SWEEP)
    child = python(tmp_path / "sweep.py")
    assert child.returncode == 0, child.stderr
    alone, *pooled = json.loads(child.stdout)
    assert alone[0] != alone[1]
    assert pooled
    assert pooled == [alone] * len(pooled)
