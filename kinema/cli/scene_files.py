"""Finding the scene that a command names."""

import os
import sys
import types
from pathlib import Path

from ..app.gallery import demo_names, load_demo
from ..app.launch import intercepted
from ..app.scene import Scene, Setup
from ..engine.errors import unknown
from .arguments import UsageError


def find_scene(name: str) -> Scene:
    if name in demo_names():
        return load_demo(name)
    path = Path(name)
    if path.suffix.lower() == ".py":
        return _load_file(path)
    if os.path.isfile(path):
        raise UsageError(f"{name} is not a .py file; for a model, use `kinema view`")
    raise UsageError(unknown("demo", name, demo_names()))


def _load_file(path: Path) -> Scene:
    """The scene is what the file passes to `km.run`, or else its `setup`."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if source.startswith((b"\xff\xfe", b"\xfe\xff")):
        # Windows PowerShell saves text as UTF-16, which Python itself cannot read.
        source = source.decode("utf-16", errors="replace").encode()
    code = compile(source, os.path.abspath(path), "exec", dont_inherit=True)
    sys.path.insert(0, str(path.resolve().parent))
    setup = _execute(code, "kinema_scene")
    if setup is None and b"__main__" in source:
        setup = _execute(code, "__main__")
    if setup is None:
        raise UsageError(f"{path} has no function setup(world), and does not call km.run")
    try:
        return Scene(setup, path.stem)
    except (TypeError, ValueError) as error:
        raise UsageError(f"{path}: {error}") from None


def _execute(code: types.CodeType, name: str) -> Setup | None:
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = code.co_filename
    calls: list[Setup] = []
    token = intercepted.set(calls)
    try:
        exec(code, vars(module))
    finally:
        intercepted.reset(token)
    return calls[0] if calls else vars(module).get("setup")
