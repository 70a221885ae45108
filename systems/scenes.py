"""Switching between scenes within one world, as from a title screen to a level."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ..components.scenes import Persistent
from ..engine.core import checks
from ..engine.ecs.schedule import System, SystemLike
from ..engine.ecs.world import World
from .transform import reparent_in_place


@dataclass
class SceneState:
    current: str | None = None
    coming: str | None = None
    began: float = 0.0
    last_outsider: int = 0
    """Ids only grow, so every entity above this one was spawned in the current scene."""


class Scenes:
    """The setups are code, like systems. Which scene is playing is state, in a resource."""

    def __init__(self, world: World, wire: Callable[[World], None]) -> None:
        """`wire` is called when the first scene is added."""
        self._world, self._wire = world, wire
        self._setups: dict[str, Callable[[Any], object]] = {}
        self._entering = False

    def add(self, name: str, setup: Callable[[Any], object], *systems: SystemLike) -> None:
        """`setup(world)` runs each time that the scene begins. The `systems` run only in it, in the update stage."""
        if not isinstance(name, str) or not name or name in self._setups:
            raise checks.refuse("a scene's name", "a string that no other scene has", name)
        if not callable(setup):
            raise checks.refuse("setup", "a function that takes the world", setup)
        for system in systems:
            System(system, name, "update", False)  # It refuses what is no system, before anything has changed.
        self.refuse_additions("a scene")
        if not self._setups:
            self._wire(self._world)
        self._setups[name] = setup
        for system in systems:
            self._world.add_system(system, condition=self.condition(name))

    def switch(self, name: str) -> None:
        """Leave the current scene and begin this one, even if they are the same.

        Called in a system, it waits for the late stage. Anywhere else it acts at once.
        """
        self._state.coming = self._checked(name)
        if self._world.running is None and not self._entering:
            self.enter_coming()

    @property
    def current(self) -> str | None:
        return self._state.current

    @property
    def names(self) -> list[str]:
        return list(self._setups)

    @property
    def time(self) -> float:
        """Seconds since the current scene began."""
        return self._world.time - self._state.began

    def condition(self, scenes: str | Iterable[str]) -> Callable[[Any], bool]:
        """What tells whether a world is in one of these scenes."""
        names = {self._checked(name) for name in (scenes if isinstance(scenes, list | tuple | set) else [scenes])}
        return lambda world: world.resource(SceneState).current in names

    def refuse_additions(self, what: str) -> None:
        if self._entering:
            raise RuntimeError(
                f"{what} cannot be added in the setup of scene {self.current!r}, which may run many times; "
                "add it beside world.scenes.add"
            )

    def _checked(self, name: Any) -> str:
        if not self._setups:
            raise ValueError(f"no scene named {name!r}; add it first with world.scenes.add")
        return checks.choice("scene", name, self._setups)

    def enter_coming(self) -> None:
        world, state = self._world, self._state
        if (name := state.coming) is None:
            return
        if state.current is not None:
            _despawn_after(world, state.last_outsider)
        world.sync()
        state.current, state.coming, state.began = name, None, world.time
        state.last_outsider = max(world.slots.of, default=0)
        if world.running:
            # The press that ended one scene must not act in the next.
            world.input.forget("fixed")
        self._entering = True
        try:
            with world:
                self._setups[name](world)
        finally:
            self._entering = False

    @property
    def _state(self) -> SceneState:
        world = self._world
        return world.resource(SceneState) if world.has_resource(SceneState) else SceneState()


def switch_scenes(world: Any, dt: float) -> None:
    world.scenes.enter_coming()


def forget_outsiders(world: World) -> None:
    if world.has_resource(SceneState):
        world.resource(SceneState).last_outsider = 0


def _despawn_after(world: World, last_outsider: int) -> None:
    kept = [entity for entity, _ in world.query(Persistent)]
    for entity in kept:
        kept += [child for child in world.children(entity) if not world.has(child, Persistent)]
    doomed = {entity for entity in world.slots.of if entity > last_outsider}.difference(kept)
    for entity in sorted(doomed):
        for child in world.children(entity):
            if child not in doomed:
                reparent_in_place(world, child, None)
    for entity in sorted(doomed):
        world.despawn(entity)
