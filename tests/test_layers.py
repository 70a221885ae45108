import ast

import pytest

from tests.support import ROOT, python

LAYERS = ["engine", "components", "systems", "kinema", "demos"]


def imports_of(path):
    """The full name of each import, as it is once installed."""
    package = ["kinema", *(part for part in path.relative_to(ROOT).parts[:-1] if part != "kinema")]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else []
            yield from (".".join([*base, *filter(None, [node.module]), alias.name]) for alias in node.names)


def layer_of(name):
    parts = name.split(".")
    return parts[1] if len(parts) > 1 and parts[1] in LAYERS else "kinema"


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_run_one_way(layer):
    ours = [
        (path, name) for path in (ROOT / layer).rglob("*.py") for name in imports_of(path) if name.startswith("kinema")
    ]
    assert ours
    assert [(path.name, name) for path, name in ours if LAYERS.index(layer_of(name)) > LAYERS.index(layer)] == []


def test_demos_use_only_the_public_api():
    import kinema

    for path in (ROOT / "demos").rglob("*.py"):
        own = ".".join(["kinema", *path.relative_to(ROOT).parts[:3], ""])  # a game may be a package
        ours = {name for name in imports_of(path) if name.startswith("kinema") and not name.startswith(own)}
        assert ours <= {"kinema"}
        nodes = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Attribute)]
        assert {node.attr for node in nodes if getattr(node.value, "id", "") == "km"} <= set(kinema.__all__)
        assert not [node.attr for node in nodes if node.attr.startswith("_") and ast.unparse(node.value) != "self"]


def test_importing_compiles_nothing_and_simulating_loads_no_graphics():
    result = python(
        "-c",
        "import sys, kinema as km\n"
        "assert 'numba' not in sys.modules\n"
        "world = km.build('sandbox', balls=100); world.step(2); km.draw_list(world); world.pick()\n"
        "print([name for name in ('OpenGL', 'pygame', 'imgui_bundle') if name in sys.modules])",
    )
    assert (result.stdout, result.returncode) == ("[]\n", 0), result.stderr


def test_the_pytest_plugin_loads_nothing_and_every_public_name_is_itself():
    result = python(
        "-c",
        "import sys, kinema.pytest_plugin\n"
        "print([name for name in ('numpy', 'esper', 'kinema.api') if name in sys.modules])\n"
        "import kinema as km; from kinema import *; import kinema.cli.main\n"
        "print([name for name in km.__all__ if not getattr(km, name) is getattr(km.api, name) is globals()[name]])\n"
        "print('World' in dir(km), hasattr(km, 'Wrold'))",
    )
    assert result.stdout == "[]\n[]\nTrue False\n", result.stderr
