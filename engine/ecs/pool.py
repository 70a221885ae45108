"""Which shared component, such as a mesh, each entity holds."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..core.arrays import grown
from .component import SharedComponent
from .slots import NONE


class Pool:
    """Numbers the distinct objects of one shared type, so that kernels can group entities by them."""

    def __init__(self) -> None:
        self.index_of = np.full(0, NONE, np.int64)
        """The index into `items` for each slot, or -1."""
        self.items: list[Any] = []
        self.changed: set[int] = set()
        """Indices that are new, edited or gone, until whoever caches facts about them clears it."""
        self._index: dict[int, int] = {}
        self._holders: list[int] = []
        self._free: list[int] = []

    def __len__(self) -> int:
        return len(self._index)

    def reserve_slots(self, count: int) -> None:
        self.index_of = grown(self.index_of, count, NONE)

    def add(self, item: SharedComponent, slots: Sequence[int]) -> None:
        index = self._index.get(id(item))
        if index is None:
            if not self._free:
                self._free.append(len(self.items))
                self.items.append(None)
                self._holders.append(0)
            index = self._index[id(item)] = self._free.pop()
            self.items[index] = item
            item._pools = (*(pool for pool in item._pools if pool() is not None), weakref.ref(self))
            self.changed.add(index)
        self._holders[index] += len(slots)
        self.index_of[slots[0] if len(slots) == 1 else slots] = index

    def remove(self, slot: int) -> None:
        index = self.index_of.item(slot)
        self.index_of[slot] = NONE
        self._holders[index] -= 1
        if not self._holders[index]:
            item, self.items[index] = self.items[index], None
            item._pools = tuple(pool for pool in item._pools if pool() is not self)
            del self._index[id(item)]
            self._free.append(index)
            self.changed.add(index)

    def touch(self, item: SharedComponent) -> None:
        self.changed.add(self._index[id(item)])
