"""Passes that run a fragment shader over a whole viewport."""

from typing import Any

from OpenGL import GL

from .cache import GpuCache
from .programs import Defines, Program, Recipe


class Screen:
    def __init__(self, programs: GpuCache[Recipe, Program]) -> None:
        self._programs = programs
        # The triangle has no attributes, but a core profile draws nothing without an array object.
        self._array = GL.glGenVertexArrays(1)

    def run(self, fragment: str, defines: Defines = (), **uniforms: Any) -> None:
        program = self._programs[Recipe("screen.vert", fragment, defines)]
        program.use()
        program.set({f"u_{name}": value for name, value in uniforms.items()})
        GL.glDisable(GL.GL_CULL_FACE)
        GL.glBindVertexArray(self._array)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)
