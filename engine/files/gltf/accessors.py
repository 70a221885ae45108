"""Turns glTF accessors into checked arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.checks import LARGEST
from .buffers import Buffers
from .entry import Entry

_UNSIGNED = {5121: "<u1", 5123: "<u2", 5125: "<u4"}
_COMPONENTS = {5120: "<i1", 5122: "<i2", **_UNSIGNED, 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT2": 4, "MAT3": 9, "MAT4": 16}

# An accessor without a view is all zeros and takes no room, so it may be this long in any file.
_FREE_ZEROS = 65536


@dataclass(frozen=True, eq=False)
class Accessor:
    """Rows that are known to lie inside their buffer. Nothing is copied until they are asked for."""

    entry: Entry
    stored: Array
    sparse: tuple[Array, Array] | None
    """The rows to replace, and their values."""

    def __len__(self) -> int:
        return len(self.stored)

    def cost(self, rows: int) -> int:
        """How many numbers it takes to read this many rows."""
        return int(self.stored.shape[1]) * (max(rows, len(self)) if self.sparse else rows)

    def integers(self, rows: Array | None = None) -> Array:
        if self.stored.dtype.kind != "u":
            raise self.entry.fault("must be 5121, 5123 or 5125, an unsigned integer, for indices", "componentType")
        return self._rows(rows).astype(np.uint32)

    def floats(self, rows: Array | None = None, fractions: bool = False) -> Array:
        """With `fractions`, integers are normalised even if the file forgets to say so."""
        stored = self._rows(rows)
        values = stored.astype(np.float32)
        if stored.dtype.kind != "f":
            if self.entry.flag("normalized") or fractions:
                # The lowest signed integer has no positive twin, and counts as -1 like the next.
                values = np.maximum(values / np.float32(np.iinfo(stored.dtype).max), -1)
        elif not (sound := np.abs(values) < LARGEST).all():
            row, column = np.argwhere(~sound)[0]
            cause = f"holds {values[row, column]:g} in element {row if rows is None else rows[row]}"
            raise self.entry.fault(f"{cause}, but must hold finite numbers within ±{LARGEST:g}")
        return values

    def _rows(self, rows: Array | None) -> Array:
        values = self.stored
        if self.sparse:
            places, replacements = self.sparse
            if places.max() >= len(self):
                raise self.entry.fault(f"replaces element {places.max()}, but there are {len(self):,}", "sparse")
            values = values.copy()
            values[places] = replacements
        return values if rows is None else values[rows]


class Accessors:
    def __init__(self, root: Entry, buffers: Buffers) -> None:
        self._root, self._buffers = root, buffers
        self._known: dict[int, Accessor] = {}

    def at(self, user: Entry, key: str, types: Sequence[str], count: int | None = None) -> Accessor:
        """The accessor that `user[key]` points at. It must be of one of `types`, and have `count` elements."""
        entry = user.follow(key, self._root, "accessors")
        width = entry.choice("type", _WIDTHS)
        if entry.text("type") not in types:
            raise user.fault(f"must be {' or '.join(types)}, but {entry.place} is {entry.text('type')}", key)
        if entry.index not in self._known:
            self._known[entry.index] = self._opened(entry, width)
        accessor = self._known[entry.index]
        if count is not None and len(accessor) != count:
            raise user.fault(f"needs {count:,} elements, but {entry.place} has {len(accessor):,}", key)
        return accessor

    def _opened(self, entry: Entry, width: int) -> Accessor:
        kind, count = entry.choice("componentType", _COMPONENTS), entry.integer("count")
        sparse = None
        if "sparse" in entry:
            changes = entry.child("sparse")
            changed, indices = changes.integer("count", low=1), changes.child("indices")
            places = self._window(indices, indices.choice("componentType", _UNSIGNED), changed, 1)
            if changed > count:
                raise changes.fault(f"is {changed:,}, but the accessor has {count:,} elements", "count")
            sparse = places[:, 0], self._window(changes.child("values"), kind, changed, width)
        if "bufferView" in entry:
            return Accessor(entry, self._window(entry, kind, count, width), sparse)
        if count > _FREE_ZEROS and count > self._buffers.total_size():
            raise entry.fault(f"is {count:,}, which is more elements than the model has bytes", "count")
        return Accessor(entry, np.broadcast_to(np.zeros(width, kind), (count, width)), sparse)

    def _window(self, entry: Entry, kind: str, count: int, width: int) -> Array:
        view = entry.follow("bufferView", self._root, "bufferViews")
        data, start = self._buffers.view(view), entry.integer("byteOffset", 0)
        item = np.dtype(kind).itemsize
        size = item * width
        stride = view.integer("byteStride", 0) or size
        if not size <= stride <= 2**16:
            raise view.fault(f"is {stride}, but the elements of {entry.place} take {size} bytes", "byteStride")
        if not count:
            return np.zeros((0, width), kind)
        if (end := start + stride * (count - 1) + size) > len(data):
            raise entry.fault(f"needs {end:,} bytes for {count:,} elements, but {view.place} has {len(data):,}")
        return np.ndarray((count, width), kind, data, start, (stride, item))
