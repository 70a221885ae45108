"""The arrays that batches hand out. They check what is written, and follow their rows when those move."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..core.arrays import Array, address_of, repoint

if TYPE_CHECKING:
    from .batch import BatchColumns

_IN_PLACE = (np.copyto, np.fill_diagonal, np.place, np.put, np.put_along_axis, np.putmask)


class Lease:
    """One column of one batch, and every view that has been made of it. Its table tells it when rows move."""

    def __init__(self, columns: BatchColumns, name: str, entities: Array, rows: slice, memory: Array) -> None:
        self.columns, self.name, self.field = columns, name, columns._kind.fields[name]
        self.table = columns._batch._world.registry.table(columns._kind)
        self.table.leases.add(self)
        self.entities, self.rows, self.memory = entities, rows, memory
        self.has_gaps = False
        """Whether some of its rows have been removed. Closing the gaps waits until a view is used."""
        self.views: weakref.WeakValueDictionary[int, ColumnView] = weakref.WeakValueDictionary()
        self._held: dict[int, Array] = {}
        """All memory that its views have shown, since plain arrays that were made of them may still point there."""

    def view(self) -> ColumnView:
        view = self.adopt(self.memory)
        view._whole = True
        if self.field.fixed:
            view.setflags(write=False)
        return view

    def adopt(self, array: Array) -> ColumnView:
        """A view of some of `memory` that follows the rows."""
        # With two layers, numpy has a plain array that is made of the view keep the view alive, and so this lease.
        view = array.view(ColumnView).view(ColumnView)
        view._lease, self.views[id(view)] = self, view
        return view

    def refresh(self) -> None:
        """Find the batch's rows again."""
        try:
            table, rows = self.columns._rows()
        except KeyError as error:
            if self.rows.stop:  # Those rows may now be other entities'.
                self.move(self.memory.copy(), slice(None), self.entities)
                self.rows = slice(0, 0)
            raise ValueError(f"this array of {self.field.label} is stale: {error.args[0]}") from None
        self.move(table.columns[self.name], rows, self.columns._living())
        self.has_gaps = False

    def move(self, column: Array, rows: slice, entities: Array) -> None:
        """Point every view at new rows. If those belong to other entities, only views of all the rows can follow."""
        former, self.memory, self.rows = self.memory, column[rows], rows
        same = entities is self.entities or np.array_equal(entities, self.entities)
        self.entities, self._held[id(column)] = entities, column
        for view in list(self.views.values()):
            plain = np.asarray(view)
            offset, shape = address_of(plain) - address_of(former), list(plain.shape)
            if not same:
                along = (len(former), former.strides[0])
                axes = [axis for axis, step in enumerate(zip(shape, plain.strides, strict=True)) if step == along]
                if not view._whole and (len(axes) != 1 or offset >= along[1] or len(former) < 2):
                    self.drop(view)
                    continue
                shape[0 if view._whole else axes[0]] = len(self.memory)
            repoint(view, address_of(self.memory) + offset, shape)

    def drop(self, view: ColumnView) -> None:
        """The view is stale from now on, and shows no rows even to code that reads its memory directly."""
        del self.views[id(view)]
        repoint(view, address_of(self.memory), [0] * np.asarray(view).ndim)
        np.ndarray.setflags(view, write=False)


