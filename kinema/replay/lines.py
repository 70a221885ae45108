"""The lines of a recording: a heading, and then a checksum and a JSON list of commands in each."""

import json
import re
import zlib
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from ..engine.files.reading import MEGABYTE, FilePath, fault, read_bytes

VERSION = 1
HEADING = f"Kinema recording, version {VERSION}"
MAX_BYTES = 64 * MEGABYTE
MAX_LINE_BYTES = MEGABYTE

_HEADING = re.compile(r"Kinema recording, version ([0-9]{1,9})")
_LINE = re.compile(r"([0-9a-fA-F]{8}) (.*)", re.DOTALL)


def encode(commands: Sequence[Sequence[Any]], checksum: int) -> tuple[bytes, int]:
    """A line, and its checksum. That takes in the one before, so a lost or moved line shows too."""
    text = json.dumps(commands, separators=(",", ":"), allow_nan=False).encode()
    checksum = zlib.crc32(text, checksum)
    return b"%08x %s\n" % (checksum, text), checksum


def read_lines(path: FilePath) -> Iterator[tuple[int, Any]]:
    """Each line's number and value. A last line that was cut off is left out."""
    text = _decode(read_bytes(path, MAX_BYTES, watched=False))
    lines, checksum, headed = text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 0, False
    for number, line in enumerate(lines, 1):
        if not (line := line.strip(" \t")):
            continue
        if not headed:
            _check_heading(path, number, line)
            headed = True
            continue
        if len(line) > MAX_LINE_BYTES:
            raise fault(path, number, f"the line is longer than the limit of {MAX_LINE_BYTES // MEGABYTE} MB")
        match = _LINE.fullmatch(line)
        if not match or (checksum := zlib.crc32(match[2].encode(), checksum)) != int(match[1], 16):
            if number == len(lines):
                return
            cause = "its checksum is wrong, so it was changed or a line before it is missing"
            raise fault(path, number, f"the line is damaged: {cause if match else 'it starts with no checksum'}")
        try:
            value = json.loads(match[2], parse_constant=_refuse)
        except (ValueError, RecursionError) as error:
            raise fault(path, number, f"the line is not valid JSON: {error}") from None
        yield number, value


def _decode(data: bytes) -> str:
    """It is written in ASCII, but an editor or a shell may have saved it again."""
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def _check_heading(path: FilePath, number: int, line: str) -> None:
    if not (match := _HEADING.match(line)) or not int(match[1]):
        raise fault(path, number, f"this is not a Kinema recording, which starts with {HEADING!r}")
    if int(match[1]) > VERSION:
        newest = f"this Kinema reads up to version {VERSION}; upgrade it"
        raise fault(path, number, f"the recording is of version {int(match[1])}, and {newest}")
    if match.end() < len(line):
        raise fault(path, number, "the line is damaged: there is more after the version")


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} is no number")
