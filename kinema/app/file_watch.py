"""Notices when files have been saved."""

import time

from ..engine.files.stamps import Stamp, stamp_of

LOOKS_FOR_A_MISSING_FILE = 5
"""An editor may move a file away, or empty it, before it writes the new one."""


class FileWatch:
    def __init__(self) -> None:
        self.stamps: dict[str, Stamp] = {}
        self._changes: dict[str, Stamp] = {}
        self._still_for = 0

    def add(self, path: str, read_at: int | None = None) -> None:
        """One that has changed since it was read, at so many nanoseconds, counts as saved."""
        if path not in self.stamps:
            stamp = stamp_of(path)
            self.stamps[path] = None if stamp and read_at and read_at < stamp[0] <= time.time_ns() else stamp

    def saved(self) -> list[str]:
        """Look once. A change counts when it is the same as at the look before, so no file is read half written."""
        changes = {path: stamp for path, known in self.stamps.items() if (stamp := stamp_of(path)) != known}
        self._still_for = self._still_for + 1 if changes == self._changes else 0
        self._changes = changes
        unfinished = any(stamp is None or not stamp[1] for stamp in changes.values())
        if self._still_for < (LOOKS_FOR_A_MISSING_FILE if unfinished else 1):
            return []
        self.stamps |= changes
        return list(changes)
