"""The bundled demos and lessons, what the gallery says about each, and which of them a search finds."""

import functools
import importlib
import pkgutil
from pathlib import Path
from typing import NamedTuple

from .. import assets
from ..engine.core.errors import unknown
from .scene import Scene

DEFAULT_DEMO = "sandbox"


def chapters() -> dict[str, list[str]]:
    """The names of the lessons, in the order of the course."""
    listed = importlib.import_module("kinema.demos.lessons").CHAPTERS
    return {chapter: list(names) for chapter, names in listed.items()}


def demo_names(group: str | None = None) -> dict[str, str]:
    """Each demo's group, by its name. The default comes first."""
    found = dict.fromkeys([DEFAULT_DEMO, *_modules("showcase")], "showcase")
    found |= dict.fromkeys(_modules("games"), "games")
    found |= {name: "lessons" for names in chapters().values() for name in names}
    return {name: its_group for name, its_group in found.items() if group in (None, its_group)}


def load_demo(name: str) -> Scene:
    groups = demo_names()
    if name not in groups:
        raise ValueError(unknown("demo", name, groups))
    scene = Scene(importlib.import_module(f"kinema.demos.{groups[name]}.{name}").setup, name, groups[name])
    scene.reopen = lambda: load_demo(name)
    return scene


def _modules(group: str) -> list[str]:
    return [module.name for module in pkgutil.iter_modules(importlib.import_module(f"kinema.demos.{group}").__path__)]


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
