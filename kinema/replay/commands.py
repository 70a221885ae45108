"""All that can be done to a running world, as plain data. Rewinding and replaying both do it again."""

from typing import Any, TypeAlias

from ..app.edits import edit_field
from ..app.scene import Scene
from ..app.settings import find_setting
from ..engine.platform.input.journal import ACTIONS
from ..world import World

Command: TypeAlias = tuple[Any, ...]
"""A name, and then its arguments. docs/replay.md lists them."""


def perform(command: Command, world: World, scene: Scene) -> None:
    name, *arguments = command
    # What the scene itself does to its input follows from the rest, and must not be noted as a person's doing.
    journal, world.input.journal = world.input.journal, None
    try:
        if name in ("frame", "paused"):
            world.advance(arguments[0], paused=name == "paused")
        elif name in ACTIONS:
            getattr(world.input, name)(*arguments)
        elif name == "size":
            world.input.window_size = arguments[0], arguments[1]
        elif name == "set":
            value = find_setting(scene.settings, arguments[0]).checked(arguments[1])
            object.__setattr__(world.resource(scene.settings_type or object), arguments[0], value)
        elif name == "edit":
            edit_field(world, *arguments)
        elif name == "enable":
            world.systems[arguments[0]].enabled = arguments[1]
        else:
            raise ValueError(f"no command named {name!r}")
    finally:
        world.input.journal = journal
