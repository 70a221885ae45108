"""The list of demos and lessons to choose from."""

import functools

from imgui_bundle import imgui

from ..app.gallery import chapters, demo_names, load_demo
from ..app.scene import Scene
from .theme import ACCENT, panel, text

WIDTH, DEMO_COLUMNS = 620, 6


def draw_gallery(playing: Scene) -> str | None:
    """Returns the name that was clicked, if any."""
    chosen = None
    with panel("gallery", (0.56, 0.88), WIDTH, opaque=playing.is_lesson):
        if imgui.begin_tab_bar("groups"):
            for group, label, draw in (("showcase", "Demos", _demos), ("lessons", "Lessons", _lessons)):
                first = imgui.is_window_appearing() and playing.group == group
                if imgui.begin_tab_item_simple(label, imgui.TabItemFlags_.set_selected if first else 0):
                    chosen = draw(playing)
                    imgui.end_tab_item()
            imgui.end_tab_bar()
    return chosen


def _demos(playing: Scene) -> str | None:
    chosen = None
    if imgui.begin_table("demos", DEMO_COLUMNS, imgui.TableFlags_.sizing_stretch_same):
        for name in _showcase():
            imgui.table_next_column()
            chosen = name if imgui.selectable(name.capitalize(), name == playing.name)[0] else chosen
        imgui.end_table()
    return chosen


def _lessons(playing: Scene) -> str | None:
    chosen = None
    if imgui.begin_table("lessons", len(_course()), imgui.TableFlags_.sizing_stretch_same):
        for chapter, titles in _course().items():
            imgui.table_next_column()
            text(chapter, ACCENT)
            for name, title in titles.items():
                chosen = name if imgui.selectable(title, name == playing.name)[0] else chosen
        imgui.end_table()
    return chosen


@functools.cache
def _showcase() -> list[str]:
    return list(demo_names("showcase"))


@functools.cache
def _course() -> dict[str, dict[str, str]]:
    """The titles are in the lessons' docstrings, so they are read only when asked for."""
    return {chapter: {name: load_demo(name).title for name in names} for chapter, names in chapters().items()}
