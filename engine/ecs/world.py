"""A world without any built-in systems: entities, resources, events and the frame loop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter_ns
from typing import Any, TypeVar

import numpy as np

from ..core import checks, timing
from ..platform.audio.sound import Sound
from ..platform.input.state import Input
from .events import EventLog, EventPack
from .hashing import hash_world
from .profiler import Profiler
from .restoring import restore_snapshot
from .schedule import Schedule, System, SystemKey, SystemLike, name_of
from .snapshot import Snapshot, take_snapshot
from .store import Store

T = TypeVar("T")
_NONE = range(0)


@dataclass
class Clock:
    fixed_dt: float
    max_steps: int = 4
    """After a stall, time beyond this many fixed steps is dropped, so that the next frame is short."""
    scale: float = 1.0
    frame: int = 0
    steps: int = 0
    epoch: float = 0.0
    """The time at which `fixed_dt` was set and `steps` was 0. A product drifts less than a sum."""
    leftover: float = 0.0
    """Time that has passed but is less than one fixed step."""


class World(Store):
    def __init__(self, seed: int = 0, fixed_dt: float = 1 / 60) -> None:
        super().__init__()
        self.systems = Schedule(self._esper.processors)
        self.profiler = Profiler()
        self._resources: dict[type, Any] = {}
        self._caches: dict[Any, Any] = {}
        self._unread: range | None = None
        self._in_frame = False
        self._running_dt: float | None = None
        self.running: System | None = None
        """The system that is running, if any."""
        self._clock = self.add_resource(Clock(checks.number("fixed_dt", fixed_dt, positive=True)))
        self._log = self.add_resource(EventLog())
        self.input = self.add_resource(Input())
        self.rng = np.random.default_rng(checks.integer("seed", seed))

    # Time

    @property
    def time(self) -> float:
        """Simulated seconds. In the fixed stage, the time at the start of the step."""
        return self._clock.epoch + self._clock.steps * self._clock.fixed_dt + self._clock.leftover

    @property
    def frame(self) -> int:
        """How many frames have run."""
        return self._clock.frame

    @property
    def fixed_dt(self) -> float:
        return self._clock.fixed_dt

    @fixed_dt.setter
    def fixed_dt(self, seconds: float) -> None:
        clock, seconds = self._clock, checks.number("fixed_dt", seconds, positive=True)
        clock.epoch, clock.steps, clock.fixed_dt = clock.epoch + clock.steps * clock.fixed_dt, 0, seconds

    @property
    def time_scale(self) -> float:
        """How fast simulated time passes. At 0 there are no fixed steps, and the other systems get a `dt` of 0."""
        return self._clock.scale

    @time_scale.setter
    def time_scale(self, scale: float) -> None:
        self._clock.scale = checks.number("time_scale", scale, 0, self._clock.max_steps)

    @property
    def dt(self) -> float:
        """The time that the running system stands for. Outside any system, one fixed step."""
        return self.fixed_dt if self._running_dt is None else self._running_dt

    @property
    def step_fraction(self) -> float:
        """How far the time is from the latest fixed step to the next, from 0 to 1."""
        return min(self._clock.leftover / self._clock.fixed_dt, 1.0)

    def count(self, kind: type, *others: type) -> int:
        """How many entities have components of all these types."""
        # An idle built-in system does nothing but count, and the world was synced after the last of the users'.
        if self.running and self.running.built_in and not others:
            return len(self._members[kind])
        return super().count(kind, *others)

    # Resources and events

    def add_resource(self, resource: T) -> T:
        """Keep one object of its type as part of the world's state."""
        if isinstance(resource, type):
            raise TypeError(f"give a resource, not its class: {resource.__name__}(...)")
        self._resources[type(resource)] = resource
        return resource

    def resource(self, kind: type[T]) -> T:
        if kind not in self._resources:
            raise KeyError(f"the world has no {kind.__name__}; give it one with add_resource")
        return self._resources[kind]  # type: ignore[no-any-return]

    def has_resource(self, kind: type) -> bool:
        return kind in self._resources

    def remove_resource(self, kind: type[T]) -> T:
        resource = self.resource(kind)
        del self._resources[kind]
        return resource

    def cache(self, make: Callable[[], T]) -> T:
        """One `make()` per world, for scratch space and derived data. Snapshots leave it out."""
        if make not in self._caches:
            self._caches[make] = make()
        return self._caches[make]  # type: ignore[no-any-return]

    def emit(self, event: object) -> None:
        """Send any object to the systems that read events of its type."""
        if isinstance(event, type):
            raise TypeError(f"give an event, not its class: {event.__name__}(...)")
        if isinstance(event, Sound):
            raise TypeError(f"a Sound is no event; {Sound._instead}")
        self._log.events.append(event)

    def events(self, kind: type[T]) -> list[T]:
        """In a system, the events since it last ran. Elsewhere, those since the latest frame began."""
        numbers = range(self._log.frame_start, self._log.end) if self._unread is None else self._unread
        found: list[T] = []
        for event in self._log.between(numbers):
            if isinstance(event, EventPack):
                found += event.unpack(kind)
            elif isinstance(event, kind):
                found.append(event)
        return found

    # Systems

    def add_system(
        self,
        system: SystemLike,
        stage: str = "update",
        before: SystemKey | None = None,
        after: SystemKey | None = None,
        *,
        name: str | None = None,
        when_paused: bool = False,
    ) -> System:
        """Run a function `(world, dt)` or an `esper.Processor` in every frame or fixed step."""
        return self.systems.add(system, stage, before, after, name, when_paused)

    def step(self, n: int = 1) -> None:
        """Run `n` frames of `fixed_dt` each, without drawing."""
        for _ in range(checks.integer("n", n)):
            self.advance(self.fixed_dt)

    def step_until(self, condition: Callable[[], object], seconds: float = 10) -> float:
        """Step until `condition()` is true, and return how long that took. After `seconds` it is an AssertionError."""
        __tracebackhide__ = True
        if not callable(condition):
            raise checks.refuse("condition", "a function, such as lambda: ball.position.y < 0", condition)
        frames, limit = 0, round(checks.number("seconds", seconds, 0) / self.fixed_dt)
        while not condition():
            if frames == limit:
                raise AssertionError(f"the condition was still false after {seconds:g} s, at frame {self.frame}")
            self.step()
            frames += 1
        return frames * self.fixed_dt

    def advance(self, dt: float, *, paused: bool = False) -> None:
        """Run one frame of `dt` seconds, with as many fixed steps as have come due."""
        dt = checks.number("dt", dt, 0)
        if self._in_frame:
            raise RuntimeError("a system cannot step the world that is running it")
        self.profiler.begin_frame(self._clock.frame)
        self.systems.adopt_raw_processors()
        self._in_frame = True
        try:
            self._while_active(self._run_paused_frame if paused else self._run_frame, dt)
        finally:
            self._in_frame = False
            self.input.read_as("frame")
            self.input.forget("frame")

    def _while_active(self, work: Callable[..., None], *arguments: Any) -> None:
        """Raw esper calls and `km.span` refer to this world meanwhile."""
        with self:
            timing.listeners.append(self.profiler.mark)
            try:
                self.sync()
                work(*arguments)
            finally:
                timing.listeners.pop()

    def _run_paused_frame(self, dt: float) -> None:
        for stage in ("input", "update", "late"):
            self._run_stage(stage, dt, paused=True)
        self.input.forget("fixed")

    def _run_frame(self, dt: float) -> None:
        clock = self._clock
        self._log.begin_frame(s.name for s in self.systems if s.enabled and s.stage != "render")
        dt, stopped = min(dt * clock.scale, clock.max_steps * clock.fixed_dt), not clock.scale
        self._run_stage("input", dt)

        # The small allowance keeps rounding from holding a step back until the next frame.
        steps = min(int((clock.leftover + dt) / clock.fixed_dt + 1e-9), clock.max_steps)
        leftover = max(clock.leftover + (dt - steps * clock.fixed_dt), 0.0)
        clock.leftover = 0.0
        self.input.read_as("fixed")
        for _ in range(steps):
            self._run_stage("fixed", clock.fixed_dt)
            self.input.forget("fixed")
            clock.steps += 1
        if stopped:
            # What is pressed in a game's own pause must not act when it ends.
            self.input.forget("fixed")
        self.input.read_as("frame")
        clock.leftover = leftover

        self._run_stage("update", dt)
        self._run_stage("late", dt)
        clock.frame += 1

    def run_stage(self, stage: str, dt: float, *, paused: bool = False) -> None:
        """Run and time the systems of one stage."""
        self._while_active(self._run_stage, stage, dt, paused)

    def run_system(self, system: SystemKey, dt: float | None = None) -> None:
        """Run one system once, by its name or as a function that need not have been added. The clock stands still."""
        dt = self.fixed_dt if dt is None else checks.number("dt", dt, 0)
        if self._in_frame:
            raise RuntimeError("a system cannot run another one; call its function")
        if isinstance(system, str | type) or system in self.systems:
            alone = self.systems[system]
        else:
            alone = System(system, name_of(system), "update", when_paused=False)
        enabled, alone.enabled, self._in_frame = alone.enabled, True, True
        self.profiler.begin_frame(self._clock.frame)
        try:
            self._while_active(self._run_stage, alone.stage, dt, False, alone)
        finally:
            alone.enabled, self._in_frame = enabled, False
            self.input.forget("frame")
            self.input.forget("fixed")

    def _run_stage(self, stage: str, dt: float, paused: bool = False, alone: System | None = None) -> None:
        outer = self._unread, self._running_dt, self.running
        self._running_dt = 0.0 if paused else dt
        # Most systems have nothing to do in most frames, so this loop is kept lean.
        log, record, sync = self._log, self.profiler.record, self.sync
        try:
            for system in (alone,) if alone else self.systems.stage(stage):
                if system.enabled and (system.when_paused or not paused):
                    # Drawing must not change the state, so its systems keep no place in the log.
                    self._unread = None if stage == "render" else log.unread(system.name) if log.events else _NONE
                    idle = system.only_with and not self._members[system.only_with]
                    if idle or (system.condition and not system.condition(self)):
                        system.runs += 1  # What it drew for the debug view goes with its scene.
                        continue
                    self.running, start = system, perf_counter_ns()
                    # Cameras fly on in a pause, so built-in systems still get the frame's length.
                    system.process(self, dt if system.built_in else self._running_dt)
                    if not system.built_in:
                        sync()
                    record(system.name, stage, start, perf_counter_ns())
        finally:
            self._unread, self._running_dt, self.running = outer

    # State

    def state_hash(self) -> str:
        """A digest of all entities, components and resources, users' own included."""
        return hash_world(self)

    def snapshot(self) -> Snapshot:
        """Copy the state. Systems and hooks are not state."""
        return take_snapshot(self)

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to a snapshot. Components, resources and batches that you hold stay valid."""
        if not isinstance(snapshot, Snapshot):
            raise checks.refuse("snapshot", "what World.snapshot() returned", snapshot)
        restore_snapshot(self, snapshot)

    def __deepcopy__(self, memo: object) -> World:
        """A component that refers to its world, or to a batch, does not own it."""
        return self
