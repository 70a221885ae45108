"""Screenshots of the real window, with its panels."""

import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from PIL import Image

import kinema as km
from kinema.app.gallery import load_demo
from kinema.app.options import Options
from kinema.app.scene import Scene
from kinema.app.viewer import model_scene
from kinema.engine.platform.window.gl_context import open_context

from .layout import WIDE

WINDOW = (1024, 576)
PROFILER_BOX = (WINDOW[0] - 570, 14, WINDOW[0] - 14, 506)


def screenshot(
    scene: Scene, frames: int, script: Mapping[int, Callable], size: tuple[int, int] = WINDOW, quality: str = "high"
) -> Image.Image:
    """The window after some frames of 1/60 s. Before frame n, `script[n](panels, playback)` is called."""
    if not open_context().has_display:
        sys.exit("a screenshot of the window needs a display; on Debian or Ubuntu, apt-get install xvfb xauth")
    from kinema.app.player import Player  # It needs the context.

    class ScriptedPlayer(Player):
        played = 0

        def _frame(self, dt: float) -> None:
            if self.played in script:
                script[self.played](self._panels, self._playback)
            self.played += 1
            super()._frame(1 / 60)

        def _compose(self) -> None:
            super()._compose()
            if self.played == frames:
                self.pixels = self._window.read()

    player = ScriptedPlayer(scene, Options(size, frames=frames, quality=quality))
    player.play()
    return Image.fromarray(player.pixels)


def inspector() -> Image.Image:
    def pause_and_select(panels, playback) -> None:
        world = playback.world
        playback.toggle_pause()
        panels.toggle_tool("inspector")
        heaviest, _ = max(world.query(km.RigidBody), key=lambda found: found[1][0].mass)
        panels.inspector.tree.reveal(world, heaviest)

    return screenshot(load_demo("bridge"), 85, {75: pause_and_select}).resize(WIDE, Image.Resampling.LANCZOS)


def profiler() -> Image.Image:
    """It plays long enough for the first frames, which load kernels, to leave the plot."""
    script = {
        30: lambda panels, playback: playback.world.profiler.release_worst(),
        270: lambda panels, playback: panels.toggle_tool("profiler"),
    }
    return screenshot(load_demo("pyramid"), 280, script, quality="low").crop(PROFILER_BOX)


def lesson() -> Image.Image:
    return screenshot(load_demo("bezier"), 420, {}, (1280, 720)).resize((896, 504), Image.Resampling.LANCZOS)


def model_viewer() -> Image.Image:
    """`kinema view` on a vase that is saved as an OBJ file with vertex colours."""

    def surface(around, height):
        radius = (0.5 + 0.27 * np.sin(3.1 * height - 0.3)) * (1 + 0.06 * np.sin(12 * around + 6 * height))
        return radius * np.sin(around), height, radius * np.cos(around)

    vase = km.Mesh.parametric(surface, (0, 2 * np.pi), (0, 2.1), (144, 64))
    colors = km.gradient(("#17607f", "#2bb3a3", "#f6d58e"), vase.positions[:, 1] / 2.1)
    with tempfile.TemporaryDirectory() as folder:
        km.Mesh(vase.positions, vase.indices, vase.normals, colors=colors).save_obj(path := Path(folder) / "vase.obj")
        hide_timing = {0: lambda panels, playback: panels.toggle_timing()}
        return screenshot(model_scene(path, 16 / 9), 10, hide_timing).resize(WIDE, Image.Resampling.LANCZOS)
