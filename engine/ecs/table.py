"""The columns of one component type."""

from __future__ import annotations

import math
import weakref
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from ..core.arrays import Array, grown
from .slots import NONE

if TYPE_CHECKING:
    from .column_view import Lease
    from .component import Component
    from .world import World

Bundle = TypeVar("Bundle")

# With more gaps than this, one gather is quicker than sliding each run of rows.
_FEW_GAPS = 16


class TableState(NamedTuple):
    columns: dict[str, Array]
    entity: Array
    slot: Array


class Table:
    """One numpy column for each field, read as attributes: `table.position`.

    Removing a row leaves a gap, marked by `slot == -1`, so it costs the same in any size of
    world. Gaps are closed when they outnumber the rows, or when someone needs them closed. Rows
    never change order except to be sorted by entity, so results do not depend on when that was.
    """

    def __init__(self, kind: type[Component], world: World) -> None:
        self.kind, self.world = kind, world
        self.columns = {name: np.zeros((4, *f.shape), f.dtype) for name, f in kind.fields.items()}
        self._entity, self._slot = np.zeros(4, np.int64), np.zeros(4, np.int64)
        self.row_of = np.full(len(world.slots.entity), NONE, np.int64)
        """The row for each slot, or -1."""
        self.length = self.gaps = 0
        self._sorted = True
        self.version = 0
        """Goes up whenever rows come, go or move."""
        self.turnover = 0
        """Goes up only when rows come or go. When they move depends on gaps, which no snapshot holds."""
        self._bundles: dict[type, tuple[int, Any]] = {}
        self.lenders: dict[Component, None] = {}
        self.leases: weakref.WeakSet[Lease] = weakref.WeakSet()
        """The columns that batches have handed out."""

    def __getattr__(self, name: str) -> Array:
        if name not in self.__dict__.get("columns", ()):
            raise AttributeError(f"the table has no column {name!r}")
        self.collect()
        return self.columns[name][: self.length]

    def __len__(self) -> int:
        return self.length - self.gaps

    @property
    def entity(self) -> Array:
        return self._entity[: self.length]

    @property
    def slot(self) -> Array:
        return self._slot[: self.length]

    def bundle(self, kind: type[Bundle]) -> Bundle:
        """The columns that a named tuple's fields name, to hand to a kernel as one argument."""
        self.collect()
        version, bundle = self._bundles.get(kind, (-1, None))
        if version != self.version:
            columns = self.columns | {"entity": self._entity, "slot": self._slot}
            bundle = kind(*[columns[name][: self.length] for name in kind._fields])  # type: ignore[attr-defined]
            self._bundles[kind] = self.version, bundle
        return bundle  # type: ignore[no-any-return]

    def collect(self) -> None:
        """Take in any edits to the quaternions that handles have lent out."""
        while self.lenders:
            self.lenders.popitem()[0]._collect()

    def reserve_slots(self, count: int) -> None:
        self.row_of = grown(self.row_of, count, NONE)

    def append(self, values: Component, entities: Sequence[int], slots: Sequence[int]) -> None:
        """Add a row with a copy of `values` for each entity. The entities are in rising order."""
        start, stop = self.length, self.length + len(entities)
        state = values.__getstate__()
        if stop > len(self._slot):
            self._grow(stop)
        if start and entities[0] < self._entity[start - 1]:
            self._sorted = False
        self.length, self.version, self.turnover = stop, self.version + 1, self.turnover + 1
        if len(entities) == 1:
            self._entity[start], self._slot[start], self.row_of[slots[0]] = entities[0], slots[0], start
            self._write(start, state)
        else:
            self._entity[start:stop], self._slot[start:stop] = entities, slots
            self.row_of[self._slot[start:stop]] = np.arange(start, stop)
            self._write(slice(start, stop), state)

    def _grow(self, length: int) -> None:
        self.columns = {name: grown(column, length) for name, column in self.columns.items()}
        self._entity, self._slot = grown(self._entity, length), grown(self._slot, length)
        for lease in self.leases:
            if lease.rows.stop:
                lease.move(self.columns[lease.name], lease.rows, lease.entities)

    def overwrite(self, values: Component, slot: int) -> None:
        self._write(self.row_of.item(slot), values.__getstate__())

    def _write(self, rows: int | slice, state: dict[str, Any]) -> None:
        for name, value in state.items():
            if isinstance(rows, slice) and self.columns[name].dtype == object:
                self.columns[name][rows].fill(value)  # An assignment would spread a tuple over the rows.
            else:
                self.columns[name][rows] = value

    def bind(self, handle: Component, slot: int) -> None:
        handle._start()
        handle._table, handle._slot = self, slot

    def unbind(self, handle: Component) -> None:
        """Let a handle keep its values after it has left the table."""
        handle._values, handle._table = handle.__getstate__(), None

    def remove(self, slot: int) -> None:
        row = self.row_of.item(slot)
        self._disturb(row, row + 1)
        self.turnover += 1
        if self.leases:
            self.world.registry.gapped.add(self)
        self._slot[row] = self.row_of[slot] = NONE
        self.gaps += 1
        if self.gaps > len(self) + 32:
            self.pack()

    def pack(self) -> Table:
        """Close all gaps and sort the rows by entity."""
        if self.gaps or not self._sorted:
            rows = np.flatnonzero(self.slot != NONE)
            if not self._sorted:
                rows = rows[np.argsort(self._entity[rows], kind="stable")]
            self._disturb(0, self.length)
            self._move(rows, 0, len(rows))
            for column in self.columns.values():
                if column.dtype == object:
                    column[len(rows) :] = None
            self.length, self.gaps, self._sorted = len(rows), 0, True
            self.follow_rows()
        return self

    def span(self, first: int, stop: int) -> slice:
        """The rows of the entities in range(first, stop), brought together without gaps."""
        if not self._sorted:
            self.pack()
        start, end = np.searchsorted(self.entity, (first, stop)).tolist()
        if not self.gaps:
            return slice(start, end)
        filled = self._slot[start:end] != NONE
        count = int(np.count_nonzero(filled))
        if count:
            start += int(filled.argmax())
        if (self._slot[start : start + count] == NONE).any():
            start = self._close_gaps(start, end, count)
            self.follow_rows(first)
        return slice(start, start + count)

    def _close_gaps(self, start: int, end: int, count: int) -> int:
        """Slide the `count` rows between `start` and `end` together. Returns where they now start."""
        self._disturb(start, end)
        gaps = start + np.flatnonzero(self._slot[start:end] == NONE)
        # Gaps at the far end are closed already.
        inner = gaps[gaps - np.arange(len(gaps)) < start + count].tolist()
        end = start + count + len(inner)
        if len(inner) > _FEW_GAPS:
            self._move(start + np.flatnonzero(self._slot[start:end] != NONE), start, count)
        elif inner[-1] - start < end - inner[0]:
            runs = list(zip([start - 1, *inner], inner, strict=False))
            for shift, (before, after) in enumerate(reversed(runs), 1):
                self._move(slice(before + 1, after), before + 1 + shift, after - before - 1)
            self._vacate(start, start + len(inner), start + len(inner))
            return start + len(inner)
        else:
            for shift, (before, after) in enumerate(zip(inner, [*inner[1:], end], strict=True), 1):
                self._move(slice(before + 1, after), before + 1 - shift, after - before - 1)
        self._vacate(start + count, end, start + count - 1)
        return start

    def _vacate(self, start: int, stop: int, neighbour: int) -> None:
        # A gap takes its neighbour's entity, which keeps the column sorted for searching.
        self._slot[start:stop], self._entity[start:stop] = NONE, self._entity[neighbour]

    def _move(self, rows: Array | slice, to: int, count: int) -> None:
        for column in (*self.columns.values(), self._entity, self._slot):
            if isinstance(rows, slice):
                # numpy slides a flat array in place, but copies an overlapping 2-D one first.
                flat, width = column.reshape(-1), column[0].size if column.ndim > 1 else 1
                flat[to * width : (to + count) * width] = flat[rows.start * width : rows.stop * width]
            else:
                column[to : to + count] = column.take(rows, axis=0)
        self.row_of[self._slot[to : to + count]] = np.arange(to, to + count, dtype=np.int64)

    def _disturb(self, start: int, stop: int) -> None:
        """The rows in range(start, stop) are about to move or go."""
        self.version += 1
        for lease in self.leases or ():
            lease.has_gaps |= start < lease.rows.stop and lease.rows.start < stop

    def follow_rows(self, first_entity: int | None = None, most_rows: float = math.inf) -> bool:
        """Point the columns that one batch has handed out, or all batches, at their rows again.

        Returns False if any were passed over for their size.
        """
        moved = [lease for lease in self.leases or () if lease.has_gaps]
        for lease in moved:
            if len(lease.memory) <= most_rows and first_entity in (None, lease.columns._batch._ids.start):
                with suppress(ValueError):  # It says so again when it is used.
                    lease.refresh()
        return all(len(lease.memory) <= most_rows for lease in moved)

    def save(self) -> TableState:
        """A copy of the living rows, sorted by entity."""
        self.collect()
        if self._sorted and not self.gaps:
            columns = {name: column[: self.length].copy() for name, column in self.columns.items()}
            return TableState(columns, self.entity.copy(), self.slot.copy())
        rows = np.flatnonzero(self.slot != NONE)
        rows = rows[np.argsort(self._entity[rows], kind="stable")]
        columns = {name: column.take(rows, axis=0) for name, column in self.columns.items()}
        return TableState(columns, self._entity[rows], self._slot[rows])

    def load(self, state: TableState | None) -> None:
        """Become a saved state, or empty. Call `follow_rows` once the rest of the world has been restored."""
        self.collect()
        self.version, self.turnover = self.version + 1, self.turnover + 1
        for lease in self.leases:
            lease.has_gaps = True
        self.length, self.gaps, self._sorted = 0, 0, True
        self.row_of = np.full(len(self.world.slots.entity), NONE, np.int64)
        if state is not None:
            # The memory is used again, since kept views must hold on to all that they have ever shown.
            if (length := len(state.slot)) > len(self._slot):
                self._grow(length)
            for name, column in state.columns.items():
                self.columns[name][:length] = column
            self._entity[:length], self._slot[:length], self.length = state.entity, state.slot, length
            self.row_of[state.slot] = np.arange(length)
        for column in self.columns.values():
            if column.dtype == object:
                column[self.length :] = None
