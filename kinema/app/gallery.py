"""The bundled demos and lessons."""

import importlib
import pkgutil

from ..engine.errors import unknown
from .scene import Scene

DEFAULT_DEMO = "sandbox"


def chapters() -> dict[str, list[str]]:
    """The names of the lessons, in the order of the course."""
    listed = importlib.import_module("kinema.demos.lessons").CHAPTERS
    return {chapter: list(names) for chapter, names in listed.items()}


def demo_names(group: str | None = None) -> dict[str, str]:
    """Each demo's group, by its name. The default comes first."""
    found = dict.fromkeys([DEFAULT_DEMO, *_modules("showcase")], "showcase")
    found |= dict.fromkeys(_modules("games"), "games")
    found |= {name: "lessons" for names in chapters().values() for name in names}
    return {name: its_group for name, its_group in found.items() if group in (None, its_group)}


def load_demo(name: str) -> Scene:
    groups = demo_names()
    if name not in groups:
        raise ValueError(unknown("demo", name, groups))
    scene = Scene(importlib.import_module(f"kinema.demos.{groups[name]}.{name}").setup, name, groups[name])
    scene.reopen = lambda: load_demo(name)
    return scene


def _modules(group: str) -> list[str]:
    return [module.name for module in pkgutil.iter_modules(importlib.import_module(f"kinema.demos.{group}").__path__)]
