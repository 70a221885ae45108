"""The window's loop: events in, one frame of the world, a picture and the panels out."""

import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ..engine.core.errors import AssetError
from ..engine.platform.window.events import Event, dropped_file, forward, is_quit, key_of
from ..engine.platform.window.window import Box, Window
from ..engine.render.frame import Frame
from ..engine.render.gl.render_targets import RenderTarget
from ..replay.replaying import open_playback
from ..systems.render.pictures import draw_with
from .drawing import Drawing
from .options import SAMPLES, Options
from .output import GifRecorder, save_picture, unused_picture_path
from .reloading import Reloader
from .scene import Scene
from .speakers import Speakers

if TYPE_CHECKING:
    from ..workbench.panels import Panels

MAX_FRAMES_PER_SECOND = 250
"""Where a driver ignores vsync, this keeps the loop from spinning."""
LESSON_WINDOW = (1280, 720)


class Player:
    def __init__(self, scene: Scene, options: Options) -> None:
        self._scene, self._options = scene, options
        self._gif = GifRecorder(options.gif) if options.gif else None
        self._picture: RenderTarget | None = None
        self._speakers = Speakers()
        self._stage = Box((0, 0), options.size)
        self._running, self._screenshot_due = True, False
        self._last_tick = 0.0
        self._opened: Panels | None = None
        self._laid_out: Panels | None = None
        """Panels that a key has only just opened have nothing to draw until the next frame."""

    def play(self) -> None:
        self._window = Window(f"{self._scene.title} - Kinema", self._options.size)
        try:
            with open_playback(self._scene, self._options) as self._playback:
                self._reloader = Reloader(self._playback)
                self._drawing = Drawing(self._playback, self._options)
                with closing(self._drawing):
                    self._loop()
        finally:
            self._speakers.close()
            if self._opened:
                self._opened.ui.close()
            self._window.close()
        if self._options.screenshot and self._picture:
            # The window's picture may have been coarse.
            renderer, world, samples = self._drawing.renderer, self._playback.world, self._options.samples or SAMPLES
            size = self._picture.size
            last = (
                self._drawing.draw(size, best=True) if renderer == "gl" else draw_with(renderer, world, size, samples)
            )
            save_picture(last.read(), self._options.screenshot)
        if self._gif:
            self._gif.save()

    @property
    def _panels(self) -> "Panels":
        """ImGui loads when they are first asked for, which in a game may be never."""
        if self._opened is None:
            from ..workbench.imgui_layer import UiLayer
            from ..workbench.panels import Panels
            from ..workbench.theme import apply_theme

            ui = UiLayer(self._window, self._options.ui_scale)
            apply_theme()
            self._opened = Panels(self._playback, ui, gallery=self._options.gallery)
        return self._opened

    def _loop(self) -> None:
        frames, limit, dt = 0, self._options.frames, self._playback.world.fixed_dt
        while self._running and (limit is None or frames < max(limit, 1)):
            with self._reloader.frame():
                # Time spent reloading is not time that the world should catch up on.
                self._last_tick = time.perf_counter()
                self._frame(dt)
            time.sleep(max(1 / MAX_FRAMES_PER_SECOND - (time.perf_counter() - self._last_tick), 0))
            frames, dt = frames + 1, time.perf_counter() - self._last_tick

    def _frame(self, dt: float) -> None:
        events, playback = self._window.events(), self._playback
        actions = self._lay_out_panels(events, dt) if self._opened or self._has_something_to_show() else []
        panels = self._laid_out = self._opened
        for action in actions + [action for event in events if (action := self._route(event))]:
            action()
        if self._scene is not playback.scene:
            self._scene = playback.scene
            self._window.set_title(f"{self._scene.title} - Kinema")
        if not self._window.visible:
            self._speakers.follow(playback.world, paused=True)
            time.sleep(0.05)
            return

        self._stage = panels.stage(self._window.size) if panels else Box((0, 0), self._window.size)
        playback.world.input.window_size = self._stage.size
        scale = panels.ui.scale if panels else self._options.ui_scale
        playback.world.cache(Frame).debug_scale = scale * self._window.pixel_ratio
        playback.advance(dt)
        self._speakers.follow(playback.world, paused=playback.paused)
        self._picture = self._drawing.draw(self._window.in_pixels(self._stage).size, best=self._screenshot_due)
        if self._gif and self._gif.wants(dt):
            self._gif.add(self._picture.read())
        if self._screenshot_due:
            self._save_screenshot(self._picture)
        with playback.world.profiler.window_work("draw_panels"):
            self._compose()
        self._window.present()
        self._window.serve(playback.world.input, paused=playback.paused)

    def _has_something_to_show(self) -> bool:
        playback = self._playback
        return not playback.is_game or any((playback.paused, playback.notices, playback.status, self._reloader.failure))

    def _lay_out_panels(self, events: list[Event], dt: float) -> list[Callable[[], None]]:
        panels, playback = self._panels, self._playback
        panels.failure, panels.status = self._reloader.failure, self._drawing.status
        with playback.world.profiler.window_work("lay_out_panels"):
            panels.ui.begin(events, dt, LESSON_WINDOW if playback.scene.is_lesson else None)
            actions = panels.draw(dt)
            panels.ui.end()
        return actions

    def _compose(self) -> None:
        if not self._picture or self._picture.size != self._window.pixel_size:
            from ..workbench.theme import BACKDROP

            self._window.clear(BACKDROP)
        if self._picture:
            self._picture.show(self._window.in_pixels(self._stage).corner)
        if self._laid_out:
            self._laid_out.ui.draw()

    def _route(self, event: Event) -> Callable[[], None] | None:
        """Hand an event to the scene, and return the shortcut that it stands for, if any."""
        keys, panels = self._playback.world.input, self._opened
        name, down = key_of(event) or ("", False)
        mouse = not (panels and (panels.takes(name) or panels.ui.wants_mouse))
        typing = bool(panels and (panels.takes(name) or panels.ui.wants_keyboard))
        if mouse and self._window.capture.retaken_by(event):
            return None
        forward(event, keys, self._stage.corner, mouse=mouse, keyboard=not typing)
        if is_quit(event):
            return self._quit
        if path := dropped_file(event):
            return lambda: self._view(path)
        if not down or typing or name in keys.asked:
            return None
        return {
            "p": self._playback.toggle_pause,
            "b": self._playback.step_back,
            "n": self._playback.single_step,
            "r": self._playback.restart,
            "tab": lambda: self._panels.toggle_gallery(),
            "f1": lambda: self._panels.toggle_all(),
            "f2": lambda: self._panels.notify(self._playback.next_view_mode()),
            "f4": lambda: self._panels.notify(self._playback.next_physics_view()),
            "f5": self._drawing.toggle_tracing,
            "f3": lambda: self._panels.toggle_timing(),
            "page_up": lambda: self._turn_page(-1),
            "page_down": lambda: self._turn_page(1),
            "-": lambda: self._panels.ui.zoom_by(-1),
            "=": lambda: self._panels.ui.zoom_by(1),
            "f6": lambda: self._panels.toggle_tool("inspector"),
            "f7": lambda: self._panels.toggle_tool("profiler"),
            "f11": self._window.toggle_fullscreen,
            "f12": self._request_screenshot,
            "escape": self._quit,
        }.get(name)

    def _turn_page(self, offset: int) -> None:
        if open_lesson := self._panels.lesson.neighbour(offset):
            open_lesson()

    def _view(self, path: Path) -> None:
        """A file that cannot be read leaves the scene playing."""
        from .viewer import model_scene

        try:
            scene = model_scene(path, self._window.size[0] / max(self._window.size[1], 1))
        except AssetError as error:
            self._panels.notify(str(error))
        else:
            self._playback.switch_to(scene)

    def _quit(self) -> None:
        self._running = False

    def _request_screenshot(self) -> None:
        self._screenshot_due = True

    def _save_screenshot(self, picture: RenderTarget) -> None:
        self._screenshot_due, path = False, unused_picture_path(Path.cwd(), self._scene.name)
        try:
            save_picture(picture.read(), path)
        except OSError as error:
            self._panels.notify(f"Cannot save {path}: {error.strerror}")
        else:
            self._panels.notify(f"Saved {path.name}")
