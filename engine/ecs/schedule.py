"""The ordered list of systems."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from operator import is_
from typing import Any, NamedTuple, TypeAlias, TypeVar

import esper

from ..core import checks
from ..core.errors import unknown
from .esper_adapter import EsperAdapter

STAGES = ("input", "fixed", "update", "late", "render")

Function = TypeVar("Function", bound=Callable[..., None])
SystemLike: TypeAlias = Callable[[Any, float], object] | esper.Processor
SystemKey: TypeAlias = "str | SystemLike | type[esper.Processor]"
Condition: TypeAlias = Callable[[Any], object]


def only_if(condition: Condition) -> Callable[[Function], Function]:
    """Give a system a condition of its own, which holds wherever it is added."""

    def mark(system: Function) -> Function:
        vars(system)["condition"] = both(vars(system).get("condition"), condition)
        return system

    return mark


def only_with(kind: type) -> Callable[[Function], Function]:
    """The condition that some entity has a component of this type."""
    return only_if(lambda world: world.registry.members[kind])


class System(esper.Processor):
    """A function or a processor, with a name and a stage. Set `enabled` to switch it off."""

    def __init__(
        self, source: SystemLike, name: str, stage: str, when_paused: bool, condition: Condition | None = None
    ) -> None:
        self.name, self.stage, self.when_paused = name, stage, when_paused
        self.enabled, self.built_in = True, False
        self.runs = 0
        self.given_condition = condition
        self.aliases: tuple[SystemLike, ...] = ()
        """In a clone, the function that its source is a copy of, by which it can still be looked up."""
        self.use(source)

    def use(self, source: SystemLike) -> None:
        self._call, self.source = _as_function(source), source
        self.priority = source.priority if isinstance(source, esper.Processor) else 0
        own = vars(source).get("condition") if inspect.isfunction(source) else None
        self.condition = both(own, self.given_condition)
        """While this is false of the world, the system is passed over, untimed, and misses its events."""

    def process(self, world: Any, dt: float) -> None:
        self.runs += 1
        self._call(world, dt)

    def __repr__(self) -> str:
        return f"<System {self.name!r} in {self.stage}>"


class ScheduleState(NamedTuple):
    """Snapshots leave the systems out, but a scene may change them as it plays."""

    systems: tuple[tuple[System, bool, bool, SystemLike], ...]
    """Each with whether it was enabled, whether it was built in, and what it ran."""
    processors: tuple[esper.Processor, ...]
    followed: tuple[esper.Processor, ...]


class Schedule:
    """A world's systems. Look one up by its name, its function or its processor.

    Its processors are also in esper's own list, so that `esper.get_processor` and `remove_processor` find them.
    """

    def __init__(self, adapter: EsperAdapter) -> None:
        self._stages: dict[str, tuple[System, ...]] = dict.fromkeys(STAGES, ())
        self._esper = adapter
        self._followed: list[esper.Processor] = []
        """esper's list, as of the latest time that the systems were brought into line with it."""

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
        condition: Condition | None = None,
    ) -> System:
        systems = self._stages[checks.choice("stage", stage, STAGES)]
        system = System(source, self._free_name(name or name_of(source)), stage, when_paused, condition)
        if before is not None:
            place = self._place(before, stage)
            if after is not None and self._place(after, stage) >= place:
                raise ValueError(f"after={self[after].name!r} does not run earlier than before")
        elif after is not None:
            place = self._place(after, stage) + 1
        else:
            place = next((k for k, other in enumerate(systems) if _goes_ahead(system, other)), len(systems))
        self._stages[stage] = (*systems[:place], system, *systems[place:])
        self._tell_esper(None, source)
        return system

    def remove(self, key: SystemKey) -> None:
        gone = self[key]
        gone.enabled = False
        self._stages[gone.stage] = tuple(s for s in self._stages[gone.stage] if s is not gone)
        self._tell_esper(gone.source, None)

    def replace(self, key: SystemKey, source: SystemLike) -> None:
        """Run `source` in the place, and under the name, of another system."""
        system = self[key]
        former = system.source
        system.use(source)
        system.built_in = False
        self._tell_esper(former, source)

    def adopt_raw_processors(self) -> None:
        """Run what `esper.add_processor` was given in the update stage, and drop what `remove_processor` took."""
        listed = self._esper.processors
        if len(listed) != len(self._followed) or not all(map(is_, listed, self._followed)):
            followed, wanted = {*map(id, self._followed)}, {id(processor): processor for processor in listed}
            for system in [system for system in self if id(system.source) in followed - wanted.keys()]:
                self.remove(system)
            for processor in wanted.values():
                if not any(system.source is processor for system in self):
                    self.add(processor, "update")
            self._followed = list(listed)

    def save(self) -> ScheduleState:
        systems = tuple((system, system.enabled, system.built_in, system.source) for system in self)
        return ScheduleState(systems, tuple(self._esper.processors), tuple(self._followed))

    def load(self, state: ScheduleState) -> None:
        self._stages = {stage: tuple(s for s, *_ in state.systems if s.stage == stage) for stage in STAGES}
        self._esper.set_processors(state.processors)
        self._followed = list(state.followed)
        for system, enabled, built_in, source in state.systems:
            system.enabled, system.built_in = enabled, built_in
            if system.source is not source:
                system.use(source)

    def _tell_esper(self, gone: SystemLike | None, new: SystemLike | None) -> None:
        if isinstance(gone, esper.Processor) and not any(system.source is gone for system in self):
            self._esper.set_processors(held for held in self._esper.processors if held is not gone)
            self._followed = [held for held in self._followed if held is not gone]
        if isinstance(new, esper.Processor):
            self._esper.add_processor(new)
            self._followed.append(new)

    def _find(self, key: SystemKey) -> System | None:
        return next((s for s in self if key in (s.name, s, s.source, type(s.source), *s.aliases)), None)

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


def both(first: Condition | None, second: Condition | None) -> Condition | None:
    if second is not None and not callable(second):
        raise checks.refuse("condition", "a function that takes the world", second)
    return (lambda world: first(world) and second(world)) if first and second else first or second


def _goes_ahead(system: System, other: System) -> bool:
    """What a user's system writes, such as a force or a pose, takes effect in the same frame. Drawing comes last."""
    return system.stage != "render" if other.built_in else system.priority > other.priority


def name_of(source: object) -> str:
    source = getattr(source, "func", source)
    return getattr(source, "__name__", type(source).__name__)


def _as_function(source: SystemLike) -> Callable[[Any, float], object]:
    """A processor's method may take (dt), as is usual with esper, or (world, dt), (world) or nothing."""
    if inspect.isgeneratorfunction(source) or inspect.iscoroutinefunction(source):
        raise TypeError(f"{name_of(source)} would never run: a system cannot yield or await. To wait, use a Timer")
    if isinstance(source, esper.Processor):
        process = source.process
        names = [*inspect.signature(process).parameters, "", ""]
        takes_world = names[0] == "world" or names[1] == "dt"
        if _accepts(process, 2) and (takes_world or not _accepts(process, 1)):
            return process
        if _accepts(process, 1):
            return lambda world, dt: process(world if takes_world else dt)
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