class ColumnView(np.ndarray[Any, Any]):
    """A numpy view of a batch's rows. Views that are made of it, by indexing or with `.T`, are ColumnViews too."""

    _lease: Lease | None = None
    _whole = False

    def __array_finalize__(self, source: Any) -> None:
        lease = source._lease if isinstance(source, ColumnView) else None
        if lease is not None and self.base is not None:
            self._lease = lease
            if id(source) in lease.views:
                lease.views[id(self)] = self

    def _refresh(self) -> None:
        if (lease := self._lease) is not None:
            lease.table.world.sync()
            lease.table.collect()
            if lease.has_gaps:
                lease.refresh()
            if id(self) not in lease.views:
                raise ValueError(
                    f"this part of {lease.field.label} is stale, since its batch has lost or regained entities; "
                    "take it from the batch again"
                )

    def _current(self) -> Array:
        self._refresh()
        return np.asarray(self)

    def __getitem__(self, key: Any) -> Any:
        whole = self._current()
        part = whole[key]
        is_view = self._lease and isinstance(part, np.ndarray) and np.may_share_memory(part, whole)
        return super().__getitem__(key) if is_view else part

    def __setitem__(self, key: Any, values: Any) -> None:
        target, lease = self._current(), self._lease
        if lease is None or target.dtype != lease.memory.dtype:
            target[key] = _plain(values)
        else:
            lease.columns._write(lease.field, lease.memory, target, key, lease.field.parse_many(_plain(values)))

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **kwargs: Any) -> Any:
        apply, targets = getattr(ufunc, method), kwargs.pop("out", ())
        if len(targets) == 1 and isinstance(targets[0], ColumnView):
            # Work on the side, so that a bad result changes nothing.
            result = targets[0]._current().copy() if "where" in kwargs else np.empty_like(targets[0]._current())
            targets[0][...] = apply(*_plain(inputs), out=result, **_plain(kwargs))
            return targets[0]
        if method == "at" and inputs[0] is self:
            return self._edit(lambda copy: apply(copy, *_plain(inputs[1:])))
        return apply(*_plain(inputs), **_plain(kwargs | {"out": targets} if targets else kwargs))

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function in _IN_PLACE and args and isinstance(args[0], ColumnView):
            return args[0]._edit(lambda copy: function(copy, *_plain(args[1:]), **_plain(kwargs)))
        if isinstance(out := kwargs.get("out"), ColumnView):
            out._edit(lambda copy: function(*_plain(args), **_plain(kwargs | {"out": copy})))
            return out
        return self._adopted(function(*_plain(args), **_plain(kwargs)))

    def _edit(self, change: Callable[[Array], object]) -> None:
        """Have numpy write to a copy, so that the result is checked as any assignment is."""
        change(copy := self.copy())
        self[...] = copy

    def _adopted(self, result: Any) -> Any:
        """Functions such as `np.transpose` and `np.split` return views, which must follow the rows too."""
        if type(result) in (tuple, list):
            return type(result)(map(self._adopted, result))
        lease = self._lease
        if lease is None or type(result) is not np.ndarray or not np.may_share_memory(result, lease.memory):
            return result
        return lease.adopt(result)

    def __len__(self) -> int:
        return len(self._current())

    def __iter__(self) -> Any:
        """A loop may despawn. It still gets one item for each entity that the batch had at its start."""
        first, lease = self.copy(), self._lease
        if lease is None or (len(first), np.asarray(self).strides[0]) != (len(lease.memory), lease.memory.strides[0]):
            yield from (self[index] for index in range(len(first)))
            return
        for index, entity in enumerate(entities := lease.entities):
            self._refresh()
            row = index if lease.entities is entities else int(lease.entities.searchsorted(entity))
            yield self[row] if row < len(lease.entities) and lease.entities[row] == entity else first[index]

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

    def fill(self, value: Any) -> None:
        self[...] = value

    def put(self, *arguments: Any, **keywords: Any) -> None:
        self._edit(lambda copy: copy.put(*arguments, **keywords))

    def resize(self, *arguments: Any, **keywords: Any) -> None:
        raise ValueError("a column has one row for each entity of its batch, so it cannot be resized")


def _refreshing(name: str, attribute: Any) -> property:
    def read(view: ColumnView) -> Any:
        view._refresh()
        return attribute.__get__(view)

    return property(read, attribute.__set__ if name in ("flat", "real") else None)


# Any use of a view closes its gaps first. A __getattribute__ would do the same, but slow every index down.
for _name, _attribute in vars(np.ndarray).items():
    if not _name.startswith("_") and _name not in ("base", *vars(ColumnView)):
        setattr(ColumnView, _name, _refreshing(_name, _attribute))


def same_view_of(view: ColumnView, columns: BatchColumns) -> ColumnView:
    """The like of a view, for the same batch in another world. It finds its rows once that world has been filled."""
    lease = view._lease
    assert lease is not None
    memory = np.zeros((len(lease.memory) + 1, *lease.memory.shape[1:]), lease.memory.dtype)[:-1]
    made = Lease(columns, lease.name, lease.entities, slice(0, 0), memory)
    made.has_gaps = True
    if view._whole:
        return made.view()
    plain = np.asarray(view)
    part = made.adopt(as_strided(memory, plain.shape, plain.strides))
    if id(view) in lease.views:
        repoint(part, address_of(memory) + address_of(plain) - address_of(lease.memory), plain.shape)
    else:
        made.drop(part)
    return part


def _plain(value: Any) -> Any:
    """Replace every view in a nest of arguments with a plain array of its current rows."""
    if isinstance(value, ColumnView):
        return value._current()
    if type(value) in (tuple, list):
        return type(value)(map(_plain, value))
    if type(value) is dict:
        return {key: _plain(item) for key, item in value.items()}
    return value
