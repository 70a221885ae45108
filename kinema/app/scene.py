"""A setup function, with its settings and what its docstring says about it."""

import dataclasses
import inspect
import re
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..components.ui.readouts import Formula
from ..engine.core.errors import unknown
from ..systems.render.cameras import active_camera, framing_camera
from ..world import World
from .settings import SettingsType, find_setting, settings_of

_HEADING = re.compile(r"^(Try|Controls):\n", re.MULTILINE)


@dataclass
class Description:
    title: str = ""
    paragraphs: list[str | Formula] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    controls: list[tuple[str, str]] = field(default_factory=list)


def read_description(docstring: str) -> Description:
    """The format is in docs/lessons.md."""
    body, *lists = _HEADING.split(inspect.cleandoc(docstring))
    found, described = dict(zip(lists[::2], lists[1::2], strict=True)), Description()
    if body.startswith("# "):
        described.title, _, body = body[2:].partition("\n")
    for part in filter(None, (" ".join(part.split()) for part in re.split(r"\n\s*\n", body))):
        formula = re.fullmatch(r"\$\$(.+)\$\$", part)
        described.paragraphs.append(Formula(formula[1].strip()) if formula else part)
    tasks = re.split(r"^\s*- ", found.get("Try", ""), flags=re.MULTILINE)
    described.tasks = [" ".join(task.split()) for task in tasks if task.strip()]
    lines = [line.strip().partition(": ") for line in found.get("Controls", "").splitlines() if line.strip()]
    described.controls = [(keys, action.strip()) for keys, _, action in lines]
    return described


Setup = Callable[..., object]


class NoScene(Exception):
    """A file cannot be read, or does not hold the scene that was asked for."""


class Scene:
    """`setup` takes a world and, optionally, an argument annotated with its settings dataclass.

    Its docstring, or else its module's, describes it.
    """

    def __init__(self, setup: Setup, name: str = "", group: str = "") -> None:
        if not callable(setup):
            raise TypeError(f"a scene is a function that takes a world, not {setup!r}")
        module = sys.modules.get(getattr(setup, "__module__", ""))
        self.setup, self.group = setup, group
        self.name = name or inspect.getmodulename(getattr(module, "__file__", None) or "") or "scene"
        own = inspect.getdoc(setup) if inspect.isroutine(setup) else None
        described = read_description(own or getattr(module, "__doc__", None) or "")
        self.title = described.title or self.name.replace("_", " ").capitalize()
        self.paragraphs, self.tasks, self.controls = described.paragraphs, described.tasks, described.controls
        self.settings_type = _settings_type(setup)
        self.settings = settings_of(self.settings_type)
        self.made_at = time.time_ns()
        self.file: Path | None = None
        """The user's file that it was run from."""
        self.reopen: Callable[[], Scene] | None = None
        """Makes it again from its files."""

    @property
    def is_lesson(self) -> bool:
        return bool(self.tasks)

    def build(
        self, seed: int = 0, values: Mapping[str, Any] | None = None, aspect: float = 16 / 9, part: str | None = None
    ) -> World:
        """A new world, with the settings as a resource, and an orbit camera if it brings none.

        `part` names one of a game's scenes, to go to at once.
        """
        checked = {name: find_setting(self.settings, name).checked(value) for name, value in (values or {}).items()}
        world = World(seed)
        world.cache(SettingsType).kind = self.settings_type
        arguments = [world.add_resource(self.settings_type(**checked))] if self.settings_type else []
        with world:
            self.setup(world, *arguments)
        if part is not None:
            _begin_in(world, part)
        world._refuse_misspellings()
        if active_camera(world) is None:
            world.spawn(*framing_camera(world, aspect))
        return world


def _begin_in(world: World, part: str) -> None:
    if not world.scenes.names:
        raise NoScene("--scene is for a game that calls world.scenes.add, and this one does not")
    if part not in world.scenes.names:
        raise NoScene(unknown("scene", part, world.scenes.names))
    world.scenes.switch(part)


def _settings_type(setup: Setup) -> type | None:
    parameters = list(inspect.signature(setup).parameters.values())
    if not parameters:
        raise TypeError("setup must take the world: def setup(world)")
    if len(parameters) == 1:
        return None
    second = parameters[1]
    kind = second.annotation
    if isinstance(kind, str):
        kind = getattr(setup, "__globals__", {}).get(kind)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return kind
    if second.default is second.empty and second.kind is second.POSITIONAL_OR_KEYWORD:
        raise TypeError(f"annotate setup's {second.name!r} with a dataclass: def setup(world, {second.name}: Settings)")
    return None
