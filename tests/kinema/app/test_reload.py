import os
import sys
from pathlib import Path

import pytest
from PIL import Image

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.reloading import LOOKS_FOR_A_MISSING_FILE, Reloader
from kinema.app.scene_source import load_file
from kinema.engine.files.reading import recent_reads
from kinema.replay.reader import read_recording
from tests.kinema.scenes import orbit

SCENE = """from dataclasses import dataclass
import kinema as km
import palette
SKIN = km.load_texture("skin.png")

@dataclass
class Settings:
    size: int = 1
    speed: int = km.setting(1, live=True)

def tick(world, dt):
    pass

def setup(world, settings: Settings):
    world.spawn(km.Name(palette.NAME))
    world.spawn(km.Transform((0, 0, 9)), km.OrbitCamera())
    world.spawn(km.Mesh.cube(), km.Material(texture=SKIN, shading="unlit", shader=km.Shader("glow.glsl")))
    world.add_system(tick)
"""
SHADER = "void surface(inout Surface s) {\n  s.color.b = 0.0;\n}\n"
SAVE = """with open("palette.py", "w") as file: file.write('NAME = "two"')"""


class Desk:
    """A scene in play, and the editor beside it."""

    def __init__(self, **options):
        self.playback = Playback(load_file(Path("game.py")), Options(**options))
        self.reloader = Reloader(self.playback)

    def run(self, frames=3, drawn=False):
        for _ in range(frames):
            self.reloader.look()
            with self.reloader.frame():
                self.playback.advance(1 / 60)
                self.color = km.render(self.playback.world, (33, 33), samples=1)[16, 16, :3].tolist() if drawn else None

    def save(self, name, text, **how):
        Path(name).write_text(text)
        self.run(**how)

    @property
    def name(self):
        return next(name for name in ("one", "two", "six") if self.playback.world.get(1, km.Name) == km.Name(name))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    # The tests themselves would count as the user's modules, and be imported again.
    monkeypatch.setattr("kinema.app.user_code.is_users", lambda file: file.startswith(str(tmp_path)))
    Path("game.py").write_text(SCENE)
    Path("palette.py").write_text('NAME = "one"')
    Path("glow.glsl").write_text(SHADER)
    Image.new("RGB", (2, 2), "red").save("skin.png")
    recent_reads.clear()
    yield
    for name in ("palette", "extra", "kinema_scene"):
        sys.modules.pop(name, None)


def test_a_save_keeps_the_camera_and_the_settings_that_were_changed():
    desk = Desk()
    orbit(desk.playback)
    desk.playback.change("speed", 5)
    view = tuple(desk.playback.world.get(2, km.Transform).position)
    desk.save("game.py", SCENE.replace("palette.NAME", '"two"').replace("size: int = 1", "size: int = 7"))
    assert (desk.name, desk.playback.values) == ("two", {"size": 7, "speed": 5})
    assert view[0] < -4
    assert tuple(desk.playback.world.get(2, km.Transform).position) == pytest.approx(view)


def test_an_imported_module_is_reloaded_even_within_the_same_second():
    desk, before = Desk(), os.stat("palette.py")
    Path("palette.py").write_text('NAME = "two"')
    os.utime("palette.py", ns=(before.st_atime_ns, before.st_mtime_ns ^ 1024))
    desk.run()
    assert desk.name == "two"


def test_a_save_while_the_scene_starts_is_not_missed():
    Path("game.py").write_text(
        f"{SCENE}    __import__('time').sleep(0.02)\n    if palette.NAME == 'one':\n        {SAVE}"
    )
    desk = Desk()
    desk.run()
    assert desk.name == "two"


def test_editors_that_rename_or_write_in_two_steps_cause_no_error(capsys):
    desk = Desk()
    os.rename("palette.py", "palette.py~")
    desk.run(1)
    Path("draft").write_text('NAME = "two"')
    os.rename("draft", "palette.py")
    desk.run()
    assert desk.name == "two"
    desk.save("palette.py", "", frames=1)
    desk.save("palette.py", 'NAME = "six"')
    assert (desk.name, capsys.readouterr().err) == ("six", "")


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("    pass", "    pass(", "game.py:12", "SyntaxError"),
        ("import palette", "import palette; raise SystemExit", "game.py:3", "SystemExit"),
        ("Mesh.cube()", "Mesh.sphere(-1)", "game.py:17", "radius"),
        ("    pass", "    1 / (4 - world.frame)", "game.py:12", "ZeroDivisionError"),
        ("def setup", "def other", "", "has no function setup"),
    ],
)
def test_an_error_shows_its_place_and_the_last_good_version_runs_on(old, new, place, cause):
    desk = Desk()
    good = desk.playback.world
    desk.save("game.py", SCENE.replace(old, new), frames=12)
    assert desk.reloader.failure.place == place
    assert cause in desk.reloader.failure.cause
    assert desk.playback.world is good
    assert good.frame >= 7
    desk.save("game.py", SCENE.replace("palette.NAME", '"two"'))
    assert (desk.reloader.failure, desk.name) == (None, "two")


def test_a_module_that_is_missing_and_then_broken_is_waited_for():
    desk = Desk()
    desk.save("palette.py", "from extra import NAME")
    assert desk.reloader.failure.place == "palette.py:1"
    desk.save("extra.py", "\nNAME = ")
    assert (desk.reloader.failure.place, desk.name) == ("extra.py:2", "one")
    desk.save("extra.py", 'NAME = "two"')
    assert desk.name == "two"


def test_without_a_reload_an_error_is_raised():
    Path("game.py").write_text(SCENE.replace("    pass", "    1 / 0"))
    with pytest.raises(ZeroDivisionError):
        Desk().run()


def test_textures_and_shaders_reload_and_a_broken_one_is_named(gl):
    desk = Desk()
    Image.new("RGB", (2, 2), "cyan").save("skin.png")
    desk.run(drawn=True)
    assert desk.color == [0, 255, 0]
    desk.save("glow.glsl", SHADER.replace("0.0", "nothing"), frames=4, drawn=True)
    assert "glow.glsl:2" in desk.reloader.failure.cause
    assert desk.color == [0, 255, 0]
    desk.save("glow.glsl", SHADER.replace(".b", ".g"), drawn=True)
    assert (desk.color, desk.reloader.failure) == ([0, 0, 255], None)
    os.remove("skin.png")
    desk.run(LOOKS_FOR_A_MISSING_FILE + 1, drawn=True)
    assert "skin.png: no such file" in desk.reloader.failure.cause
    assert desk.color == [0, 0, 255]


def test_a_reload_ends_a_recording_and_leaves_it_whole():
    desk = Desk(record=Path("run.kinema"))
    with desk.playback:
        desk.run(5)
        scene = desk.playback.scene
        desk.save("palette.py", 'NAME = "two"', frames=9)
    assert "has stopped: the scene was reloaded" in desk.playback.notices[0]
    assert km.replay("run.kinema", scene.setup).frame == read_recording("run.kinema").frames <= 6


def test_an_error_in_a_helper_names_the_line_that_called_it(capsys):
    desk = Desk()
    desk.save("game.py", SCENE + "    paint('blu')\ndef paint(color):\n    km.Material(color)\n")
    assert (desk.reloader.failure.place, desk.reloader.failure.callers) == (
        "game.py:21",
        ("from game.py:19: paint('blu')",),
    )
    assert "from game.py:19" in capsys.readouterr().err
