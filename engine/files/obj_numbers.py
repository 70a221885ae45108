"""Turns the arguments of many OBJ statements into numbers at once."""

import re
from array import array
from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import AssetError
from .polygons import ranks
from .reading import FilePath, fault
from .text import quoted, without_comment

# Small enough for the scratch arrays to stay in cache, and for a fault to be found quickly.
_BATCH = 4096

_WINDOWS_NAN = re.compile(r"1\.#[A-Za-z]+\d*|nan\(\w*\)")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


class Records:
    """Every statement with one keyword: the text of its arguments, and its line."""

    def __init__(self, path: FilePath, noun: str) -> None:
        self.path = path
        self.noun = noun
        self.arguments: list[str] = []
        self.lines = array("q")

    def __len__(self) -> int:
        return len(self.lines)

    def fault(self, row: int, cause: str) -> AssetError:
        return fault(self.path, self.lines[row], f"{self.noun} {cause}")

    def numbers(self, least: int, width: int) -> tuple[Array, Array]:
        """The first `width` numbers of each statement, padded with 0, and how many it has."""
        values, counts = self._parse(_floats, "a number")
        if len(short := np.flatnonzero(counts < least)):
            needs = "a number" if least == 1 else f"{least} numbers"
            raise self.fault(short[0], f"needs {needs}, but has {counts[short[0]]}")
        table = np.zeros((len(counts), width))
        table[np.arange(width) < counts[:, None]] = values[ranks(counts) < width]
        return table, counts

    def corners(self) -> tuple[Array, Array]:
        """A row of (v, vt, vn) for each corner, with 0 for a blank, and the size of each face."""
        return self._parse(_corners, "a corner such as 1, 1/2, 1//3 or 1/2/3")

    def _parse(self, parse: Callable[[str], Array], expected: str) -> tuple[Array, Array]:
        values, counts = [parse("")], [np.zeros(0, np.int64)]
        for start in range(0, len(self), _BATCH):
            rows = self.arguments[start : start + _BATCH]
            text = " ".join(rows)
            if "#" in text:
                rows = [without_comment(row) for row in rows]
                text = " ".join(rows)
            try:
                values.append(parse(text))
            except ValueError:
                row = _first_refused(parse, rows)
                words = rows[row].split()
                word = words[_first_refused(parse, words)]
                raise self.fault(start + row, f"has {quoted(word)} in place of {expected}") from None
            counts.append(np.fromiter(map(len, map(str.split, rows)), np.int64, len(rows)))
        return np.concatenate(values), np.concatenate(counts)


def _first_refused(parse: Callable[[str], Array], pieces: list[str]) -> int:
    """Bisect for the first of `pieces` that does not parse."""
    low, high = 0, len(pieces)
    while high - low > 1:
        middle = (low + high) // 2
        try:
            parse(" ".join(pieces[low:middle]))
            low = middle
        except ValueError:
            high = middle
    return low


def _convert(text: str, dtype: type) -> Array:
    if not text or text.isspace():
        return np.zeros(0, dtype)
    return np.loadtxt([text], dtype, comments=None, ndmin=1)


def _floats(text: str) -> Array:
    if "#" in text or "(" in text:
        text = _WINDOWS_NAN.sub("nan", text)
    if "," in text:
        text = _DECIMAL_COMMA.sub(".", text)
    return _convert(_plain(text), np.float64)


def _plain(text: str) -> str:
    """ASCII spaces and signs for those that word processors and web pages put in."""
    return text if text.isascii() else " ".join(text.split()).replace("\u2212", "-")


def _corners(text: str) -> Array:
    text = _plain(text)
    data = f" {text}".encode("ascii")
    if data.translate(None, b"0123456789/-+ \t\v\f"):
        raise ValueError("an index is not a whole number")
    characters = np.frombuffer(data, np.uint8)
    is_space, is_slash = characters <= ord(" "), characters == ord("/")
    if (is_space[:-1] & is_slash[1:]).any():
        raise ValueError("a corner has no vertex")

    is_gap = is_space | is_slash
    before_index = np.flatnonzero(is_gap[:-1] & ~is_gap[1:])
    opens_corner = is_space[before_index]
    corner = np.cumsum(opens_corner) - 1
    # The slashes since the start of its corner tell whether an index is a v, a vt or a vn.
    slashes = np.cumsum(is_slash, dtype=np.int32)[before_index]
    slot = slashes - slashes[opens_corner][corner]
    if (slot > 2).any():
        raise ValueError("a corner has more than three indices")
    table = np.zeros((np.count_nonzero(opens_corner), 3), np.int64)
    table[corner, slot] = _convert(text.replace("/", " "), np.int64)
    return table
