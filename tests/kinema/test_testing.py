import math
import sys
from pathlib import Path

import numpy as np
import pytest

import kinema as km
from kinema.cli.main import main
from tests.support import python


def test_stepping_until_a_ball_has_fallen_takes_the_time_of_the_formula(world):
    world.spawn(place := km.Transform((0, 5, 0)), km.RigidBody())
    assert world.step_until(lambda: place.position.y <= 0) == pytest.approx(math.sqrt(10 / 9.81), abs=1 / 60)
    assert world.step_until(lambda: True) == 0
    start = world.frame
    with pytest.raises(AssertionError, match=r"still false after 0\.5 s"):
        world.step_until(lambda: place.position.y > 9, seconds=0.5)
    assert world.frame == start + 30
    with pytest.raises(ValueError, match="condition must be a function"):
        world.step_until(place.position.y > 9)


def test_one_system_runs_alone_and_uses_up_the_presses(world):
    world.spawn(place := km.Transform(), km.RigidBody())
    seen = []

    def note(world, dt):
        seen.append((dt, world.dt, world.input.pressed("w")))

    world.input.press("w")
    world.run_system(note, 0.25)
    added = world.add_system(note, "fixed")
    added.enabled = False
    world.run_system("note")
    assert seen == [(0.25, 0.25, True), (1 / 60, 1 / 60, False)]
    assert (place.position.y, world.time, added.enabled) == (0, 0, False)
    with pytest.raises(ValueError, match="did you mean 'note'"):
        world.run_system("notes")


def test_keys_are_held_and_tapped_for_as_long_as_asked(world):
    frames = []
    world.add_system(lambda world, dt: frames.append((world.input.axis("a", "d"), world.input.released("d"))))
    km.testing.hold(world, "d", "shift", seconds=0.05)
    km.testing.tap(world, "a")
    assert frames == [(1, False)] * 3 + [(-1, True), (0, False)]
    with pytest.raises(ValueError, match="no key named"):
        km.testing.hold(world, "w", "spcae", seconds=1)
    assert not world.input.held("w")


def test_the_mouse_goes_to_entities_points_and_pixels(world):
    world.spawn(km.Transform.looking_at((0, 3, 9), (0, 0, 0)), km.Camera())
    cube = world.spawn(place := km.Transform((2, 0, 0)), km.Mesh.cube(), km.Handle(normal=(0, 1, 0)))
    picked = []
    world.add_system(lambda world, dt: world.input.pressed("mouse_right") and picked.append(world.pick()))
    km.testing.click(world, cube, "mouse_right")
    km.testing.click(world, (5, 5), "mouse_right")
    assert [hit and hit.entity for hit in picked] == [cube, None]
    km.testing.drag(world, cube, (-1, 0, 2))
    assert np.allclose(place.position, (-1, 0, 2), atol=1e-3)
    with pytest.raises(ValueError, match="camera does not see"):
        km.testing.click(world, (90, 0, 0))


def test_a_picture_fails_past_its_tolerance_and_shows_where(tmp_path, monkeypatch):
    monkeypatch.delenv("KINEMA_UPDATE_PICTURES", raising=False)
    path, grey = tmp_path / "new" / "a.png", np.full((10, 10, 3), 100, np.uint8)
    with pytest.raises(AssertionError, match=r"There is no.*--update-pictures"):
        km.testing.assert_picture(grey, path)
    km.testing.assert_picture(grey, path, update=True)
    spotted = grey + 8
    spotted[0, 0] = 109
    km.testing.assert_picture(spotted, path, share=0.01)
    with pytest.raises(AssertionError, match=r"1\.00% of the pixels"):
        km.testing.assert_picture(spotted, path)
    spotted[3, 4] = 0
    with pytest.raises(AssertionError, match=r"2\.00% of the pixels.*up to 100"):
        km.testing.assert_picture(spotted, path)
    marked = km.load_texture(path.with_suffix(".diff.png")).pixels
    assert np.argwhere(marked[..., 0] == 255).tolist() == [[0, 0], [3, 4]]
    with pytest.raises(AssertionError, match=r"is 10x5, but.*is 10x10"):
        km.testing.assert_picture(grey[:5], path)
    km.testing.assert_picture(grey, path)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.slow
def test_a_new_project_passes_its_tests_and_can_compare_pictures(gl, tmp_path):
    project = tmp_path / "my game"
    assert main(["new", str(project)]) == 0
    (project / "test_looks.py").write_text(
        "import pytest, kinema as km\n"
        "@pytest.mark.parametrize('name', ['a/b', 'a:b'])\n"
        "def test_it(world, assert_picture, name):\n"
        "    world.background = 'red' if '/' in name else 'blue'\n"
        "    assert_picture(world, size=(8, 8))\n"
    )
    first = python("-m", "pytest", "-q", cwd=project, KINEMA_UPDATE_PICTURES="")
    assert "2 failed, 2 passed" in first.stdout, first.stdout + first.stderr
    assert python("-m", "pytest", "test_looks.py", "--update-pictures", cwd=project).returncode == 0
    corners = {tuple(km.load_texture(path).pixels[0, 0]) for path in (project / "pictures" / "test_looks").iterdir()}
    assert corners == {(255, 0, 0, 255), (0, 0, 255, 255)}


def test_a_new_project_never_overwrites(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("scene.py").write_text("mine")
    assert [main(["new", name]) for name in (".", "scene.py", "no/such/folder", " ")] == [2] * 4
    assert (list(Path().iterdir()), Path("scene.py").read_text()) == ([Path("scene.py")], "mine")
    assert len(capsys.readouterr().err.splitlines()) == 4


def test_a_new_project_says_to_install_pytest_only_where_it_is_missing(tmp_path, monkeypatch, capsys):
    main(["new", str(tmp_path / "with")])
    assert "pip install pytest" not in capsys.readouterr().out
    monkeypatch.setitem(sys.modules, "pytest", None)
    main(["new", str(tmp_path / "without")])
    assert "pip install pytest" in capsys.readouterr().out


def test_a_setup_that_misspells_a_property_of_the_world_is_told_so():
    with pytest.raises(AttributeError, match=r"world\.backgrond.*did you mean world\.background"):
        km.build(lambda world: setattr(world, "backgrond", "red"))
    assert km.build(lambda world: setattr(world, "ground", 7)).ground == 7


def test_a_misspelling_in_a_test_or_a_system_is_caught_by_the_next_frame(world):
    world.add_system(lambda world, dt: setattr(world, "gravty", (0, 0, 0)))
    with pytest.raises(AttributeError, match=r"world\.gravty.*did you mean world\.gravity"):
        world.step(2)
