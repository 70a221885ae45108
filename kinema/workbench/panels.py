"""Which panels show, and how much of the window they leave to the scene."""

from functools import partial

from imgui_bundle import imgui

from ..app.gallery import load_demo
from ..app.playback import Playback
from ..app.user_code import Failure
from ..engine.platform.window.window import Box
from ..systems.ui.hud import HudReach
from .failure_panel import draw_failure
from .gallery_panel import Gallery
from .imgui_layer import UiLayer
from .inspector import Inspector
from .lesson_frame import LessonFrame
from .profiler_panel import ProfilerPanel
from .readouts import draw_section
from .scene_panel import Action, draw_controls, draw_description, draw_keys
from .theme import ACCENT, KEY_BAR_HEIGHT, MUTED, literal, panel, spacing, text
from .timeline import draw_timeline
from .timing import TimingPanel

_KEYS = (
    *("Tab demos", "P pause", "B back", "N step", "R reset", "F1 hide", "F2 view", "F3 timing", "F4 physics"),
    *("F5 ray-trace", "F6 inspect", "F7 profile", "F11 full", "F12 screenshot"),
)
SHORTCUTS = "   ".join(key.replace(" ", "\N{NO-BREAK SPACE}") for key in _KEYS)
NOTICE_SECONDS = 3.0


class Panels:
    def __init__(self, playback: Playback, ui: UiLayer, gallery: bool) -> None:
        self._playback, self.ui, self._timing = playback, ui, TimingPanel()
        self.lesson = LessonFrame(playback, ui, self._open_demo, self.toggle_gallery)
        self._shown, self._gallery = True, Gallery(ui, gallery)
        self._profiler, self.inspector = ProfilerPanel(ui), Inspector(playback, ui, self.notify)
        self._tool = ""
        """Which of those two shows, if either."""
        self._timing_shown = {"demo": True, "lesson": False}
        self._notice, self._notice_left = "", 0.0
        self._met: str | None = None
        self._made_way = False
        """Whether a game hid the panels, and not the user. A pause then still shows the timeline."""
        self.failure: Failure | None = None
        self.status = ""
        """It shows in place of the shortcuts, for as long as it is set."""
        self._make_way_for_a_game()

    def toggle_all(self) -> None:
        self._shown, self._made_way = not self._shown, False

    def toggle_gallery(self) -> None:
        if self._gallery.shown:
            self._gallery.shown = False
        else:
            self._gallery.open(self._playback.scene.name)

    def toggle_timing(self) -> None:
        self._timing_shown[self._layout], self._shown = not (self._timing_shown[self._layout] and self._shown), True

    def toggle_tool(self, tool: str) -> None:
        self._tool, self._shown = "" if self._tool == tool and self._shown else tool, True

    def takes(self, key: str) -> bool:
        """Whether a key or a button is the panels' own for now, wherever the pointer is."""
        return self._gallery.shown or (key == "mouse_left" and self._shown and self._tool == "inspector")

    def notify(self, notice: str) -> None:
        self._notice, self._notice_left = notice, NOTICE_SECONDS + len(notice) / 30

    def stage(self, window: tuple[int, int]) -> Box:
        """The part of the window that the scene is drawn in."""
        if not self._shown or self._gallery.shown or self._layout == "demo":
            return Box((0, 0), window)
        left, top, width, height = (round(side * self.ui.scale) for side in self.lesson.stage())
        return Box((left, top), (max(width, 1), max(height, 1)))

    def draw(self, dt: float) -> list[Action]:
        """Returns what the user has asked for."""
        actions: list[Action] = []
        self._notice_left -= dt
        self._make_way_for_a_game()
        if self._playback.notices:
            self.notify("   ".join(self._playback.notices))
            self._playback.notices.clear()
        if self._gallery.shown:
            name = self._gallery.draw()
            return [partial(self._open_demo, name)] if name else []
        if self._shown:
            actions += self.lesson.draw() if self._layout == "lesson" else self._demo_panel()
            if self._tool == "profiler":
                self._profiler.draw(self._playback.world.profiler, dt)
            elif self._tool == "inspector":
                actions += self.inspector.draw(self.stage(self.ui.window_size), dt)
            elif self._timing_shown[self._layout] and imgui.get_io().display_size.x > 600:
                self._timing.draw(self._playback.world, dt)
        notice = self._notice if self._notice_left > 0 else self.status * self._shown or self._playback.status
        if notice or (self._shown and self._layout == "demo"):
            words = notice or SHORTCUTS
            width = imgui.calc_text_size(literal(words)).x + 2 * imgui.get_style().window_padding.x + 2
            with panel("shortcuts", (0.5, 1) if self._layout == "demo" else (0.7, 0), width):
                text(words, ACCENT if notice else MUTED, wrap=True)
        if self.failure:
            draw_failure(self.failure, self._layout == "lesson")
        if self._playback.paused and (self._shown or self._made_way):
            actions += draw_timeline(self._playback)
        return actions

    @property
    def _layout(self) -> str:
        return "lesson" if self._playback.scene.is_lesson else "demo"

    def _make_way_for_a_game(self) -> None:
        """A game starts with the screen to itself."""
        scene = self._playback.scene
        if scene.name != self._met and self._playback.is_game:
            self._shown, self._gallery.shown, self._made_way = False, False, True
        self._met = scene.name

    def _demo_panel(self) -> list[Action]:
        playback = self._playback
        with panel("scene", (0, 0), 300, below=playback.world.cache(HudReach).get("top_left", 0), above=KEY_BAR_HEIGHT):
            draw_description(playback.scene, self.ui)
            imgui.separator()
            draw_keys(playback.scene.controls or [("drag", "orbit"), ("wheel", "zoom")])
            imgui.separator()
            actions = draw_controls(playback, ("Demos", self.toggle_gallery))
            for number, section in enumerate(playback.world.panel.sections):
                imgui.separator()
                imgui.push_id(number)
                with spacing(3):
                    draw_section(section, playback.world, self.ui, fill=False)
                imgui.pop_id()
        return actions

    def _open_demo(self, name: str) -> None:
        self._playback.switch_to(load_demo(name))
