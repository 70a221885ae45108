import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import kinema as km
from kinema import load_model
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.cli.main import main
from kinema.cli.new_project import quoted
from kinema.cli.scene_files import find_scene
from tests.support import environment, python

SCENE = '''
"""A square."""
from __future__ import annotations
from dataclasses import dataclass
import kinema as km

@dataclass
class Settings:
    red: float = km.setting(1, 0, 1)
    shape: str = km.setting("quad", choices=["quad", "cube"])
    wobble: bool = False

def setup(world, settings: Settings):
    world.background = (settings.red, 0, world.rng.random())
    world.spawn(km.Mesh.quad(), km.RigidBody(gravity_scale=0.1))
    world.add_system(lambda world, dt: None, name='[red]"odd" %s name')

km.run(setup)
'''
QUICK = ("--headless", "--frames", "2", "--size", "64x48")


@pytest.fixture
def kinema(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("scene.py").write_text(SCENE)

    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


def corner(path):
    with Image.open(path) as image:
        return image.getpixel((0, 0))


def test_list_names_the_demos(kinema):
    demos = json.loads(kinema("list", "--json")[1])
    assert demos[0] == {"name": "sandbox", "title": "Sandbox", "group": "showcase"}
    assert [line.split()[0] for line in kinema("list")[1].splitlines()] == [demo["name"] for demo in demos]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_scene_file_runs_with_its_settings_and_seed(gl, kinema, encoding):
    Path("scene.py").write_text(SCENE, encoding, newline="\r\n")
    assert kinema("run", "scene.py", *QUICK, "--set", "red=0.2", "--seed", 3, "--screenshot", "a.PNG")[0] == 0
    assert corner("a.PNG") == (51, 0, round(255 * np.random.default_rng(3).random()))


def test_a_gif_plays_at_the_scenes_speed(gl, kinema):
    assert kinema("run", "scene.py", "--headless", "--frames", 60, "--size", "64x48", "--gif", "a.gif")[0] == 0
    with Image.open("a.gif") as gif:
        durations = [gif.seek(frame) or gif.info["duration"] for frame in range(gif.n_frames)]
    assert len(durations) > 5
    assert sum(durations) == 1000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run sandbx", "no demo named 'sandbx'; did you mean 'sandbox'?"),
        ("rnu sandbox", "did you mean 'run'?"),
        ("run missing.py", "cannot read missing.py"),
        ("run scene.py --set rde=1", "did you mean 'red'?"),
        ("run scene.py --set red=2", "red must be at most 1"),
        ("run scene.py --set red=nan", "red must be a finite number"),
        ("run scene.py --set wobble=maybe", "true or false"),
        ("run scene.py --set shape=cub", "did you mean 'cube'?"),
        ("run scene.py --set red", "NAME=VALUE"),
        ("run sandbox --size 99999x2", "--size"),
        ("run sandbox --frames -1", "--frames"),
        ("run sandbox --screenshot nowhere/a.png", "does not exist"),
        ("run sandbox --screenshot scene.py", "must end in"),
        ("profile sandbox --frames 0", "--frames"),
        ("profile", "SCENE"),
        ("profile siege --scene battle --replay a.kinema", "not allowed with"),
        ("info missing.obj", "missing.obj"),
        ("view scene.py", "cannot read .py files"),
    ],
)
def test_a_mistake_gives_one_line(kinema, words, message):
    status, out, err = kinema(*words.split())
    assert status != 0
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize(
    ("source", "last_line"),
    [
        ("import kinema as km\ndef setup(world):\n    km.RigidBody(mass=-1)\n", "ValueError: RigidBody.mass"),
        ("def setup(world):\n    world.add_system(bad)\ndef bad(world, dt): 1 / 0\n", "ZeroDivisionError"),
        ("\n\ndef setup(world:\n", "SyntaxError"),
    ],
)
def test_a_broken_scene_shows_the_users_own_traceback(gl, kinema, source, last_line):
    Path("broken.py").write_text(source)
    status, _, err = kinema("run", "broken.py", *QUICK)
    assert status == 1
    assert {(Path(file).name, line) for file, line in re.findall(r'File "(.*)", line (\d+)', err)} == {
        ("broken.py", "3")
    }
    assert err.splitlines()[-1].startswith(last_line)


