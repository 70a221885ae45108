"""Running a scene's file, for the first time or again."""

import os
import sys
import types
from contextvars import ContextVar
from functools import partial
from pathlib import Path

from .scene import NoScene, Scene, Setup

loading: ContextVar[bool] = ContextVar("loading", default=False)
"""While a file is loaded, `km.run` only hands its scene over."""


class SceneFound(BaseException):
    """Ends a file at its `km.run`. What comes after is meant for when the window has closed."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup


def load_file(path: Path, *, as_main: bool = False, shown: Path | None = None) -> Scene:
    """The scene is what the file passes to `km.run`, or else its `setup`."""
    shown, path = shown or path, Path(os.path.abspath(path))
    try:
        source = path.read_bytes()
    except OSError as error:
        raise NoScene(f"cannot read {shown}: {error.strerror}") from None
    if source.startswith((b"\xff\xfe", b"\xfe\xff")):
        # Windows PowerShell saves text as UTF-16, which Python itself cannot read.
        source = source.decode("utf-16", errors="replace").encode()
    code = compile(source, str(path), "exec", dont_inherit=True)
    setup = None if as_main else _execute(code, "kinema_scene")
    if setup is None and (as_main or b"__main__" in source):
        setup = _execute(
            code, "__main__", getattr(sys.modules.get("__main__"), "__package__", None) if as_main else None
        )
    if setup is None:
        raise NoScene(f"{shown} has no function setup(world), and does not call km.run")
    try:
        scene = Scene(setup, path.stem)
    except (TypeError, ValueError) as error:
        raise NoScene(f"{shown}: {error}") from None
    scene.file, scene.reopen = path, partial(load_file, path, as_main=as_main, shown=shown)
    return scene


def _execute(code: types.CodeType, name: str, package: str | None = None) -> Setup | None:
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__, module.__package__ = code.co_filename, package
    token = loading.set(True)
    try:
        exec(code, vars(module))
    except SceneFound as found:
        return found.setup
    finally:
        loading.reset(token)
    return vars(module).get("setup")
