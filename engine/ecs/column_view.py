"""The arrays that batches hand out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from .fields import Field


@dataclass
class Lease:
    """Where a view points, and how to find its rows again once they have moved."""

    rows: slice
    field: Field[Any, Any]
    find: Callable[[], Array]
    expired: bool = False


class ColumnView(np.ndarray[Any, Any]):
    """A numpy view of a batch's rows that checks what is written, and follows the rows if they move.

    Indexing, arithmetic and numpy's functions all reach the current rows. Code that takes the raw
    buffer, such as a Numba function, cannot be redirected, so an outdated view is read-only to it.
    """

    _lease: Lease | None = None
    _keys: tuple[Any, ...] = ()

    @classmethod
    def of(cls, array: Array, lease: Lease, keys: tuple[Any, ...] = ()) -> ColumnView:
        view = array.view(cls)
        view._lease, view._keys = lease, keys
        return view

    def expire(self, start: int, stop: int) -> bool:
        """Note that the rows in range(start, stop) have moved. Returns whether any were ours."""
        assert self._lease is not None
        if start < self._lease.rows.stop and self._lease.rows.start < stop:
            self._lease.expired, self.flags.writeable = True, False
        return self._lease.expired

    def _current(self) -> Array:
        if self._lease is None or not self._lease.expired:
            return self.view(np.ndarray)
        array = self._lease.find()
        for key in self._keys:
            array = array[key]
        return array

    def _checked(self, values: Any) -> Any:
        return values if self._lease is None else self._lease.field.parse_many(values)

    def __getitem__(self, key: Any) -> Any:
        whole = self._current()
        part = whole[key]
        if self._lease and isinstance(part, np.ndarray) and np.may_share_memory(part, whole):
            return ColumnView.of(part, self._lease, (*self._keys, key))
        return part

    def __setitem__(self, key: Any, values: Any) -> None:
        self._current()[key] = self._checked(_plain(values))

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **kwargs: Any) -> Any:
        apply, targets = getattr(ufunc, method), kwargs.pop("out", ())
        if len(targets) == 1 and isinstance(targets[0], ColumnView):
            # Work on the side, so that a bad result changes nothing.
            result = targets[0]._current().copy() if "where" in kwargs else np.empty_like(targets[0])
            targets[0][...] = apply(*_plain(inputs), out=result, **_plain(kwargs))
            return targets[0]
        return apply(*_plain(inputs), **_plain(kwargs | {"out": targets} if targets else kwargs))

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return function(*_plain(args), **_plain(kwargs))

    def __len__(self) -> int:
        return len(self._current())

    def __iter__(self) -> Any:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return repr(self._current())

    def __str__(self) -> str:
        return str(self._current())

    def __reduce_ex__(self, protocol: Any) -> Any:
        return self._current().__reduce_ex__(protocol)

    def __deepcopy__(self, memo: Any) -> Any:
        return self.copy()

    def copy(self, order: Any = "C") -> Any:
        return self._current().copy(order)

    def tolist(self) -> Any:
        return self._current().tolist()

    def fill(self, value: Any) -> None:
        self[...] = value

    @property  # type: ignore[misc]
    def shape(self) -> Any:
        return self._current().shape


def _plain(value: Any) -> Any:
    """Replace every view in a nest of arguments with its current rows."""
    if isinstance(value, ColumnView):
        return value._current()
    if type(value) in (tuple, list):
        return type(value)(map(_plain, value))
    if type(value) is dict:
        return {key: _plain(item) for key, item in value.items()}
    return value
