"""The look of the panels, and the few widgets that all of them share."""

from collections.abc import Iterator
from contextlib import contextmanager

from imgui_bundle import ImVec2, ImVec4, imgui, implot

BACKDROP = (0.07, 0.08, 0.11)
ACCENT = ImVec4(1.0, 0.72, 0.33, 1.0)
MUTED = ImVec4(0.62, 0.66, 0.73, 1.0)
MARGIN = 12
KEY_BAR_HEIGHT = 60
"""With two lines, as in a narrow window."""

_FLAGS = imgui.WindowFlags_
_PANEL = _FLAGS.no_title_bar | _FLAGS.no_move | _FLAGS.no_saved_settings | _FLAGS.no_nav


def apply_theme() -> None:
    style = imgui.get_style()
    style.window_rounding, style.frame_rounding, style.grab_rounding, style.popup_rounding = 8, 4, 4, 4
    style.window_border_size, style.window_padding, style.item_spacing = 0, ImVec2(14, 12), ImVec2(8, 6)
    color = imgui.Col_
    for parts, value in (
        ((color.window_bg,), ImVec4(*BACKDROP, 0.86)),
        ((color.popup_bg,), ImVec4(0.12, 0.13, 0.17, 1)),
        ((color.tab, color.scrollbar_bg), ImVec4(0, 0, 0, 0)),
        ((color.tab_hovered, color.tab_selected), ImVec4(1, 1, 1, 0.18)),
        ((color.frame_bg, color.button, color.header, color.separator), ImVec4(1, 1, 1, 0.1)),
        ((color.frame_bg_hovered, color.button_hovered, color.header_hovered), ImVec4(1, 1, 1, 0.18)),
        ((color.frame_bg_active, color.button_active, color.header_active), ImVec4(1, 1, 1, 0.26)),
        ((color.check_mark, color.slider_grab_active, color.plot_lines), ACCENT),
        ((color.slider_grab, color.plot_histogram), ImVec4(ACCENT.x, ACCENT.y, ACCENT.z, 0.55)),
    ):
        for part in parts:
            style.set_color_(part, value)
    plots = implot.get_style()
    plots.plot_padding, plots.label_padding, plots.plot_min_size = ImVec2(2, 4), ImVec2(4, 2), ImVec2(40, 40)
    plots.legend_padding, plots.legend_inner_padding, plots.fit_padding = ImVec2(4, 0), ImVec2(0, 0), ImVec2(0, 0.1)
    plots.set_color_(implot.Col_.plot_bg, ImVec4(1, 1, 1, 0.04))
    plots.set_color_(implot.Col_.axis_text, MUTED)
    for unseen in (implot.Col_.plot_border, implot.Col_.legend_bg, implot.Col_.legend_border):
        plots.set_color_(unseen, ImVec4(0, 0, 0, 0))


@contextmanager
def panel(
    name: str, anchor: tuple[float, float], width: float, *, opaque: bool = False, below: float = 0, above: float = 0
) -> Iterator[None]:
    """A panel as tall as its contents. `anchor` runs from (0, 0), the top left, to (1, 1).

    It keeps `below` that share of the window's height, and so far `above` its bottom.
    """
    screen = imgui.get_io().display_size
    top = MARGIN + below * screen.y
    room = ImVec2(max(screen.x - 2 * MARGIN, 1), max(screen.y - top - MARGIN - above, 1))
    imgui.set_next_window_pos(ImVec2(MARGIN + anchor[0] * room.x, top + anchor[1] * room.y), 0, ImVec2(*anchor))
    imgui.set_next_window_size_constraints(ImVec2(min(width, room.x), 0), ImVec2(min(width, room.x), room.y))
    if opaque:
        imgui.set_next_window_bg_alpha(1)
    imgui.begin(name, None, _PANEL | _FLAGS.always_auto_resize | _FLAGS.no_focus_on_appearing)
    try:
        yield
    finally:
        imgui.end()


@contextmanager
def docked(
    name: str, corner: tuple[float, float], size: tuple[float, float], *, in_front: bool = False, wide: bool = False
) -> Iterator[None]:
    """An opaque panel that fills a box, behind the floating ones. One that may be too `wide` scrolls sideways."""
    imgui.set_next_window_pos(ImVec2(*corner))
    imgui.set_next_window_size(ImVec2(*size))
    imgui.set_next_window_bg_alpha(1)
    imgui.push_style_var(imgui.StyleVar_.window_rounding, 0)
    order = 0 if in_front else _FLAGS.no_bring_to_front_on_focus
    imgui.begin(name, None, _PANEL | _FLAGS.no_resize | order | (_FLAGS.horizontal_scrollbar if wide else 0))
    imgui.pop_style_var()
    try:
        yield
    finally:
        imgui.end()


@contextmanager
def spacing(between_lines: float) -> Iterator[None]:
    imgui.push_style_var_y(imgui.StyleVar_.item_spacing, between_lines)
    try:
        yield
    finally:
        imgui.pop_style_var()


def literal(words: str) -> str:
    """For a widget's label. A zero-width space keeps ImGui from reading ## as the start of a hidden id."""
    return _encodable(words).replace("#", "#\u200b")


def _encodable(words: str) -> str:
    return words.encode(errors="replace").decode().replace("\0", " ")


def text(words: str, color: ImVec4 | None = None, *, wrap: bool = False) -> None:
    """Show words as they are. ImGui's other text calls give % and ## a meaning."""
    if color is not None:
        imgui.push_style_color(imgui.Col_.text, color)
    imgui.push_text_wrap_pos(0.0 if wrap else -1.0)
    imgui.text_unformatted(_encodable(words))
    imgui.pop_text_wrap_pos()
    if color is not None:
        imgui.pop_style_color()


def heading(words: str, font: imgui.ImFont, size: float = 20) -> None:
    imgui.push_font(font, size)
    text(words, wrap=True)
    imgui.pop_font()


def right_aligned(words: str, color: ImVec4 | None = None, gap: float = -1) -> None:
    imgui.same_line(0, gap)
    spare = imgui.get_content_region_avail().x - imgui.calc_text_size(_encodable(words)).x
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + max(int(spare), 0))
    text(words, color)
