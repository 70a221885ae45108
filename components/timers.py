"""Countdowns that are part of the world's state."""

from dataclasses import dataclass

from ..engine.ecs.component import Component
from ..engine.ecs.fields import Flag, Integer, Number, Text


class Timer(Component):
    """Counts simulated time, and emits a TimerFinished whenever it has run for its `duration`."""

    duration: Number = Number(1, positive=True)
    name: Text = Text()
    repeat: Flag = Flag(False)
    despawn: Flag = Flag(False)
    """Whether its entity goes when it finishes."""
    paused: Flag = Flag(False)
    elapsed: Number = Number(0, 0)
    laps: Integer = Integer(0, 0)
    """How often it has finished."""

    @property
    def finished(self) -> bool:
        return self.laps > 0

    @property
    def remaining(self) -> float:
        return max(self.duration - self.elapsed, 0.0)

    @property
    def fraction(self) -> float:
        """From 0 at its start to 1 at its end."""
        return min(self.elapsed / self.duration, 1.0)

    def restart(self) -> None:
        self.elapsed, self.laps = 0, 0


@dataclass(frozen=True)
class TimerFinished:
    entity: int
    name: str
    times: int = 1
    """More than 1 if a repeating timer is shorter than a fixed step."""