def test_models_are_described_and_viewed_and_a_broken_one_is_located(gl, kinema):
    Path("a.OBJ").write_text("mtllib gone.mtl\nv 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n")
    with pytest.warns(match="gone.mtl"):
        load_model("a.OBJ")
    result = python("-m", "kinema", "info", "a.OBJ", "--json")
    assert json.loads(result.stdout) == {"triangles": 1, "bounds": [[0, 0, 0], [2, 3, 0]], "joints": 0, "clips": []}
    assert re.fullmatch(r"kinema: warning: a\.OBJ:1: .*gone\.mtl.*\n", result.stderr)
    Path("b.obj").write_text("v 0 0 0\n\nf 1 2 3\n")
    assert kinema("view", "b.obj", *QUICK)[2].startswith("kinema: b.obj:3: ")


def test_the_spider_is_drawn_with_its_textures(gl, kinema, samples):
    spider = samples / "obj/spider/spider.obj"
    assert kinema("view", spider, "--headless", "--frames", 0, "--set", "floor=no", "--screenshot", "a.png")[0] == 0
    with Image.open("a.png") as image:
        pixels = np.asarray(image).astype(int)
    brown = pixels[..., 0] > pixels[..., 2] + 5
    assert 0.02 < brown.mean() < 0.3
    assert not brown[[0, -1]].any()


def test_profile_reports_every_system_and_writes_a_trace(gl, kinema):
    status, out, _ = kinema("profile", "scene.py", "--frames", 7, "--size", "64x48", "--json", "--trace", "t.json")
    report, events = json.loads(out), json.loads(Path("t.json").read_text())["traceEvents"]
    assert (status, report["frames"]) == (0, 7)
    assert 0 < report["frame_ms"]["median"] <= report["frame_ms"]["p95"] <= report["frame_ms"]["max"]
    assert {"solve_bodies", "draw_opaque", '[red]"odd" %s name'} <= {row["name"] for row in report["systems"]}
    timed = [event for event in events if event["ph"] == "X" and event["cat"] not in ("gc", "compile")]
    assert len(timed) == 7 * (len(report["systems"]) + 1)
    assert {"draw_opaque", "finish_picture"} <= {row["name"] for row in report["gpu"]}
    assert report["worst_frame"]["ms"] == report["frame_ms"]["max"]
    assert [event["args"] for event in events if event["name"] == "counts"][-1] == report["counts"]
    assert report["counts"]["draw_calls"] > 0


def test_profile_fails_a_budget_that_is_too_small(kinema):
    status, out, err = kinema("profile", "scene.py", "--frames", 3, "--no-render", "--budget", "0.00001")
    assert (status, "over the budget" in err) == (1, True)
    assert '[red]"odd" %s name' in out


def test_profile_times_the_played_frames_of_a_recording_through_pauses_and_resets(kinema):
    Path("game.py").write_text(
        "import time\n"
        "def stall(world, dt):\n"
        "    time.sleep(0.3 * world.input.pressed('x'))\n"
        "def setup(world):\n"
        "    world.add_system(stall)\n"
    )
    with Playback(find_scene("game.py"), Options(record=Path("play.kinema"))) as playback:
        for frame in range(20):
            if frame == 8:
                playback.restart()
            if frame == 12:
                playback.world.input.press("x")
            playback.paused = frame in (5, 6)
            playback.advance(0.02)
    words = ("profile", "game.py", "--replay", "play.kinema", "--no-render", "--json")
    report = json.loads(kinema(*words)[1])
    # Of the 20 frames, two were paused and three are not counted.
    assert (report["frames"], report["worst_frame"]["frame"]) == (15, 10)
    assert report["worst_frame"]["parts"][0]["name"] == "stall"
    assert json.loads(kinema(*words, "--frames", 4)[1])["frames"] == 4
    kinema("run", "game.py", *QUICK, "--renderer", "raster", "--record", "play.kinema")
    status, _, err = kinema(*words)
    assert (status, "too few frames" in err) == (2, True)


