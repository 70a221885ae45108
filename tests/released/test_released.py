"""A program or a recording that worked with a release works with this one."""

import importlib
import json
import warnings
from pathlib import Path

import pytest
from pytest import approx

import kinema as km
from tests.released import scene
from tests.released.surface import surface
from tests.support import python

HERE = Path(__file__).parent
IMPORTS = {
    "kinema.cli.main": "main",
    "kinema.components.transform": "Transform nodes_of",
    "kinema.engine.arrays": "Array",
    "kinema.engine.ecs.component": "Component",
    "kinema.engine.ecs.fields": "Number Vector",
    "kinema.engine.ecs.schedule": "only_with",
    "kinema.engine.ecs.world": "World",
    "kinema.engine.files.model_data": "ModelData Node",
    "kinema.engine.hierarchy": "Nodes",
    "kinema.engine.jit": "kernel inline",
    "kinema.engine.maths": "vec",
    "kinema.engine.render.frame": "Renderer",
    "kinema.pytest_plugin": "pytest",
    "kinema.schedule": "DEFAULT_SCHEDULE",
    "kinema.testing": "tap",
}


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.fixture(params=sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def then(request):
    return json.loads(request.param.read_text())


def takes_every_call(new, old):
    """Positional parameters keep their places, keywords stay, defaults stay, and whatever is new is optional."""
    new, old = ([word[:2] if word[:2] == "**" else word for word in words.split()] for words in (new, old))
    positional = [word for word in old if word[0] != "*"]
    added = [word for word in new if word not in old]
    return new[: len(positional)] == positional and set(old) <= set(new) and all("=" in word for word in added)


def test_the_comparison_of_signatures_tells_a_break_from_an_addition():
    assert takes_every_call("a b=1 c=2 *d=3 *e=4 **more", "a b=1 *e=4 **rest")
    for broken in ("b=1 a *e=4", "a b=2 *e=4", "a b=1", "a b=1 *e=4 *f", "a *b=1 *e=4"):
        assert not takes_every_call(broken, "a b=1 *e=4")


def test_every_name_is_still_there_and_takes_the_same_arguments(then, now):
    assert len(then["names"]) > 1000
    assert sorted(then["names"].keys() - now["names"].keys()) == []
    assert [name for name, old in then["names"].items() if old and not takes_every_call(now["names"][name], old)] == []


def test_every_system_keeps_its_name_its_stage_and_its_order(then, now):
    assert [system for system in now["systems"] if system in then["systems"]] == then["systems"]


def test_every_command_flag_and_demo_is_still_there(then, now):
    assert set(then["demos"]) <= set(now["demos"])
    for command, flags in then["flags"].items():
        assert set(flags) <= set(now["flags"][command])


def test_no_rename_has_changed_the_state_hash(then, now):
    assert now["hash"] == then["hash"]


def test_the_import_paths_of_released_manuals_work():
    source = "\n".join(f"from {module} import {', '.join(names.split())}" for module, names in IMPORTS.items())
    result = python("-W", "error", "-c", source + "\nimport kinema.engine.jit as jit; assert jit.kernel is kernel")
    assert result.returncode == 0, result.stderr
    assert importlib.import_module("kinema.engine.jit") is importlib.import_module("kinema.engine.native.jit")


def test_km_replay_is_the_function_even_after_its_package_was_imported():
    result = python("-c", "from kinema.replay import reader; import kinema as km; print(type(km.replay).__name__)")
    assert result.stdout == "function\n", result.stderr


def test_a_recording_of_f152e83_plays_all_its_input():
    with warnings.catch_warnings():
        # Another processor may round otherwise.
        warnings.filterwarnings("ignore", ".*made elsewhere", km.SimulationWarning)
        world = km.replay(HERE / "f152e83.kinema", scene.setup)
    assert (world.frame, world.resource(scene.Settings).push) == (80, 4)
    assert world.single(scene.Score) == scene.Score(drops=3, hits=3, pointer=118)
    assert tuple(world.single(km.Transform, km.CharacterController).position) == approx((4.26667, 0.855, 0), abs=1e-4)
