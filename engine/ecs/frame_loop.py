"""The clock, and the loop that runs a world's systems stage by stage."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter_ns
from typing import TYPE_CHECKING, Any

from ..core import timing
from .events import EventLog
from .schedule import System

if TYPE_CHECKING:
    from .world import World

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


class FrameLoop:
    def __init__(self, world: World, clock: Clock, log: EventLog) -> None:
        self._world, self._clock, self._log = world, clock, log
        self.in_frame = False
        self.running: System | None = None
        self.dt: float | None = None
        """The time that the running system stands for."""
        self.unread: range | None = None
        """The numbers of the events that the running system has not seen."""

    def advance(self, dt: float, paused: bool) -> None:
        if self.in_frame:
            raise RuntimeError("a system cannot step the world that is running it")
        world = self._world
        world.profiler.begin_frame(self._clock.frame)
        world.systems.adopt_raw_processors()
        self.in_frame = True
        try:
            self._while_current(self._run_paused_frame if paused else self._run_frame, dt)
        finally:
            self.in_frame = False
            world.input.read_as("frame")
            world.input.forget("frame")

    def run_stage(self, stage: str, dt: float, paused: bool) -> None:
        self._while_current(self._run_systems, self._world.systems.stage(stage), stage, dt, paused)

    def run_alone(self, system: System, dt: float) -> None:
        if self.in_frame:
            raise RuntimeError("a system cannot run another one; call its function")
        enabled, system.enabled, self.in_frame = system.enabled, True, True
        self._world.profiler.begin_frame(self._clock.frame)
        try:
            self._while_current(self._run_systems, (system,), system.stage, dt, False)
        finally:
            system.enabled, self.in_frame = enabled, False
            self._world.input.forget("frame")
            self._world.input.forget("fixed")

    def _while_current(self, work: Callable[..., None], *arguments: Any) -> None:
        """Raw esper calls and `km.span` refer to this world meanwhile."""
        with self._world as world:
            timing.per_thread.listeners.append(world.profiler.mark)
            try:
                world.sync()
                work(*arguments)
            finally:
                timing.per_thread.listeners.pop()

    def _run_paused_frame(self, dt: float) -> None:
        for stage in ("input", "update", "late"):
            self._run(stage, dt, paused=True)
        self._world.input.forget("fixed")

    def _run_frame(self, dt: float) -> None:
        clock, keys = self._clock, self._world.input
        self._log.begin_frame(s.name for s in self._world.systems if s.enabled and s.stage != "render")
        dt, stopped = min(dt * clock.scale, clock.max_steps * clock.fixed_dt), not clock.scale
        self._run("input", dt)

        # The small allowance keeps rounding from holding a step back until the next frame.
        steps = min(int((clock.leftover + dt) / clock.fixed_dt + 1e-9), clock.max_steps)
        leftover = max(clock.leftover + (dt - steps * clock.fixed_dt), 0.0)
        clock.leftover = 0.0
        keys.read_as("fixed")
        for _ in range(steps):
            self._run("fixed", clock.fixed_dt)
            keys.forget("fixed")
            clock.steps += 1
        if stopped:
            # What is pressed in a game's own pause must not act when it ends.
            keys.forget("fixed")
        keys.read_as("frame")
        clock.leftover = leftover

        self._run("update", dt)
        self._run("late", dt)
        clock.frame += 1

    def _run(self, stage: str, dt: float, paused: bool = False) -> None:
        self._run_systems(self._world.systems.stage(stage), stage, dt, paused)

    def _run_systems(self, systems: tuple[System, ...], stage: str, dt: float, paused: bool) -> None:
        outer = self.unread, self.dt, self.running
        self.dt = passing = 0.0 if paused else dt
        # Most systems have nothing to do in most frames, so this loop is kept lean.
        world, log = self._world, self._log
        record, settle = world.profiler.record, world.registry.settle
        try:
            for system in systems:
                if system.enabled and (system.when_paused or not paused):
                    # Drawing must not change the state, so its systems keep no place in the log.
                    self.unread = None if stage == "render" else log.unread(system.name) if log.events else _NONE
                    if system.condition and not system.condition(world):
                        system.runs += 1  # What it drew for the debug view goes with its scene.
                        continue
                    self.running, start = system, perf_counter_ns()
                    # Cameras fly on in a pause, so built-in systems still get the frame's length.
                    system.process(world, dt if system.built_in else passing)
                    if not system.built_in:
                        settle()
                    record(system.name, stage, start, perf_counter_ns())
        finally:
            self.unread, self.dt, self.running = outer