def test_a_reader_that_has_gone_is_no_error_to_report():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as output:
        result = subprocess.run(
            [sys.executable, "-m", "kinema", "list"], stdout=output, stderr=subprocess.PIPE, env=environment()
        )
    assert (result.returncode, result.stderr) == (141, b"")


def test_profile_can_begin_past_the_title_of_a_game(kinema):
    Path("game.py").write_text(
        "def setup(world):\n"
        "    world.scenes.add('title', lambda world: None)\n"
        "    world.scenes.add('round', lambda world: None)\n"
        "    world.scenes.switch('title')\n"
    )
    quick = ("--frames", 2, "--no-render")
    assert "scene 'title'. --scene begins in any of: title, round" in kinema("profile", "game.py", *quick)[1]
    assert "scene 'round'" in kinema("profile", "game.py", *quick, "--scene", "round")[1]
    for file, cause in (("game.py", "did you mean 'round'"), ("scene.py", "world.scenes.add")):
        status, _, err = kinema("profile", file, *quick, "--scene", "rond")
        assert (status, cause in err) == (2, True)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has OpenGL without a display")
def test_without_a_display_the_gallery_plays_off_screen(gl, tmp_path):
    result = python("-m", "kinema", TMPDIR=str(tmp_path), SDL_VIDEODRIVER="offscreen")
    assert re.search(r"no display.*\n.*median [\d.]+ ms", result.stdout), result.stderr
    with Image.open(result.stdout.split("Screenshot: ")[1].strip()) as image:
        assert image.size == (1280, 720)


@pytest.mark.parametrize(
    ("platform", "path", "typed"),
    [
        ("linux", "my game", "'my game'"),
        ("win32", "my game", '"my game"'),
        ("win32", "Tom's&Jerry's", "\"Tom's&Jerry's\""),
        ("win32", r"C:\games\blåbær", r"C:\games\blåbær"),
    ],
)
def test_new_quotes_the_folder_for_the_platforms_shell(platform, path, typed):
    assert quoted(path, platform) == typed


def test_doctor_passes_here(gl):
    result = python("-m", "kinema", "doctor")
    assert result.returncode == 0
    assert {"OpenGL", "Audio", "Cache"} <= set(result.stdout.split())


@pytest.mark.skipif(sys.platform != "linux", reason="only EGL can be taken away like this")
@pytest.mark.parametrize("words", [("run", "orrery", "--headless"), ("doctor",)])
def test_without_opengl_the_message_names_the_fix(words):
    result = python("-m", "kinema", *words, __EGL_VENDOR_LIBRARY_FILENAMES="none.json")
    assert result.returncode == 1
    assert "libgl1-mesa-dri" in result.stdout + result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only EGL can be taken away like this")
@pytest.mark.slow
def test_the_renderers_on_the_cpu_play_without_opengl(tmp_path):
    # The demo's impostors are photographed with the rasteriser then.
    words = ["run", "terrain", "--frames", "2", "--size", "64x36", "--samples", "1", "--renderer", "raytrace"]
    words += ["--screenshot", "a.png", "--gif", "a.gif"]
    result = python("-m", "kinema", *words, cwd=tmp_path, __EGL_VENDOR_LIBRARY_FILENAMES="none.json")
    assert result.returncode == 0, result.stderr
    for name in ("a.png", "a.gif"):
        with Image.open(tmp_path / name) as image:
            assert len(image.convert("RGB").getcolors(64 * 36)) > 100


@pytest.mark.parametrize("renderer", ["raster", "raytrace"])
def test_run_and_profile_use_the_chosen_renderer(renderer, tmp_path, capsys):
    words = ["glass", "--frames", "1", "--size", "64x36", "--samples", "1", "--renderer", renderer]
    assert main(["run", *words, "--headless", "--screenshot", str(tmp_path / "a.png")]) == 0
    world = km.build("glass")
    world.step()
    with Image.open(tmp_path / "a.png") as image:
        assert (np.asarray(image)[..., :3] == km.render(world, (64, 36), renderer, 1)[..., :3]).all()
    assert main(["profile", *words, "--json"]) == 0
    assert "draw_opaque" in [system["name"] for system in json.loads(capsys.readouterr().out)["systems"]]
