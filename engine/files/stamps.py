"""Telling that a file has been saved."""

import os
from collections import deque
from typing import TypeAlias

Stamp: TypeAlias = tuple[int, int, int] | None

recent_reads: deque[tuple[str, Stamp]] = deque(maxlen=4096)
"""Each asset that was opened or looked for, as it was then. A scene may load some before its window opens."""


def stamp_of(path: str) -> Stamp:
    """None for a file that is not there. The inode shows a save by renaming."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def note_read(path: str | os.PathLike[str]) -> None:
    recent_reads.append((os.path.abspath(path), stamp_of(os.fspath(path))))
