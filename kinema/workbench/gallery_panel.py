"""The gallery: thumbnails in groups, with a search. It works by mouse or by keyboard alone."""

from functools import partial

from imgui_bundle import ImVec2, imgui

from ..app.gallery import Entry, rows_of, search
from ..engine.core.arrays import Array
from ..engine.files.image import load_texture
from .imgui_layer import UiLayer
from .theme import ACCENT, MUTED, heading, literal, panel, text

TABS = {"All": None, "Games": "games", "Demos": "showcase", "Lessons": "lessons"}
CARD, GAP, MOST_COLUMNS = ImVec2(160, 90), 10, 5
KEYS = "Type to search    Arrows choose    Enter opens    Page Up, Page Down: group    Esc closes"


class Gallery:
    def __init__(self, ui: UiLayer, shown: bool) -> None:
        self._ui, self.shown = ui, shown
        self._search, self._tab, self._chosen, self._scroll_due = "", 0, "", True

    def open(self, playing: str) -> None:
        self.shown, self._search, self._tab, self._chosen, self._scroll_due = True, "", 0, playing, True

    def draw(self) -> str | None:
        """Returns the name of the demo to play, if one was picked."""
        screen = imgui.get_io().display_size
        columns = int(min(max((screen.x - 70) // (CARD.x + GAP), 1), MOST_COLUMNS))
        with panel("gallery", (0.5, 0.5), columns * (CARD.x + GAP) + 36, opaque=True):
            self._search_and_tabs()
            rows = rows_of(search(self._search, list(TABS.values())[self._tab]), columns)
            chosen, picked = self._navigate(rows), None
            if imgui.begin_child("cards", ImVec2(0, min(max(screen.y - 230, 130), 640))):
                picked = self._cards(rows)
            imgui.end_child()
            if imgui.begin_child("about", ImVec2(0, 2 * imgui.get_text_line_height())):
                text(chosen.about.partition(". ")[0].rstrip(".") + "." if chosen else "Nothing fits.", wrap=True)
            imgui.end_child()
            text(KEYS, MUTED, wrap=True)
        picked = chosen.name if chosen and imgui.is_key_pressed(imgui.Key.enter) else picked
        self.shown = not (picked or imgui.is_key_pressed(imgui.Key.escape) or imgui.is_key_pressed(imgui.Key.tab))
        return picked

    def _search_and_tabs(self) -> None:
        turn = imgui.is_key_pressed(imgui.Key.page_down) - imgui.is_key_pressed(imgui.Key.page_up)
        self._tab, self._scroll_due = (self._tab + turn) % len(TABS), self._scroll_due or bool(turn)
        for number, label in enumerate(TABS):
            imgui.align_text_to_frame_padding()
            if imgui.selectable(label, number == self._tab, 0, ImVec2(imgui.calc_text_size(label).x, 0))[0]:
                self._tab, self._scroll_due = number, True
            imgui.same_line(0, 16)
        if not imgui.is_any_item_active() and not imgui.is_any_mouse_down():
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(-1)
        changed, self._search = imgui.input_text_with_hint("##search", "Search", self._search)
        if changed:
            self._chosen, self._scroll_due = "", True

    def _navigate(self, rows: list[list[Entry]]) -> Entry | None:
        """Move the choice by the arrow keys."""
        places = [(y, x) for y, row in enumerate(rows) for x in range(len(row))]
        if not places:
            return None
        index = next((k for k, (y, x) in enumerate(places) if rows[y][x].name == self._chosen), 0)
        across = imgui.is_key_pressed(imgui.Key.right_arrow) - imgui.is_key_pressed(imgui.Key.left_arrow)
        down = imgui.is_key_pressed(imgui.Key.down_arrow) - imgui.is_key_pressed(imgui.Key.up_arrow)
        y, x = places[(index + across) % len(places)]
        row = rows[min(max(y + down, 0), len(rows) - 1)]
        chosen = row[min(x, len(row) - 1)]
        self._chosen, self._scroll_due = chosen.name, self._scroll_due or bool(across or down)
        return chosen

    def _cards(self, rows: list[list[Entry]]) -> str | None:
        picked, shelf = None, ""
        for row in rows:
            if shelf != row[0].shelf:
                heading(shelf := row[0].shelf, self._ui.bold, 16)
            for column, entry in enumerate(row):
                imgui.same_line(0, GAP) if column else imgui.set_cursor_pos_x(2)
                picked = entry.name if self._card(entry) else picked
        return picked

    def _card(self, entry: Entry) -> bool:
        corner, canvas = imgui.get_cursor_screen_pos(), imgui.get_window_draw_list()
        clicked = imgui.invisible_button(entry.name, ImVec2(CARD.x, CARD.y + 22))
        if imgui.is_item_hovered() and any(tuple(imgui.get_io().mouse_delta)):
            self._chosen = entry.name
        chosen, far = entry.name == self._chosen, ImVec2(corner.x + CARD.x, corner.y + CARD.y)
        if chosen and self._scroll_due:
            imgui.set_scroll_here_y(0.5)
            self._scroll_due = False
        if imgui.is_item_visible():
            if image := self._ui.images.named(entry.thumbnail, partial(_pixels, entry)):
                canvas.add_image_rounded(image[0], corner, far, ImVec2(0, 0), ImVec2(1, 1), 0xFFFFFFFF, 4)
            color = imgui.get_color_u32(ACCENT) if chosen else imgui.get_color_u32(imgui.Col_.text)
            canvas.add_rect(corner, far, color if chosen else 0x30FFFFFF, rounding=4, thickness=3 if chosen else 1)
            canvas.add_text(ImVec2(corner.x, far.y + 4), color, literal(entry.title))
        return clicked


def _pixels(entry: Entry) -> Array | None:
    return load_texture(entry.thumbnail).pixels if entry.thumbnail.is_file() else None
