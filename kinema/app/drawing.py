"""Which renderer draws the window's picture. Those on the CPU refine it while it stays the same."""

import time
from typing import TYPE_CHECKING

from ..engine.platform.window.gl_context import open_context
from ..engine.render.gl.render_targets import RenderTarget, TargetFormat
from ..engine.render.quality import FULL
from ..systems.render.pictures import cpu_renderer, draw, run_render_stage
from .adaptive_quality import DEMO_LEVELS, LESSON_LEVELS, AdaptiveQuality
from .options import Options
from .playback import Playback

if TYPE_CHECKING:
    from ..engine.render.software.progressive import Progressive

_NAMES = {"raster": "Rasterising", "raytrace": "Ray tracing"}
_STILL_SAMPLES = {"raster": 4, "raytrace": 64}
_REST = 0.02
"""Seconds that a frame with nothing new leaves to the threads that refine it."""


class Drawing:
    def __init__(self, playback: Playback, options: Options) -> None:
        self._playback, self._options = playback, options
        self.renderer = options.renderer
        self._traced_scene: object = None
        """The scene in which the tracing key was pressed, until it is pressed again."""
        self._was_paused = False
        self._progressive: Progressive | None = None
        self._picture: RenderTarget | None = None
        self._uploaded: object = None
        self._adaptive_quality = AdaptiveQuality(DEMO_LEVELS)
        self._adapted_scene: object = None
        self._drawn_at: float | None = None
        """When the latest frame was done, if its quality was chosen adaptively."""

    def toggle_tracing(self) -> None:
        """Pause and ray-trace the view, or go back to how things were."""
        playback = self._playback
        if self._traced_scene is None:
            self._traced_scene, self._was_paused, playback.paused = playback.scene, playback.paused, True
            self._use("raytrace")
        else:
            if self._traced_scene is playback.scene:
                playback.paused = self._was_paused
            self._traced_scene = None
            self._use(self._options.renderer)

    @property
    def status(self) -> str:
        if self._progressive is None:
            return ""
        taken, samples = self._progressive.taken, self._progressive.samples
        progress = f"{taken} of {samples} samples" if self._progressive.is_still else "coarse until the view is still"
        return f"{_NAMES[self.renderer]}: {progress}" + ("   F5 back" if self._traced_scene else "")

    def draw(self, size: tuple[int, int], *, best: bool = False) -> RenderTarget:
        """The `best` picture is at full quality, however long it takes."""
        playback, world = self._playback, self._playback.world
        if self._traced_scene not in (None, playback.scene):
            self.toggle_tracing()
        if self.renderer == "gl":
            self._drop_picture()
            return self._draw_with_gl(size, best)

        if self._progressive is None:
            from ..engine.render.software.progressive import Progressive

            self._progressive = Progressive(self._options.samples or _STILL_SAMPLES[self.renderer])
        self._progressive.offer(cpu_renderer(world, self.renderer))
        run_render_stage(world, size, 1, playback.lag, self._progressive, self.renderer == "raytrace")
        if self._picture is None or self._picture.size != size:
            self._drop_picture()
            self._picture = RenderTarget(TargetFormat(size))
        if self._uploaded is self._progressive.picture:
            time.sleep(_REST)
        else:
            self._uploaded = self._progressive.picture
            self._picture.write(self._progressive.picture.read())
        return self._picture

    def close(self) -> None:
        """The latest picture stays readable."""
        if self._progressive is not None:
            self._progressive.close()
        self._progressive = None

    def _draw_with_gl(self, size: tuple[int, int], best: bool) -> RenderTarget:
        playback, options, software = self._playback, self._options, open_context().software
        levels = LESSON_LEVELS if playback.scene.is_lesson else DEMO_LEVELS
        if self._adapted_scene is not playback.scene:
            self._adapted_scene, self._adaptive_quality, self._drawn_at = playback.scene, AdaptiveQuality(levels), None
        choice = "high" if best or playback.paused or options.gif else options.quality
        adapts = choice == "auto" and software
        quality = self._adaptive_quality.quality if adapts else levels[-1].quality if choice == "low" else FULL
        # Lessons are full of lines, so they are smoothed even in software.
        smooth = quality.antialiased and (playback.scene.is_lesson or not software)

        start = time.perf_counter()
        picture = draw(playback.world, size, options.samples or (4 if smooth else 1), playback.lag, quality)
        end = time.perf_counter()
        if adapts and self._drawn_at is not None:
            self._adaptive_quality.record(end - self._drawn_at, end - start)
        self._drawn_at = end if adapts else None
        return picture

    def _use(self, renderer: str) -> None:
        if renderer != self.renderer:
            self.close()
            self.renderer = renderer

    def _drop_picture(self) -> None:
        if self._picture is not None:
            self._picture.delete()
        self._picture = self._uploaded = None
