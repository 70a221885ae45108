"""The window of a lesson: text and controls on the left, readouts below, and the scene clear of both."""

from collections.abc import Callable
from functools import partial

from imgui_bundle import ImVec2, imgui

from ..app.gallery import chapters
from ..app.playback import Playback
from .imgui_layer import UiLayer
from .readouts import draw_section
from .scene_panel import Action, draw_controls, draw_description, draw_keys
from .source_view import SourceView
from .theme import MUTED, docked, spacing, text

COLUMN_WIDTH, STRIP_HEIGHT = 380, 190
SMALLEST_STRIP, SMALLEST_SECTION, SMALLEST_TEXT = 800, 100, 150
SECTION_GAP, TEXT_SIZE = 20, 16


class LessonFrame:
    def __init__(self, playback: Playback, ui: UiLayer, open_demo: Callable[[str], None], browse: Action) -> None:
        self._playback, self._ui, self._open_demo, self._browse = playback, ui, open_demo, browse
        self._chapter_of = {name: chapter for chapter, names in chapters().items() for name in names}
        self._source, self._controls_height = SourceView(ui), 0.0
        self.overflow: dict[str, float] = {}
        """For each part that has to be scrolled, by how far."""

    def stage(self) -> tuple[float, float, float, float]:
        """The left, top, width and height of the room that is left for the scene."""
        screen = imgui.get_io().display_size
        left = min(COLUMN_WIDTH, screen.x / 2)
        return left, 0, screen.x - left, screen.y - min(STRIP_HEIGHT, screen.y * 0.4)

    def neighbour(self, offset: int) -> Action | None:
        """What opens the lesson so many places on, if there is one."""
        names, scene = list(self._chapter_of), self._playback.scene
        place = names.index(scene.name) + offset if scene.group == "lessons" else -1
        return partial(self._open_demo, names[place]) if 0 <= place < len(names) else None

    def draw(self) -> list[Action]:
        """Returns what the user has asked for."""
        (left, _, width, height), screen = self.stage(), imgui.get_io().display_size
        scene, self.overflow = self._playback.scene, {}
        with docked("lesson", (0, 0), (left, screen.y)):
            actions = self._navigation()
            room = imgui.get_content_region_avail().y - self._controls_height - imgui.get_style().item_spacing.y
            if imgui.begin_child(f"text of {scene.name}", ImVec2(0, max(room, SMALLEST_TEXT))):
                imgui.push_font(None, TEXT_SIZE)
                draw_description(scene, self._ui)
                imgui.pop_font()
                self._note_overflow("the text")
            imgui.end_child()
            imgui.begin_group()
            imgui.separator()
            with spacing(4):
                draw_keys(scene.controls)
                actions += draw_controls(self._playback, ("Source", self._source.toggle))
            imgui.end_group()
            self._controls_height = imgui.get_item_rect_size().y
            self._note_overflow("the controls")
        with docked("readouts", (left, height), (width, screen.y - height), wide=True):
            self._sections()
        self._source.draw(scene, (left, 0), (width, screen.y))
        return actions

    def _navigation(self) -> list[Action]:
        actions, scene = [], self._playback.scene
        for label, command in (
            ("←", self.neighbour(-1)),
            ("→", self.neighbour(1)),
            ("All", self._browse),
            ("A−", partial(self._ui.zoom_by, -1)),
            ("A+", partial(self._ui.zoom_by, 1)),
        ):
            imgui.begin_disabled(command is None)
            if imgui.button(label, ImVec2(30, 0)) and command:
                actions.append(command)
            imgui.end_disabled()
            imgui.same_line(0, 4)
        names, place = list(self._chapter_of), ""
        if scene.group == "lessons":
            place = f"{names.index(scene.name) + 1}/{len(names)}  {self._chapter_of[scene.name]}"
        imgui.same_line(0, 10)
        text(place, MUTED)
        return actions

    def _sections(self) -> None:
        sections = self._playback.world.panel.sections
        room = max(imgui.get_content_region_avail().x, SMALLEST_STRIP) - SECTION_GAP * (len(sections) - 1)
        for number, section in enumerate(sections):
            width = max(int(room * section.width / sum(other.width for other in sections)), SMALLEST_SECTION)
            if number:
                imgui.same_line(0, SECTION_GAP)
            name = f"section {number} of {self._playback.scene.name}"
            if imgui.begin_child(name, ImVec2(width, 0), 0, imgui.WindowFlags_.horizontal_scrollbar):
                with spacing(3):
                    draw_section(section, self._playback.world, self._ui, fill=True)
                self._note_overflow(f"section {section.title!r}")
            imgui.end_child()
        self._note_overflow("the row of sections")

    def _note_overflow(self, part: str) -> None:
        if hidden := max(imgui.get_scroll_max_x(), imgui.get_scroll_max_y()):
            self.overflow[part] = hidden
