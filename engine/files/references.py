"""Finds the files that a model names, although the names were written on another computer."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from .text import folded, readings

MAX_NAME_LENGTH = 1024
_USUAL_FOLDERS = ("textures", "texture", "tex", "maps", "images", "materials", "../textures")


class FileFinder:
    """Follows names through folder listings only, so no name can lead to a network share or a URL."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, list[str]]] = {}

    def find(self, name: str, *folders: Path) -> Path | None:
        """The file that `name` means when it is written in one of `folders`."""
        if len(name) > MAX_NAME_LENGTH:
            return None
        for reading in readings(name):
            for start, steps in _routes(reading.strip("\"'").replace("\\", "/"), folders):
                if found := self._follow(start, steps):
                    return found
        return None

    def _follow(self, place: Path, steps: Sequence[str]) -> Path | None:
        for step in steps:
            if step != "..":
                spellings = self._listing(place).get(folded(step))
                if not spellings:
                    return None
                step = step if step in spellings else spellings[0]
            place = place / step
        return place if os.path.isfile(place) else None

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._listings:
            try:
                names = sorted(os.listdir(folder))
            except OSError:
                names = []
            listing = self._listings[folder] = {}
            for name in names:
                # Read like a file's text, whatever encoding the locale gives to file names.
                text = os.fsencode(name).decode("utf-8", "surrogateescape")
                listing.setdefault(folded(text), []).append(name)
        return self._listings[folder]


def _routes(name: str, folders: Sequence[Path]) -> Iterator[tuple[Path, list[str]]]:
    """Each folder to start from and the steps to take from it, likeliest first."""
    steps = [step for step in name.split("/") if step not in ("", ".")]
    for folder in folders:
        yield folder, steps
    # An absolute path counts only on the model's own drive, which leaves out `//server/share`.
    written = Path(name)
    if written.anchor == folders[0].absolute().anchor:
        yield Path(written.anchor), list(written.parts[1:])
    for folder in folders:
        for dropped in range(1, len(steps)):
            yield folder, steps[dropped:]
        for usual in _USUAL_FOLDERS:
            yield folder, [*usual.split("/"), *steps[-1:]]
