"""Rewind and reload in a real window, under `python scene.py`."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import ImageGrab

from tests.kinema.app.test_window import Remote
from tests.support import environment

SCENE = """import itertools, json, os
import kinema as km

def setup(world):
    world.spawn(camera := km.Transform((0, 0, 5)), km.OrbitCamera())

    def report(world, dt):
        facts = {"version": 1, "frame": world.frame, "x": camera.position.x, "ticks": next(os.ticks)}
        with open("draft", "w") as file:
            json.dump(facts, file)
        os.replace("draft", "state")

    world.add_system(report, when_paused=True)

if __name__ == "__main__":
    os.ticks = getattr(os, "ticks", itertools.count())
    km.run(setup, (800, 400), title="Rewinding")
"""


def test_a_person_rewinds_and_reloads(display, tmp_path):
    scene, remote = tmp_path / "game.py", Remote(tmp_path, display)
    scene.write_text(SCENE)
    with subprocess.Popen([sys.executable, "game.py"], cwd=tmp_path, env=environment(DISPLAY=display)) as process:
        try:
            remote.until(lambda state: state["frame"] > 30)
            window = remote.send("search --sync --onlyvisible --name Rewinding")
            at = f"mousemove --window {window}"
            remote.act(f"windowactivate --sync {window}")
            last = remote.act("key p")["frame"]
            remote.send("key b")
            remote.until(lambda state: state["frame"] == last - 1)
            remote.send("key n")
            remote.until(lambda state: state["frame"] == last)

            # Along the timeline, and off its left end.
            for words in (f"{at} 450 298", "mousedown 1", f"{at} 5 298", "mouseup 1"):
                remote.act(words)
            assert remote.settle()["frame"] == 0
            for words in (f"{at} 480 150", "mousedown 1", f"{at} 400 150"):
                remote.act(words)
            turned = remote.act("mouseup 1")["x"]
            assert turned > 2
            remote.send("key p")
            remote.until(lambda state: state["frame"] > 5)

            scene.write_text(SCENE.replace('"version": 1', '"version": 2'))
            assert remote.until(lambda state: state["version"] == 2)["x"] == pytest.approx(turned, abs=1e-4)
            assert not shows_an_error(display)
            scene.write_text(SCENE.replace('"version": 1', '"version": 3 + 0 // (9 - world.frame)'))
            remote.until(lambda state: shows_an_error(display))
            assert remote.settle()["version"] == 2
            remote.send("key Escape")
            assert process.wait(60) == 0
        finally:
            process.kill()


def shows_an_error(display):
    """By the red line around it."""
    return (np.abs(np.asarray(ImageGrab.grab(xdisplay=display), int) - (255, 128, 120)).max(axis=2) < 4).sum() > 400
