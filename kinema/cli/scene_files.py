"""Finding the scene that a command names."""

import os
import sys
from pathlib import Path

from ..app.gallery import demo_names, load_demo
from ..app.scene import Scene
from ..app.scene_source import load_file
from ..engine.core.errors import unknown
from .arguments import UsageError


def find_scene(name: str) -> Scene:
    if name in demo_names():
        return load_demo(name)
    path = Path(name)
    if path.suffix.lower() == ".py":
        sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
        return load_file(path)
    if os.path.isfile(f"{name}.py"):
        raise UsageError(f"no demo named {name!r}; did you mean {name}.py?")
    if os.path.isfile(path):
        raise UsageError(f"{name} is not a .py file; for a model use `kinema view`, and for a recording --replay")
    raise UsageError(unknown("demo", name, demo_names()))
