"""Full-screen passes, which run a fragment shader over a whole viewport."""

from typing import Any

from ...platform import opengl as GL
from .programs import Program, ProgramKey
from .resource_cache import GpuCache
from .sources import Defines


class FullscreenPass:
    def __init__(self, programs: GpuCache[ProgramKey, Program]) -> None:
        self._programs = programs
        # The triangle has no attributes, but a core profile draws nothing without an array object.
        self._array = GL.glGenVertexArrays(1)

    def run(self, fragment: str, defines: Defines = (), **uniforms: Any) -> None:
        self._use(ProgramKey("fullscreen.vert", fragment, defines), uniforms)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)

    def upscale(self) -> None:
        """Stretch the bound texture over the viewport, upside down."""
        self._use(ProgramKey("upscale.vert", "upscale.frag"), {})
        # Mesa takes its fast path only for a batch that holds nothing else, not even a timer query.
        GL.glFlush()
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
        GL.glFlush()

    def _use(self, program_key: ProgramKey, uniforms: dict[str, Any]) -> None:
        program = self._programs[program_key]
        program.use()
        program.set({f"u_{name}": value for name, value in uniforms.items()})
        GL.glDisable(GL.GL_CULL_FACE)
        GL.glBindVertexArray(self._array)
