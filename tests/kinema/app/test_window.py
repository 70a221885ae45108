"""One real window, driven from outside. The scene reports what it sees through a file."""

import json
import subprocess
import sys
import time

import numpy as np
import pytest
from PIL import Image, ImageGrab

from tests.support import environment

SCENE = '''
"""100% ## of this is text."""
import json, os
from dataclasses import dataclass
import kinema as km

@dataclass
class Settings:
    label: str = km.setting("", live=True)

def setup(world, settings: Settings):
    world.background = "blue"
    world.spawn(km.Mesh.cube(), km.Material("red", "unlit"))
    world.spawn(camera := km.Transform((0, 0, 5)), km.OrbitCamera())
    world.spawn(km.Transform((0, -1.2, 0)), km.Mesh.quad(0.5), km.Material(shading="unlit", reflection=1))
    world.pick()
    seen = {"picked": None, "jumps": 0, "ticks": 0}

    def report(world, dt):
        if world.input.pressed("mouse_left"):
            seen["picked"] = getattr(world.pick(), "entity", 0)
        seen["jumps"] += world.input.pressed("w")
        seen["ticks"] += 1
        if world.input.pressed("d"):
            import pygame
            pygame.event.post(pygame.event.Event(pygame.DROPFILE, file=os.path.abspath("dropped.obj")))
        facts = {"frame": world.frame, "size": world.input.window_size, "x": camera.position.x, "label": settings.label}
        with open("draft", "w") as file:
            json.dump(seen | facts, file)
        os.replace("draft", "state")

    world.add_system(report, when_paused=True)
'''


class Remote:
    def __init__(self, folder, display):
        self.folder, self.display = folder, display

    def send(self, words):
        command = ["xdotool", *words.split()]
        return subprocess.check_output(command, env=environment(DISPLAY=self.display), text=True, timeout=60).strip()

    def until(self, condition):
        deadline, state = time.monotonic() + 120, None
        while time.monotonic() < deadline:
            if (self.folder / "state").exists() and condition(state := json.loads((self.folder / "state").read_text())):
                return state
            time.sleep(0.02)
        pytest.fail(f"the window stayed at {state}")

    def settle(self):
        ticks = self.until(bool)["ticks"]
        return self.until(lambda state: state["ticks"] > ticks + 6 or state["ticks"] < ticks)

    def act(self, words):
        self.send(words)
        return self.settle()


@pytest.fixture
def remote(display, tmp_path):
    (tmp_path / "probe.py").write_text(SCENE)
    command = [sys.executable, "-m", "kinema", "run", "probe.py", "--size", "900x500"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment(DISPLAY=display)) as process:
        remote = Remote(tmp_path, display)
        remote.process = process
        try:
            remote.settle()
            remote.window = remote.send("search --sync --onlyvisible --name Probe")
            remote.act(f"windowactivate --sync {remote.window}")
            yield remote
        finally:
            process.kill()


def test_a_person_can_play_the_window(remote):
    at = f"mousemove --window {remote.window}"
    screen = np.asarray(ImageGrab.grab(xdisplay=remote.display))
    assert (screen == (255, 0, 0)).all(axis=2).sum() > 10_000

    assert remote.act(f"{at} 450 250 click 1")["picked"] == 1
    assert remote.act(f"{at} 600 400 mousedown 1")["picked"] == 0
    remote.act(f"{at} 500 400")
    assert remote.act("mouseup 1")["x"] > 2
    assert remote.act("key w")["jumps"] == 1

    paused = remote.act("key p")["frame"]
    assert remote.settle()["frame"] == paused
    assert remote.act("key n")["frame"] == paused + 1
    remote.send("key r")
    remote.until(lambda state: (state["frame"], state["x"]) == (0, 0))

    remote.act(f"{at} 220 140")
    assert remote.act("click 1")["picked"] is None
    typed = remote.act("type wpr")
    assert (typed["label"], typed["jumps"], typed["frame"]) == ("wpr", 0, 0)
    remote.act("key Return")

    remote.send(f"windowsize {remote.window} 700 400")
    remote.until(lambda state: state["size"] == [700, 400])
    remote.act("key F12")
    with Image.open(remote.folder / "kinema-probe-1.png") as screenshot:
        assert (screenshot.size, screenshot.getpixel((350, 200)), screenshot.getpixel((20, 20))) == (
            (700, 400),
            (255, 0, 0),
            (0, 0, 255),
        )
    for size in ([1024, 768], [700, 400]):
        remote.send("key F11")
        remote.until(lambda state, size=size: state["size"] == size)
        remote.settle()

    (remote.folder / "dropped.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n")
    remote.act("key d")
    (remote.folder / "dropped.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    remote.send("key d")
    assert remote.send("search --sync --name dropped.obj") == remote.window

    remote.send("key Escape")
    assert remote.process.wait(60) == 0


def test_one_key_pauses_and_ray_traces_the_view_and_goes_back(remote):
    def mirror():
        """Only the ray tracer shows the background in it."""
        remote.act("key F12")
        with Image.open(max(remote.folder.glob("*.png"))) as screenshot:
            assert screenshot.getpixel((450, 250)) == (255, 0, 0)
            return screenshot.getpixel((450, 395))

    plain, paused = mirror(), remote.act("key F5")["frame"]
    assert mirror() == (0, 0, 255) != plain
    assert remote.settle()["frame"] == paused
    assert remote.act("key F5")["frame"] > paused
    assert mirror() == plain
