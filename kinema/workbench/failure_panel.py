"""An error in a scene that was saved while it played."""

from imgui_bundle import ImVec2, ImVec4, imgui

from ..app.user_code import Failure
from .theme import MUTED, panel, text

RED = ImVec4(1.0, 0.5, 0.47, 1.0)
MAX_CHARACTERS = 600


def draw_failure(failure: Failure, lesson: bool) -> None:
    width = min(max(imgui.get_io().display_size.x - 660, 300), 620)
    imgui.push_style_color(imgui.Col_.border, RED)
    imgui.push_style_var(imgui.StyleVar_.window_border_size, 1)
    with panel("failure", (0.85, 0.09) if lesson else (0.54, 0), width, opaque=True):
        imgui.internal.bring_window_to_display_front(imgui.internal.get_current_window())
        if failure.place:
            text(failure.place, RED, wrap=True)
        text(failure.cause[:MAX_CHARACTERS], None if failure.place else RED, wrap=True)
        for line in filter(None, (failure.source, *failure.callers)):
            text(line[:MAX_CHARACTERS], MUTED, wrap=True)
        imgui.dummy(ImVec2(0, 2))
        text("Mend it and save again.", MUTED)
    imgui.pop_style_var()
    imgui.pop_style_color()
