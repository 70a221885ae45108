"""What a start leaves unloaded."""

import os

import pytest

from tests.support import python

CUBE = """
import kinema as km

def setup(world):
    world.spawn(km.Mesh.cube(), km.Material("#ff8800"))
"""
HEAVY = {
    *("scipy", "rich", "soundfile", "mapbox_earcut", "pkg_resources", "OpenGL.GL", "PIL.ImageFont"),
    *("kinema.api", "kinema.systems.files.model", "kinema.engine.render.software.tracer"),
}
LISTING = "import sys; from kinema.cli.main import main; assert not main(sys.argv[1:]); print(*sys.modules)"


def loaded_by_a_cube(folder, *words, source=CUBE, **environment):
    (folder / "cube.py").write_text(source)
    result = python("-c", LISTING, "run", "cube.py", "--frames", 3, *words, cwd=folder, **environment)
    assert result.returncode == 0, result.stderr
    return set(result.stdout.split())


def test_a_cube_off_screen_loads_nothing_heavy(gl, tmp_path):
    loaded = loaded_by_a_cube(tmp_path, "--headless")
    assert "kinema.engine.render.gl.renderer" in loaded
    assert loaded & {*HEAVY, "imgui_bundle"} == set()


def test_a_cube_in_the_window_adds_only_the_panels(display, tmp_path):
    assert loaded_by_a_cube(tmp_path, DISPLAY=display) & {*HEAVY, "imgui_bundle"} == {"imgui_bundle"}


def test_a_game_that_shows_no_panel_loads_no_imgui(display, tmp_path):
    game = f'{CUBE}    world.scenes.add("play", lambda world: None)\n    world.scenes.switch("play")\n'
    loaded = loaded_by_a_cube(tmp_path, source=game, DISPLAY=display)
    assert "kinema.app.player" in loaded
    assert loaded & {*HEAVY, "imgui_bundle"} == set()


def test_a_name_loads_only_what_it_needs():
    result = python("-c", "import sys, kinema as km; km.Curve, km.noise; print('kinema.world' in sys.modules)")
    assert result.stdout == "False\n", result.stderr


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="a new process for each name would take minutes")
def test_any_name_can_be_the_first_that_is_used():
    import kinema as km

    code = """
import os, sys, numpy, pyglm.glm, kinema as km
for name in sys.argv[1:]:
    if not os.fork():
        os._exit(getattr(km, name) is not getattr(km.api, name))
    if os.wait()[1]:
        print(name)
"""
    one_of_each_module = {getattr(getattr(km, name), "__module__", name): name for name in km.__all__}
    result = python("-c", code, *one_of_each_module.values(), OPENBLAS_NUM_THREADS="1")
    assert (result.stdout, result.returncode) == ("", 0), result.stderr
