import ast
import graphlib
import re

import pytest

from tests.support import ROOT, python

LAYERS = ["engine", "assets", "components", "systems", "kinema", "demos"]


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


def packages_of(name, depth):
    """The package that holds a module or a name, cut to so many levels. A module that lies higher up has none."""
    parts = name.split(".")[1 : depth + 1]
    return ".".join(parts) if len(parts) == depth and ROOT.joinpath(*parts).is_dir() else None


@pytest.mark.parametrize("parent", ["engine", "engine/physics", "engine/animation", "engine/render", "engine/platform"])
def test_the_packages_of_the_engine_form_no_cycle(parent):
    depth, graph = parent.count("/") + 2, {}
    for folder in (path for path in (ROOT / parent).iterdir() if (path / "__init__.py").exists()):
        own = ".".join(folder.relative_to(ROOT).parts)
        names = (name for path in folder.rglob("*.py") for name in imports_of(path) if name.startswith("kinema."))
        graph[own] = {packages_of(name, depth) for name in names} - {own, None}
    assert len(graph) > 1
    graphlib.TopologicalSorter(graph).prepare()  # It raises an error that lists the cycle.


def is_private(name):
    of_named_tuples = ("_asdict", "_fields", "_make", "_replace")
    return name.startswith("_") and not name.endswith("__") and name not in of_named_tuples


def private_names(folder):
    """Those that its files define, and those that they use on anything but a library's objects."""
    defined, used = set(), []
    of_numba = {ROOT / "engine/native/compiler.py", ROOT / "engine/native/wrapper.py"}
    for path in set(folder.rglob("*.py")) - of_numba:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                defined.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                defined.add(node.id)
            elif isinstance(node, ast.Attribute) and is_private(node.attr):
                if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
                    defined.add(node.attr)
                elif ast.unparse(node.value) not in ("esper", "sys", "copyreg", "compiled"):
                    used.append((path.name, node.attr))
            elif isinstance(node, ast.ImportFrom) and node.level:
                used += [(path.name, f"import {alias.name}") for alias in node.names if is_private(alias.name)]
    return defined, used


ENGINE_PACKAGES = sorted(f"engine/{path.parent.name}" for path in (ROOT / "engine").glob("*/__init__.py"))


@pytest.mark.parametrize("folder", [*ENGINE_PACKAGES, *LAYERS[1:]])
def test_no_layer_touches_the_private_names_of_another(folder):
    defined, used = private_names(ROOT / folder)
    assert [(file, name) for file, name in used if name not in defined] == []


def test_only_the_adapter_knows_the_private_names_of_esper():
    sources = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]
    assert [path.name for path in sources if re.search(r"esper\._[a-z]", path.read_text("utf-8"))] == [
        "esper_adapter.py"
    ]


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
