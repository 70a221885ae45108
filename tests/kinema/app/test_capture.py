"""A game in a real window: it has the screen, and the mouse until Escape."""

import subprocess
import sys

import numpy as np
from PIL import ImageGrab

from tests.kinema.app.test_window import Remote
from tests.support import environment

SCENE = """
import json, os
import kinema as km

def is_held():
    from kinema.engine.platform.window import gl_context, sdl
    return bool(sdl.call("GetWindowFlags", gl_context.open_context().window) & 0x100)  # SDL_WINDOW_MOUSE_GRABBED

def setup(world):
    world.background = "blue"
    world.input.capture_mouse = True
    seen = {"turn": 0, "clicks": 0, "ticks": 0}

    def report(world, dt):
        seen["turn"] += world.input.mouse_motion.x
        seen["clicks"] += world.input.pressed("mouse_left")
        seen["ticks"] += 1
        with open("draft", "w") as file:
            json.dump(seen | {"held": is_held()}, file)
        os.replace("draft", "state")

    world.scenes.add("play", lambda world: None, report)
    world.scenes.switch("play")
"""


def test_a_game_holds_the_mouse_until_escape_and_a_second_escape_quits(display, tmp_path):
    (tmp_path / "look.py").write_text(SCENE)
    command = [sys.executable, "-m", "kinema", "run", "look.py", "--size", "400x300"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment(DISPLAY=display)) as process:
        try:
            (remote := Remote(tmp_path, display)).settle()
            window = remote.send("search --sync --onlyvisible --name Look")
            remote.act(f"windowactivate --sync {window} mousemove --window {window} 200 150")
            screen = np.asarray(ImageGrab.grab(xdisplay=display))
            assert (screen == (0, 0, 255)).all(axis=2).sum() == 400 * 300

            start = remote.until(lambda state: state["held"])["turn"]
            remote.act("mousemove_relative 150 0 sleep 0.05 " * 8)
            turned = remote.until(lambda state: state["turn"] - start > 1024)["turn"]  # wider than the screen

            remote.act("key Escape")
            freed = remote.act(f"mousemove --window {window} 100 100")
            assert (freed["held"], freed["turn"]) == (False, turned)
            retaken = remote.act("click 1")
            assert (retaken["held"], retaken["clicks"]) == (True, 0)
            assert remote.act("click 1")["clicks"] == 1
            remote.act("key Escape")
            remote.send("key Escape")
            assert process.wait(60) == 0
        finally:
            process.kill()
