"""The inspector's list of entities."""

import numpy as np
from imgui_bundle import ImVec2, imgui

from ..world import World
from .outline import ancestors_of, label_of, search_rows, tree_rows
from .theme import MUTED, spacing, text

REFRESH_SECONDS = 0.5
INDENT, DEEPEST = 14, 12


class EntityTree:
    def __init__(self) -> None:
        self.selected: int | None = None
        self._search = ""
        self._opened: set[int] = set()
        self._rows, self._age, self._scroll_due = np.zeros((0, 2), np.int64), REFRESH_SECONDS, False

    def reveal(self, world: World, entity: int | None) -> None:
        self.selected, self._age, self._scroll_due = entity, REFRESH_SECONDS, entity is not None
        self._opened |= set() if entity is None else ancestors_of(world, entity)

    def draw(self, world: World, height: float, dt: float) -> None:
        imgui.set_next_item_width(-1)
        changed, self._search = imgui.input_text_with_hint("##search", "name, component or number", self._search)
        self._age += dt
        if changed or self._age >= REFRESH_SECONDS:
            self._rows = search_rows(world, self._search) if self._search.strip() else tree_rows(world, self._opened)
            self._age = 0.0
        if imgui.begin_child("entities", ImVec2(0, height)):
            with spacing(2):
                self._visible_rows(world)
        imgui.end_child()
        text(f"{len(self._rows):,} of {len(world):,} entities listed", MUTED)

    def _visible_rows(self, world: World) -> None:
        line = imgui.get_text_line_height_with_spacing()
        if self._scroll_due and len(place := np.flatnonzero(self._rows[:, 0] == self.selected)):
            imgui.set_scroll_y(max(float(place[0]) * line - imgui.get_window_height() / 2, 0))
        self._scroll_due = False
        clipper = imgui.ListClipper()
        clipper.begin(len(self._rows), line)
        while clipper.step():
            for entity, depth in self._rows[clipper.display_start : clipper.display_end].tolist():
                self._row(world, entity, depth)

    def _row(self, world: World, entity: int, depth: int) -> None:
        if not world.exists(entity):
            text("")
            return
        left, branches = min(depth, DEEPEST) * INDENT, entity in world.slots.children and not self._search.strip()
        corner = imgui.get_cursor_screen_pos()
        if imgui.selectable(f"##{entity}", entity == self.selected)[0]:
            if branches and imgui.get_mouse_pos().x < corner.x + left + INDENT + 4:
                self._opened, self._age = self._opened ^ {entity}, REFRESH_SECONDS
            else:
                self.selected = entity
        if branches:
            way = imgui.Dir.down if entity in self._opened else imgui.Dir.right
            at, canvas = ImVec2(corner.x + left, corner.y + 2), imgui.get_window_draw_list()
            imgui.internal.render_arrow(canvas, at, imgui.get_color_u32(MUTED), way, 0.7)
        imgui.same_line(left + INDENT + 4)
        text(str(entity), MUTED)
        imgui.same_line()
        text(label_of(world, entity))
