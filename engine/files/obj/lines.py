"""Sorts the lines of an OBJ file by keyword, without a step of Python for each vertex or face."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array
from .. import text
from ..reading import MEGABYTE, FilePath
from .syntax import split_statement, wavefront_text

OTHER, VERTEX, UV, NORMAL, FACE, NOTHING = range(6)
_KINDS = {"v": VERTEX, "vt": UV, "vn": NORMAL, "f": FACE, "fo": FACE}
_SPACE = ord(" ")


def _kinds_by_opening() -> Array:
    """For each first two bytes of a line, what they settle. Two letters still need a space after them."""
    table = np.full((256, 256), OTHER, np.uint8)
    table[[ord("\n"), ord("#")]] = NOTHING
    for keyword, kind in _KINDS.items():
        for spelling in (keyword, keyword.upper()):
            table[ord(spelling[0]), list(spelling[1:].encode() or b" \t")] = kind
    return table


class Lines:
    """The text as bytes, in which the keywords of vertices and faces are blanked out to leave only numbers."""

    def __init__(self, path: FilePath, limit: int) -> None:
        self.path = path
        self._data = bytearray(wavefront_text(path, limit), "utf-8", "surrogateescape")
        # The padding lets the opening of the last line be read like any other.
        self._data += b"\n  "
        data = np.frombuffer(self._data, np.uint8)
        ends = [np.flatnonzero(data[at : at + MEGABYTE] == 10) + (at + 1) for at in range(0, len(data), MEGABYTE)]
        self.starts: Array = np.concatenate([[0], *ends])
        """Of each line, and then the end of the last."""
        for row in np.flatnonzero(np.diff(self.starts) > text.MAX_LINE_LENGTH + 1).tolist():
            if len(self.line(row)) > text.MAX_LINE_LENGTH:
                raise text.long_line(path, row + 1)

        starts = self.starts[:-1]
        second = data[1:][starts]
        self.kinds: Array = _kinds_by_opening()[data[starts], second]
        paired = np.flatnonzero((second > _SPACE) & (self.kinds != NOTHING))
        third = data[2:][starts[paired]]
        self.kinds[paired[(third != _SPACE) & (third != ord("\t"))]] = OTHER
        numeric = starts[(self.kinds != OTHER) & (self.kinds != NOTHING)]
        data[numeric] = data[1:][numeric] = _SPACE

    def others(self) -> Iterator[tuple[int, str, str]]:
        """Yield the number, keyword and arguments of each other statement.

        Vertices and faces in rarer forms, such as indented ones, join their kind along the way.
        """
        for row in np.flatnonzero(self.kinds == OTHER).tolist():
            keyword, arguments = split_statement(self.line(row))
            if keyword in _KINDS:
                self.kinds[row] = _KINDS[keyword]
                start, end = self.starts[row : row + 2].tolist()
                self._data[start : end - 1] = arguments.encode("utf-8", "surrogateescape").rjust(end - 1 - start)
            elif keyword:
                yield row + 1, keyword, arguments.rstrip()

    def line(self, row: int) -> str:
        return self._data[self.starts[row] : self.starts[row + 1] - 1].decode("utf-8", "surrogateescape")

    def joined(self, rows: Array) -> bytes:
        """Some lines, each with its line end. Each run of neighbours is copied in one piece."""
        breaks = np.flatnonzero(np.diff(rows) > 1)
        firsts, lasts = rows[np.append(0, breaks + 1)], rows[np.append(breaks, -1)]
        runs = map(slice, self.starts[firsts].tolist(), self.starts[lasts + 1].tolist())
        return b"".join(map(self._data.__getitem__, runs))
