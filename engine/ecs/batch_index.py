"""Which entities of each batch still exist."""

import bisect

import numpy as np

from ..core.arrays import Array, read_only


class BatchIndex:
    """A despawn is noted in constant time, and taken off the batch's list when that is next read."""

    def __init__(self) -> None:
        self._firsts: list[int] = []
        self._living: dict[int, Array] = {}
        self._stops: dict[int, int] = {}
        self._dead: dict[int, list[int]] = {}

    def open(self, ids: range) -> None:
        if ids:
            self._firsts.append(ids.start)
            self._stops[ids.start] = ids.stop
            self._living[ids.start] = read_only(np.arange(ids.start, ids.stop))

    def note_death(self, entity: int) -> None:
        place = bisect.bisect_right(self._firsts, entity) - 1
        if place < 0 or entity > self._living[first := self._firsts[place]][-1]:
            return
        dead = self._dead.setdefault(first, [])
        dead.append(entity)
        if len(dead) == len(self._living[first]):
            del self._firsts[place], self._stops[first], self._living[first], self._dead[first]

    def living(self, ids: range) -> Array:
        if self._stops.get(ids.start) != ids.stop:
            return np.zeros(0, np.int64)
        living = self._living[ids.start]
        if dead := self._dead.pop(ids.start, None):
            places = np.searchsorted(living, dead)
            remaining = living[1:] if places.tolist() == [0] else np.delete(living, places)
            living = self._living[ids.start] = read_only(remaining)
        return living

    def copy(self) -> "BatchIndex":
        twin = BatchIndex()
        twin._firsts, twin._stops, twin._living = list(self._firsts), dict(self._stops), dict(self._living)
        twin._dead = {first: list(dead) for first, dead in self._dead.items()}
        return twin
