"""Gets the bytes of a file, tells when it has been saved, and reports what is wrong with it."""

import os
import stat
import warnings
from collections import deque
from typing import TypeAlias

from ..core.errors import AssetError, AssetWarning, located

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


FilePath: TypeAlias = str | os.PathLike[str]

MEGABYTE = 2**20


def fault(path: FilePath, line: int | None, cause: str) -> AssetError:
    return AssetError(located(path, line, cause))


def warn(path: FilePath, line: int | None, cause: str) -> None:
    warnings.warn(located(path, line, cause), AssetWarning, stacklevel=2)


def read_bytes(path: FilePath, limit: int, *, watched: bool = True) -> bytes:
    """The contents of an ordinary file of 1 to `limit` bytes. A window reloads when a `watched` one is saved."""
    try:
        if watched:
            note_read(path)
        # Looking before opening matters: opening a pipe blocks, and a device may never end.
        status = os.stat(os.fspath(path))
        if stat.S_ISDIR(status.st_mode):
            raise fault(path, None, "is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise fault(path, None, "is a device, pipe or socket, not a file")
        if status.st_size == 0:
            raise fault(path, None, "the file is empty")
        if status.st_size > limit:
            raise fault(path, None, f"the file is larger than the limit of {limit // MEGABYTE} MB")
        with open(path, "rb") as file:
            data = file.read(status.st_size)
    except FileNotFoundError:
        raise fault(path, None, "no such file") from None
    except OSError as error:
        raise fault(path, None, f"cannot be read: {error.strerror or error}") from None
    except ValueError:
        raise fault(path, None, "is not a valid file name") from None
    if data.startswith(b"version https://git-lfs"):
        raise fault(path, None, "is a Git LFS pointer; run `git lfs pull` to get the file itself")
    return data
