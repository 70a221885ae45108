"""Runs timers, in the fixed stage, so that they end on the same step at any frame rate."""

import numpy as np

from ..components.timers import Timer, TimerFinished
from ..engine.ecs.schedule import only_with
from ..engine.ecs.world import World

_ROUNDING = 1e-9
"""Sixty sixtieths may add up to a little less than a second."""
_MOST_LAPS = 2**31


@only_with(Timer)
def tick_timers(world: World, dt: float) -> None:
    timers = world.table(Timer)
    running = ~timers.paused & (timers.repeat | (timers.laps == 0))
    timers.elapsed[running] += dt
    rows = np.flatnonzero(running & (timers.elapsed + _ROUNDING >= timers.duration))
    if not len(rows):
        return
    duration, repeat = timers.duration[rows], timers.repeat[rows]
    laps, rest = np.divmod(timers.elapsed[rows] + _ROUNDING, np.maximum(duration, _ROUNDING))
    times = np.where(repeat, laps.clip(1, _MOST_LAPS), 1).astype(np.int64)
    timers.elapsed[rows] = np.where(repeat, np.maximum(rest - _ROUNDING, 0), duration)
    timers.laps[rows] += times
    entities = world.slots.entity[timers.slot[rows]]
    for entity, name, count, goes in zip(entities, timers.name[rows], times, timers.despawn[rows], strict=True):
        world.emit(TimerFinished(int(entity), name, int(count)))
        if goes:
            world.despawn(int(entity))
