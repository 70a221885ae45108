"""The scene's description and controls, the gallery, and the keys that work everywhere."""

from collections.abc import Callable
from functools import partial

from imgui_bundle import ImVec2, imgui

from ..app.gallery import demo_names, load_demo
from ..app.playback import Playback
from .setting_widgets import LABEL_WIDTH, setting_widgets
from .theme import ACCENT, MUTED, heading, panel, text
from .timing import TimingPanel

Action = Callable[[], None]

SHORTCUTS = (
    "Tab demos   P pause   N step   R reset   F1 hide   F2 view   F3 timing   F4 physics   F11 full   F12 screenshot"
)
NOTICE_SECONDS = 3.0
GALLERY_WIDTH, GALLERY_COLUMNS = 520, 5


class Panels:
    def __init__(self, playback: Playback, bold: imgui.ImFont, gallery: bool) -> None:
        self._playback, self._bold, self._timing = playback, bold, TimingPanel()
        self._shown, self._gallery_shown, self._timing_shown = True, gallery, True
        self._notice, self._notice_left = "", 0.0
        self._demos = list(demo_names())

    def toggle_all(self) -> None:
        self._shown = not self._shown

    def toggle_gallery(self) -> None:
        self._gallery_shown, self._shown = not (self._gallery_shown and self._shown), True

    def toggle_timing(self) -> None:
        self._timing_shown, self._shown = not (self._timing_shown and self._shown), True

    def notify(self, notice: str) -> None:
        self._notice, self._notice_left = notice, NOTICE_SECONDS + len(notice) / 30

    def draw(self, dt: float) -> list[Action]:
        """Returns what the user has asked for."""
        actions: list[Action] = []
        self._notice_left -= dt
        if self._shown:
            with panel("scene", (0, 0), 300):
                actions += self._scene()
            if self._gallery_shown:
                with panel("gallery", (0.5, 0.88), GALLERY_WIDTH):
                    actions += self._gallery()
            if self._timing_shown and imgui.get_io().display_size.x > 600:
                self._timing.draw(self._playback.world, dt)
        if self._shown or self._notice_left > 0:
            with panel("shortcuts", (0.5, 1), 0):
                text(*((self._notice, ACCENT) if self._notice_left > 0 else (SHORTCUTS, MUTED)))
        return actions

    def _scene(self) -> list[Action]:
        playback, scene = self._playback, self._playback.scene
        heading(scene.title, self._bold)
        for paragraph in scene.paragraphs:
            text(paragraph, wrap=True)
        imgui.separator()
        for keys, action in scene.controls or (("drag", "orbit"), ("wheel", "zoom")):
            text(keys, ACCENT)
            if imgui.calc_text_size(keys).x < LABEL_WIDTH - 20:
                imgui.same_line(LABEL_WIDTH)
            text(action, wrap=True)
        imgui.separator()
        actions: list[Action] = [partial(playback.restart, keep_camera=True)] * setting_widgets(playback)
        width = (imgui.get_content_region_avail().x - 3 * imgui.get_style().item_spacing.x) / 4
        for label, command in (
            ("Play###pause" if playback.paused else "Pause###pause", playback.toggle_pause),
            ("Step", playback.single_step),
            ("Reset", playback.restart),
            ("Demos", self.toggle_gallery),
        ):
            if imgui.button(label, ImVec2(width, 0)):
                actions.append(command)
            imgui.same_line()
        return actions

    def _gallery(self) -> list[Action]:
        heading("Demos", self._bold, 17)
        actions: list[Action] = []
        if imgui.begin_table("demos", GALLERY_COLUMNS, imgui.TableFlags_.sizing_stretch_same):
            for name in self._demos:
                imgui.table_next_column()
                if imgui.selectable(name.replace("_", " ").capitalize(), name == self._playback.scene.name)[0]:
                    actions.append(partial(self._open_demo, name))
            imgui.end_table()
        return actions

    def _open_demo(self, name: str) -> None:
        self._playback.switch_to(load_demo(name))
