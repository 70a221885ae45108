"""Which renderer draws the window's picture. Those on the CPU refine it while it stays the same."""

import time

from ..engine.cpu.progressive import Progressive
from ..engine.gl.context import open_context
from ..engine.gl.targets import Picture, PictureKind
from ..pictures import cpu_renderer, draw, run_render_stage
from .options import Options
from .playback import Playback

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
        self._picture: Picture | None = None
        self._uploaded: object = None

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

    def draw(self, size: tuple[int, int]) -> Picture:
        playback, world = self._playback, self._playback.world
        if self._traced_scene not in (None, playback.scene):
            self.toggle_tracing()
        if self.renderer == "gl":
            # Lessons are light enough to be smoothed even in software, and are full of lines.
            samples = 1 if open_context().software and not playback.scene.is_lesson else 4
            picture = draw(world, size, self._options.samples or samples, playback.lag)
            # The window may show the former picture until now, behind a notice that kernels are compiling.
            self._drop_picture()
            return picture

        if self._progressive is None:
            self._progressive = Progressive(self._options.samples or _STILL_SAMPLES[self.renderer])
        self._progressive.offer(cpu_renderer(world, self.renderer))
        run_render_stage(world, size, 1, playback.lag, self._progressive, self.renderer == "raytrace")
        if self._picture is None or self._picture.size != size:
            self._drop_picture()
            self._picture = Picture(PictureKind(size))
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

    def _use(self, renderer: str) -> None:
        if renderer != self.renderer:
            self.close()
            self.renderer = renderer

    def _drop_picture(self) -> None:
        if self._picture is not None:
            self._picture.delete()
        self._picture = self._uploaded = None
