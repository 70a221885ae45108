"""The look of the panels, and the few widgets that all of them share."""

from collections.abc import Iterator
from contextlib import contextmanager

from imgui_bundle import ImVec2, ImVec4, imgui

BACKDROP = (0.07, 0.08, 0.11)
ACCENT = ImVec4(1.0, 0.72, 0.33, 1.0)
MUTED = ImVec4(0.62, 0.66, 0.73, 1.0)
MARGIN = 12

_FLAGS = imgui.WindowFlags_
_PANEL = _FLAGS.no_title_bar | _FLAGS.no_move | _FLAGS.always_auto_resize | _FLAGS.no_saved_settings


def apply_theme() -> None:
    style = imgui.get_style()
    style.window_rounding, style.frame_rounding, style.grab_rounding, style.popup_rounding = 8, 4, 4, 4
    style.window_border_size, style.window_padding, style.item_spacing = 0, ImVec2(14, 12), ImVec2(8, 6)
    color = imgui.Col_
    for parts, value in (
        ((color.window_bg,), ImVec4(*BACKDROP, 0.86)),
        ((color.frame_bg, color.button, color.header, color.separator), ImVec4(1, 1, 1, 0.1)),
        ((color.frame_bg_hovered, color.button_hovered, color.header_hovered), ImVec4(1, 1, 1, 0.18)),
        ((color.frame_bg_active, color.button_active, color.header_active), ImVec4(1, 1, 1, 0.26)),
        ((color.check_mark, color.slider_grab_active, color.plot_lines), ACCENT),
        ((color.slider_grab, color.plot_histogram), ImVec4(ACCENT.x, ACCENT.y, ACCENT.z, 0.55)),
    ):
        for part in parts:
            style.set_color_(part, value)


@contextmanager
def panel(name: str, anchor: tuple[float, float], width: float) -> Iterator[None]:
    """A panel as tall as its contents. `anchor` runs from (0, 0), the top left, to (1, 1)."""
    screen = imgui.get_io().display_size
    room = ImVec2(max(screen.x - 2 * MARGIN, 1), max(screen.y - 2 * MARGIN, 1))
    imgui.set_next_window_pos(ImVec2(MARGIN + anchor[0] * room.x, MARGIN + anchor[1] * room.y), 0, ImVec2(*anchor))
    imgui.set_next_window_size_constraints(ImVec2(min(width, room.x), 0), ImVec2(width or room.x, room.y))
    imgui.begin(name, None, _PANEL | _FLAGS.no_focus_on_appearing | _FLAGS.no_nav)
    try:
        yield
    finally:
        imgui.end()


def text(words: str, color: ImVec4 | None = None, *, wrap: bool = False) -> None:
    """Show words as they are. ImGui's other text calls give % and ## a meaning."""
    if color is not None:
        imgui.push_style_color(imgui.Col_.text, color)
    imgui.push_text_wrap_pos(0.0 if wrap else -1.0)
    imgui.text_unformatted(words.encode(errors="replace").decode().replace("\0", " "))
    imgui.pop_text_wrap_pos()
    if color is not None:
        imgui.pop_style_color()


def heading(words: str, font: imgui.ImFont, size: float = 20) -> None:
    imgui.push_font(font, size)
    text(words, wrap=True)
    imgui.pop_font()


def right_aligned(words: str, color: ImVec4 | None = None) -> None:
    imgui.same_line()
    imgui.set_cursor_pos_x(
        imgui.get_cursor_pos_x() + imgui.get_content_region_avail().x - imgui.calc_text_size(words).x
    )
    text(words, color)
