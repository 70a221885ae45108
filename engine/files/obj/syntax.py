"""The syntax that OBJ and MTL files share: statements, comments and continued lines."""

import re
from collections.abc import Iterator

from ..reading import FilePath
from ..text import MAX_LINE_LENGTH, long_line, read_text

_BACKSLASH_AT_END = re.compile(r"\\[^\S\n]*$", re.MULTILINE)


def without_comment(arguments: str) -> str:
    """Drop a trailing comment. A `#` inside a word is part of it, as in the number `1.#INF`."""
    return re.split(r"(?<!\S)#|(?<=\d)#", arguments, maxsplit=1)[0].rstrip()


def statements(path: FilePath, limit: int) -> Iterator[tuple[int, str, str]]:
    """Yield the line number, lower-case keyword and arguments of each Wavefront statement."""
    for number, line in enumerate(wavefront_text(path, limit).split("\n"), 1):
        if len(line) > MAX_LINE_LENGTH:
            raise long_line(path, number)
        keyword, arguments = split_statement(line)
        if keyword:
            yield number, keyword, arguments.rstrip()


def split_statement(line: str) -> tuple[str, str]:
    """The lower-case keyword, which is empty for a comment, and the rest of the line."""
    words = line.split(None, 1)
    if not words or words[0][0] == "#":
        return "", ""
    return words[0].lower(), words[1] if len(words) > 1 else ""


def wavefront_text(path: FilePath, limit: int) -> str:
    """The text of an OBJ or MTL file, with each statement on one line."""
    text = read_text(path, limit)
    if "\\" not in text or not _BACKSLASH_AT_END.search(text):
        return text
    lines = text.split("\n")
    _join_continued(lines)
    return "\n".join(lines)


def _join_continued(lines: list[str]) -> None:
    """Move each continuation up to the line on which its statement starts."""
    pieces: list[str] = []
    for index, line in enumerate(lines):
        if not pieces and "\\" not in line:
            continue
        line = line.rstrip()
        # A backslash also ends Windows folders, and some two-byte characters.
        continues = line.endswith("\\") and line[-2:-1] in " \t0123456789" and "#" not in line
        pieces.append(line[:-1] if continues else line)
        lines[index] = ""
        if not continues or index == len(lines) - 1:
            lines[index + 1 - len(pieces)] = " ".join(pieces)
            pieces = []
