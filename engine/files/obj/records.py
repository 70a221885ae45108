"""All the OBJ statements of one kind as an array of numbers, or a fault that names the line and the word."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ...core.arrays import Array
from ...core.errors import AssetError
from ..reading import fault
from ..text import quoted
from .lines import Lines
from .rows import ranks
from .syntax import without_comment

_WINDOWS_NAN = re.compile(rb"1\.#[A-Za-z]+\d*|nan\(\w*\)")
_DECIMAL_COMMA = re.compile(rb"(?<=\d),(?=\d)")
_SPACE, _SLASH = b" /"


def plain(text: bytes) -> bytes:
    """Without comments, and with ASCII spaces and signs for those that word processors and web pages put in."""
    rows = text.decode("utf-8", "surrogateescape").replace("\u2212", "-").split("\n")
    return "\n".join(" ".join(without_comment(row).split()) for row in rows).encode("utf-8", "surrogateescape")


def word_counts(text: bytes) -> Array:
    characters = np.frombuffer(text, np.uint8)
    is_space = characters <= _SPACE
    word_ends = np.flatnonzero(is_space[1:] > is_space[:-1])
    return np.diff(np.searchsorted(word_ends, np.flatnonzero(characters == ord("\n"))), prepend=0)


def first_refused(parse: Callable[[bytes], Array], pieces: list[bytes]) -> int:
    """Bisect for the first of `pieces` that does not parse."""
    low, high = 0, len(pieces)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            parse(b" ".join(pieces[low:middle]))
            low = middle
        except ValueError:
            high = middle
    return low


def _convert(text: bytes, dtype: type) -> Array:
    line = text.replace(b"\n", b" ").decode("ascii")
    if not line or line.isspace():
        return np.zeros(0, dtype)
    return np.loadtxt([line], dtype, comments=None, ndmin=1)


def parse_floats(text: bytes) -> Array:
    if b"#" in text or b"(" in text:
        text = _WINDOWS_NAN.sub(b"nan", text)
    if b"," in text:
        text = _DECIMAL_COMMA.sub(b".", text)
    return _convert(text, np.float64)


def parse_corners(text: bytes) -> Array:
    """A row each for v, vt and vn, or for v alone."""
    if text.translate(None, b"0123456789/-+ \t\v\f\n"):
        raise ValueError("an index is not a whole number")
    characters = np.frombuffer(b" " * 8 + text + b" ", np.uint8)
    is_space, is_slash = characters <= _SPACE, characters == _SLASH
    is_gap = is_space | is_slash
    edges = np.flatnonzero(is_gap[1:] != is_gap[:-1])
    before, last = edges[::2], edges[1::2]
    if b"-" in text or b"+" in text or (last - before > 8).any():
        indices = _convert(text.replace(b"/", b" "), np.int64)
    else:
        indices = _short_integers(characters, last, last - before)
    if b"/" not in text:
        return indices[None]
    if (is_space[:-1] & is_slash[1:]).any():
        raise ValueError("a corner has no vertex")

    # The slashes since the start of its corner tell whether an index is a v, a vt or a vn.
    opens_corner = is_space[before]
    slashes = np.where(opens_corner, 0, before - np.append(0, last[:-1]))
    slot = slashes + np.where(opens_corner, 0, np.append(0, slashes[:-1]))
    if (slot > 2).any() or not (opens_corner[2:] | opens_corner[1:-1] | opens_corner[:-2]).all():
        raise ValueError("a corner has more than three indices")
    count = np.count_nonzero(opens_corner)
    if len(indices) == 3 * count:
        return indices.reshape(-1, 3).T
    table = np.zeros((3, count), np.int64)
    table[slot, np.cumsum(opens_corner) - 1] = indices
    return table


def _short_integers(characters: Array, last: Array, lengths: Array) -> Array:
    """Numbers of up to eight digits, each read as one 64-bit word that ends at its `last` digit.

    Neighbouring digits are joined into pairs, the pairs into fours, and the fours into one.
    """
    words: Array = np.ndarray(len(characters) - 7, "<u8", characters, strides=1)[last - 7]
    # A word's low bytes come first in the text. Those before the number are shifted out.
    spare = (64 - 8 * lengths).astype(np.uint64)
    words = words >> spare << spare
    for mask, bits, base in ((0x0F0F0F0F0F0F0F0F, 8, 10), (0x00FF00FF00FF00FF, 16, 100), (0xFFFF0000FFFF, 32, 10_000)):
        words = (words & mask) * (base << bits | 1) >> bits
    return np.asarray(words, np.int64)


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
