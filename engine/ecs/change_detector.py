"""Telling quickly that nobody has written to some tables."""

from collections.abc import Container, Sequence

from ..core.arrays import Array
from .slots import Slots
from .table import Table


class ChangeDetector:
    """Users write to columns directly, so only a copy can show that they have not."""

    def __init__(self) -> None:
        self._tables: Sequence[Table] = ()
        self._versions: list[int] | None = None
        self._columns: list[Array] = []
        self._copies: list[bytearray] = []

    def remember(self, tables: Sequence[Table], slots: Slots, ignored: Container[str] = ()) -> None:
        columns = [column[: t.length] for t in tables for name, column in t.columns.items() if name not in ignored]
        self._tables, self._versions = tables, [table.version for table in tables]
        self._columns = [column for column in columns if not column.dtype.hasobject]
        self._copies = [bytearray(array.data) for array in (slots.parents(), *self._columns)]

    def unchanged(self, slots: Slots) -> bool:
        """Whether the tables, and every entity's parent, are as remembered. Once they are not, it forgets them."""
        for table in self._tables:
            table.collect()
        # A bytearray compares itself with any buffer by memcmp, without a copy.
        same = self._versions == [table.version for table in self._tables]
        if not (same and all(map(bytearray.__eq__, self._copies, (slots.parents(), *self._columns)))):
            self._versions = None
        return self._versions is not None
