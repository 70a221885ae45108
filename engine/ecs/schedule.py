"""The ordered list of systems."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypeVar

import esper

from ..core import checks
from ..core.errors import unknown

STAGES = ("input", "fixed", "update", "late", "render")

Function = TypeVar("Function", bound=Callable[..., None])
SystemLike: TypeAlias = Callable[[Any, float], object] | esper.Processor
SystemKey: TypeAlias = "str | SystemLike | type[esper.Processor]"


def only_with(kind: type) -> Callable[[Function], Function]:
    """Mark a system that the schedule passes over, untimed, while no entity has such a component."""

    def mark(system: Function) -> Function:
        vars(system)["only_with"] = kind
        return system

    return mark


class System(esper.Processor):
    """A function or a processor, with a name and a stage. Set `enabled` to switch it off."""

    def __init__(self, source: SystemLike, name: str, stage: str, when_paused: bool) -> None:
        self.name, self.stage, self.when_paused = name, stage, when_paused
        self.enabled, self.built_in = True, False
        self.runs = 0
        self.condition: Callable[[Any], bool] | None = None
        """While this is false of the world, the system is passed over and misses its events."""
        self.use(source)

    def use(self, source: SystemLike) -> None:
        self._call, self.source = _as_function(source), source
        self.only_with: type | None = getattr(source, "only_with", None) if inspect.isfunction(source) else None

    def process(self, world: Any, dt: float) -> None:
        self.runs += 1
        self._call(world, dt)

    def __repr__(self) -> str:
        return f"<System {self.name!r} in {self.stage}>"


class Schedule:
    """A world's systems. Look one up by its name, its function or its processor."""

    def __init__(self, processors: list[esper.Processor]) -> None:
        self._stages: dict[str, tuple[System, ...]] = dict.fromkeys(STAGES, ())
        self._raw = processors
        self._adopted: list[esper.Processor] = []

    def __iter__(self) -> Iterator[System]:
        return (system for systems in self._stages.values() for system in systems)

    def __contains__(self, key: SystemKey) -> bool:
        return self._find(key) is not None

    def __getitem__(self, key: SystemKey) -> System:
        if (system := self._find(key)) is None:
            name = key if isinstance(key, str) else name_of(key)
            raise ValueError(unknown("system", name, (system.name for system in self)))
        return system

    def stage(self, stage: str) -> tuple[System, ...]:
        return self._stages[stage]

    def add(
        self,
        source: SystemLike,
        stage: str,
        before: SystemKey | None = None,
        after: SystemKey | None = None,
        name: str | None = None,
        when_paused: bool = False,
    ) -> System:
        systems = self._stages[checks.choice("stage", stage, STAGES)]
        if before is not None:
            place = self._place(before, stage)
            if after is not None and self._place(after, stage) >= place:
                raise ValueError(f"after={self[after].name!r} does not run earlier than before")
        elif after is not None:
            place = self._place(after, stage) + 1
        else:
            # What a user's system writes, such as a force or a pose, then takes effect in the same frame.
            ahead = [k for k, system in enumerate(systems) if system.built_in and stage != "render"]
            place = min(ahead, default=len(systems))
        system = System(source, self._free_name(name or name_of(source)), stage, when_paused)
        self._stages[stage] = (*systems[:place], system, *systems[place:])
        return system

    def remove(self, key: SystemKey) -> None:
        gone = self[key]
        gone.enabled = False
        self._stages[gone.stage] = tuple(s for s in self._stages[gone.stage] if s is not gone)

    def replace(self, key: SystemKey, source: SystemLike) -> None:
        """Run `source` in the place, and under the name, of another system."""
        self[key].use(source)
        self[key].built_in = False

    def adopt_raw_processors(self) -> None:
        """Run whatever `esper.add_processor` was given, in the update stage and in esper's order."""
        if self._raw != self._adopted:
            for processor in self._adopted:
                if processor in self:
                    self.remove(processor)
            self._adopted = list(self._raw)
            for processor in self._adopted:
                if processor not in self:
                    self.add(processor, "update")

    def _find(self, key: SystemKey) -> System | None:
        return next((s for s in self if key in (s.name, s, s.source, type(s.source))), None)

    def _place(self, key: SystemKey, stage: str) -> int:
        other = self[key]
        if other.stage != stage:
            raise ValueError(f"system {other.name!r} is not in {stage!r}; pass stage={other.stage!r}")
        return self._stages[stage].index(other)

    def _free_name(self, wanted: str) -> str:
        name, number = wanted, 1
        while name in self:
            number += 1
            name = f"{wanted} {number}"
        return name


def name_of(source: object) -> str:
    source = getattr(source, "func", source)
    return getattr(source, "__name__", type(source).__name__)


def _as_function(source: SystemLike) -> Callable[[Any, float], object]:
    """A processor's method may take (dt), as is usual with esper, or (world, dt), or nothing."""
    if inspect.isgeneratorfunction(source) or inspect.iscoroutinefunction(source):
        raise TypeError(f"{name_of(source)} would never run: a system cannot yield or await. To wait, use a Timer")
    if isinstance(source, esper.Processor):
        process = source.process
        if _accepts(process, 1):
            return lambda world, dt: process(dt)
        if _accepts(process, 2):
            return process
        if _accepts(process, 0):
            return lambda world, dt: process()
    elif callable(source) and not isinstance(source, type) and _accepts(source, 2):
        return source
    raise TypeError(f"a system is a function (world, dt) or an esper.Processor instance, not {source!r}")


def _accepts(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    return True
