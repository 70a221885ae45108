"""All the OBJ statements of one kind as an array, or a fault that names the line and the word."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import AssetError
from .obj_lines import Lines
from .obj_numbers import first_refused, parse_corners, parse_floats, plain, word_counts
from .reading import fault
from .rows import ranks
from .text import quoted

# Small enough for the scratch arrays to stay in cache, and for a fault to be found quickly.
_BATCH = 4096


class Records:
    """Every statement of one kind."""

    def __init__(self, source: Lines, kind: int, noun: str) -> None:
        self.path, self.noun, self._source = source.path, noun, source
        self._rows = np.flatnonzero(source.kinds == kind)
        self.lines = self._rows + 1

    def __len__(self) -> int:
        return len(self.lines)

    def fault(self, row: int, cause: str) -> AssetError:
        return fault(self.path, self.lines[row], f"{self.noun} {cause}")

    def arguments(self, row: int) -> str:
        return self._source.line(self._rows[row]).strip()

    @cached_property
    def counts(self) -> Array:
        """How many words each statement has."""
        return np.concatenate([np.zeros(0, np.int64), *(word_counts(text) for _, text in self._batches())])

    def numbers(self, least: int, width: int) -> Array:
        """Up to `width` numbers of each statement, padded with 0."""
        values, counts = np.concatenate([np.zeros(0), *self._parsed(parse_floats, "a number")]), self.counts
        if len(short := np.flatnonzero(counts < least)):
            needs = "a number" if least == 1 else f"{least} numbers"
            raise self.fault(short[0], f"needs {needs}, but has {counts[short[0]]}")
        table = np.zeros((len(counts), width))
        if len(counts) and counts.min() == counts.max():
            table[:, : counts[0]] = values.reshape(len(counts), -1)[:, :width]
        else:
            table[np.arange(width) < counts[:, None]] = values[ranks(counts) < width]
        return table

    def corners(self) -> Array:
        """Three rows, of the v, the vt and the vn of each corner, with 0 for a blank."""
        table, done = np.zeros((3, self.counts.sum()), np.int64), 0
        for batch in self._parsed(parse_corners, "a corner such as 1, 1/2, 1//3 or 1/2/3"):
            table[: len(batch), done : done + batch.shape[1]] = batch
            done += batch.shape[1]
        return table

    def _parsed(self, parse: Callable[[bytes], Array], expected: str) -> Iterator[Array]:
        for start, text in self._batches():
            try:
                yield parse(text)
            except ValueError:
                rows = text.split(b"\n")
                row = first_refused(parse, rows)
                words = rows[row].split()
                word = words[first_refused(parse, words)].decode("utf-8", "surrogateescape")
                raise self.fault(start + row, f"has {quoted(word)} in place of {expected}") from None

    def _batches(self) -> Iterator[tuple[int, bytes]]:
        for start in range(0, len(self), _BATCH):
            text = self._source.joined(self._rows[start : start + _BATCH])
            yield start, plain(text) if b"#" in text or not text.isascii() else text
