"""The bundled demos."""

import importlib
import pkgutil

from ..engine.errors import unknown
from .scene import Scene

DEFAULT_DEMO = "sandbox"
GROUPS = ("showcase",)


def demo_names() -> dict[str, str]:
    """Each demo's group, by its name. The default comes first."""
    found: dict[str, str] = {}
    for group in GROUPS:
        package = importlib.import_module(f"kinema.demos.{group}")
        found |= {module.name: group for module in pkgutil.iter_modules(package.__path__)}
    return {DEFAULT_DEMO: found[DEFAULT_DEMO]} | found


def load_demo(name: str) -> Scene:
    groups = demo_names()
    if name not in groups:
        raise ValueError(unknown("demo", name, groups))
    return Scene(importlib.import_module(f"kinema.demos.{groups[name]}.{name}").setup, name, groups[name])
