"""Many entities spawned together, and edited as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from ..core.arrays import Array
from ..core.errors import unknown
from .column_view import ColumnView, Lease
from .component import Component, write_checked
from .fields import Field
from .table import Table

if TYPE_CHECKING:
    from .world import World


class Batch:
    """The living entities of one `spawn_batch` call, in the order of their birth."""

    def __init__(self, world: World, ids: range) -> None:
        self._world, self._ids = world, ids

    def __getitem__(self, kind: type[Component]) -> BatchColumns:
        if not (isinstance(kind, type) and issubclass(kind, Component)):
            name = getattr(kind, "__name__", kind)
            raise TypeError(f"{name} has no columns; use world.get on one of batch.entities")
        return BatchColumns(self, kind)

    @property
    def entities(self) -> Entities:
        """The entities alive now. It is a copy, so despawning while looping over it is safe."""
        return Entities(self._world.living(self._ids))

    def __len__(self) -> int:
        return len(self._world.living(self._ids))

    def __iter__(self) -> Iterator[int]:
        return iter(self.entities)

    def __repr__(self) -> str:
        return f"<Batch of {len(self)} entities>"

    def __deepcopy__(self, memo: dict[int, Any]) -> Batch:
        """It does not own its world. A copy belongs to another only if that is being copied too."""
        return Batch(memo.get(id(self._world), self._world), self._ids)


class BatchColumns:
    """One component type of a batch. Each field is an array with a row for each living entity."""

    __slots__ = ("_batch", "_kind")
    _batch: Batch
    _kind: type[Component]

    def __init__(self, batch: Batch, kind: type[Component]) -> None:
        object.__setattr__(self, "_batch", batch)
        object.__setattr__(self, "_kind", kind)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        self._collect()
        table, rows = self._rows()
        # A component offers computed columns as static methods named column_<name>.
        if computed := getattr(self._kind, f"column_{name}", None):
            return computed(table.world, table.slot[rows])  # type: ignore[no-any-return]
        self._field(name)
        return Lease(self, name, self._living(), rows, getattr(table, name)[rows]).view()

    def __setattr__(self, name: str, values: Any) -> None:
        field = self._field(name)
        values = field.parse_many(values._current() if isinstance(values, ColumnView) else values)
        self._collect()
        table, rows = self._rows()
        column = getattr(table, name)[rows]
        if getattr(field, "uniform", False) and values.shape == column.shape[:1] != field.shape:
            values = values[:, None]
        try:
            np.broadcast_to(values, (1,) * (values.ndim - column.ndim) + column.shape)
        except ValueError:
            raise ValueError(
                f"{field.label} needs the shape {column.shape}, or one value for all, not {values.shape}"
            ) from None
        field.check_rows(values)
        self._write(field, column, column, ..., values)

    def __reduce__(self) -> tuple[Any, ...]:
        return BatchColumns, (self._batch, self._kind)

    def _field(self, name: str) -> Any:
        if name not in self._kind.fields:
            raise AttributeError(f"{self._kind.__name__} has {unknown('column', name, self._kind.fields)}")
        return self._kind.fields[name]

    def _write(self, field: Field[Any, Any], column: Array, part: Array, key: Any, values: Array) -> None:
        """Write to a `part` of the batch's `column`. If any entity's checks refuse that, nothing changes."""
        if values.dtype == object and not values.ndim and not np.broadcast_to(0, part.shape)[key].ndim:
            values = values.item()  # numpy would store the array itself in a single cell.
        if not field.checked:
            part[key] = values
            return
        before = column.copy()
        part[key] = values
        after, column[...] = column.copy(), before
        changed = (after != before).any(axis=tuple(range(1, column.ndim))) & field.needs_check(after)
        holders, living = self._batch._world.registry.members[self._kind], self._living()
        column[~changed] = after[~changed]
        try:
            for row in np.flatnonzero(changed).tolist():
                write_checked(holders[living[row]], {field.name: after[row]})
        except BaseException:
            column[...] = before
            raise

    def _living(self) -> Array:
        return self._batch._world.registry.batches.living(self._batch._ids)

    def _collect(self) -> None:
        """Take in raw esper calls and lent quaternions, as any other use of the table does."""
        self._batch._world.table(self._kind, packed=False).collect()

    def _rows(self) -> tuple[Table, slice]:
        """The table is taken as it stands, since this also runs while the registry is changing it."""
        ids, count = self._batch._ids, len(self._living())
        table = self._batch._world.registry.table(self._kind)
        rows = table.span(ids.start, ids.stop) if count else slice(0, 0)
        if lacking := count - (rows.stop - rows.start):
            raise KeyError(f"{lacking} of the batch's {count} entities have no {self._kind.__name__}")
        return table, rows


class Entities(Sequence[int]):
    """An unchanging sequence of entity ids. It equals a list of the same ids."""

    def __init__(self, ids: Array) -> None:
        self._ids = ids

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice | Array) -> list[int]: ...
    def __getitem__(self, index: int | slice | Array) -> int | list[int]:
        return self._ids[index].tolist()  # type: ignore[no-any-return]

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[int]:
        ids: list[int] = self._ids.tolist()
        return iter(ids)

    def __contains__(self, entity: object) -> bool:
        return entity in self._ids

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Sequence) else NotImplemented

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.array(self._ids, dtype)

    def __repr__(self) -> str:
        return f"Entities({np.array2string(self._ids, separator=', ')})"
