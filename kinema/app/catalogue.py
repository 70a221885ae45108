"""What the gallery says about each demo, and which of them a search finds."""

import functools
from pathlib import Path
from typing import NamedTuple

from .. import assets
from .gallery import chapters, demo_names, load_demo

THUMBNAIL_SIZE = (192, 108)
SHELVES = {"showcase": "Demos", "games": "Games"}


class Entry(NamedTuple):
    name: str
    title: str
    group: str
    shelf: str
    """The heading that it stands under."""
    about: str

    @property
    def thumbnail(self) -> Path:
        return Path(assets.__file__).parent / "thumbnails" / f"{self.name}.jpg"


@functools.cache
def entries() -> list[Entry]:
    """Games first, then demos, then the lessons in their order."""
    chapter_of, found = {name: chapter for chapter, names in chapters().items() for name in names}, []
    for name, group in sorted(demo_names().items(), key=lambda item: ("games", "showcase", "lessons").index(item[1])):
        scene = load_demo(name)
        about = " ".join(paragraph for paragraph in scene.paragraphs if isinstance(paragraph, str))
        found.append(Entry(name, scene.title, group, SHELVES.get(group) or f"Lessons: {chapter_of[name]}", about))
    return found


def search(words: str, group: str | None = None) -> list[Entry]:
    """Those that every word fits. If any fit by their names, they come first."""
    wanted, listed = words.casefold().split(), [entry for entry in entries() if group in (None, entry.group)]

    def fits(*texts: str) -> bool:
        return all(word in " ".join(texts).casefold() for word in wanted)

    if not wanted:
        return listed
    named = [entry for entry in listed if fits(entry.name, entry.title)]
    others = [entry for entry in listed if entry not in named and fits(*entry)]
    named.sort(key=lambda entry: (entry.name != wanted[0], not entry.name.startswith(wanted[0])))
    return [entry._replace(shelf="Found") for entry in named + others]


def rows_of(found: list[Entry], columns: int) -> list[list[Entry]]:
    """Each shelf begins a new row."""
    rows: list[list[Entry]] = []
    for entry in found:
        if not rows or len(rows[-1]) == columns or rows[-1][-1].shelf != entry.shelf:
            rows.append([])
        rows[-1].append(entry)
    return rows
