"""Shader programs and their uniforms."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...core.arrays import Array
from ...core.errors import GraphicsError
from ...core.timing import compiling
from ...platform import opengl as GL
from ..material_key import MAPS
from ..shader import Shader
from .sources import Defines, StageSource

FRAME_BINDING = 0
# Unit 0 is for passes over the whole screen and for the panels, so it never has a sampler object.
_SAMPLERS = ("source", "sun_maps", "lamp_maps", *MAPS)
TEXTURE_UNITS = {name: unit for unit, name in enumerate(_SAMPLERS)}
TEXTURE_UNITS |= {"environment": 16, "bloom_map": 17, "poses": 18, "deformers": 19}
USERS_UNITS = range(len(_SAMPLERS), 16)
_EMPTY_UNIT = 20
"""It never has a texture, so it reads as black."""


class ProgramKey(NamedTuple):
    vertex: str
    fragment: str
    defines: Defines = ()
    shader: Shader | None = None


class Program:
    def __init__(self, program_key: ProgramKey) -> None:
        self.handle = GL.glCreateProgram()
        try:
            with compiling("shader"):
                self._link(program_key)
        except GraphicsError:
            self.delete()
            raise
        self._loaded: dict[str, Any] = {}
        self._uniforms: dict[str, tuple[int, int]] = {}
        self._defaults: dict[str, Array] = {}
        """The uniforms of a user's shader, as it declares them."""
        for index in self._loose_uniforms():
            name, length, kind = GL.glGetActiveUniform(self.handle, index)
            name = name.removesuffix("[0]")
            if (location := GL.glGetUniformLocation(self.handle, name)) >= 0:
                self._uniforms[name] = location, int(kind)
                if program_key.shader and name in program_key.shader.declared and kind in _SETTERS:
                    self._defaults[name] = self._default(name, length, kind)
        self.use()
        if (block := GL.glGetUniformBlockIndex(self.handle, "Frame")) != GL.GL_INVALID_INDEX:
            GL.glUniformBlockBinding(self.handle, block, FRAME_BINDING)
        self.set({f"u_{name}": unit for name, unit in TEXTURE_UNITS.items()})

    def _loose_uniforms(self) -> list[int]:
        """Those outside the frame's block, whose hundreds of members would be slow to ask about one by one."""
        count = int(GL.glGetProgramiv(self.handle, GL.GL_ACTIVE_UNIFORMS))
        indices, blocks = np.arange(count, dtype=np.uint32), np.zeros(count, np.int32)
        if count:
            GL.glGetActiveUniformsiv(self.handle, count, indices, GL.GL_UNIFORM_BLOCK_INDEX, blocks)
        return [int(index) for index in indices[blocks < 0]]

    def _link(self, program_key: ProgramKey) -> None:
        for kind, name in ((GL.GL_VERTEX_SHADER, program_key.vertex), (GL.GL_FRAGMENT_SHADER, program_key.fragment)):
            shader = GL.glCreateShader(kind)
            GL.glAttachShader(self.handle, shader)
            try:
                _compile(shader, StageSource(name, program_key.defines, program_key.shader))
            finally:
                GL.glDeleteShader(shader)
        GL.glLinkProgram(self.handle)
        if not GL.glGetProgramiv(self.handle, GL.GL_LINK_STATUS):
            log = _text(GL.glGetProgramInfoLog(self.handle))
            raise GraphicsError(f"{program_key.shader or program_key.fragment} does not link: {log}")

    def _default(self, name: str, length: int, kind: int) -> Array:
        """What a uniform holds after linking, in the order that `set` takes."""
        if kind == GL.GL_SAMPLER_2D:
            return np.full(length, _EMPTY_UNIT)
        _, size, dtype, *transposed = _SETTERS[kind]
        values, read = np.zeros((length, size), dtype), GL.glGetUniformiv if dtype is np.int32 else GL.glGetUniformfv
        for index, element in enumerate(values):
            read(self.handle, GL.glGetUniformLocation(self.handle, f"{name}[{index}]" if index else name), element)
        columns = math.ceil(math.sqrt(size))  # A matrix is read column by column.
        return values.reshape(length, columns, -1).swapaxes(1, 2) if transposed else values

    def use(self) -> None:
        GL.glUseProgram(self.handle)

    def load(self, values: dict[str, Any]) -> None:
        """Set a material's uniforms. What it leaves out does not keep the value of the material before."""
        if values is not self._loaded:
            self.set(self._defaults)
            self.set(values)
            self._loaded = values

    def set(self, values: dict[str, Any]) -> None:
        """Matrices come row by row. Uniforms that this variant has no use for are skipped."""
        for name in values.keys() & self._uniforms.keys():
            location, kind = self._uniforms[name]
            function, size, dtype, *transposed = _SETTERS.get(kind, _SETTERS[GL.GL_INT])
            numbers = np.ascontiguousarray(values[name], dtype)
            function(location, numbers.size // size, *transposed, numbers)

    def delete(self) -> None:
        GL.glDeleteProgram(self.handle)


_SETTERS: dict[int, tuple[Any, ...]] = {
    **dict.fromkeys((GL.GL_INT, GL.GL_BOOL, GL.GL_SAMPLER_2D), (GL.glUniform1iv, 1, np.int32)),
    GL.GL_FLOAT: (GL.glUniform1fv, 1, np.float32),
    GL.GL_FLOAT_VEC2: (GL.glUniform2fv, 2, np.float32),
    GL.GL_FLOAT_VEC3: (GL.glUniform3fv, 3, np.float32),
    GL.GL_FLOAT_VEC4: (GL.glUniform4fv, 4, np.float32),
    GL.GL_FLOAT_MAT3: (GL.glUniformMatrix3fv, 9, np.float32, True),
    GL.GL_FLOAT_MAT4: (GL.glUniformMatrix4fv, 16, np.float32, True),
    GL.GL_FLOAT_MAT3x2: (GL.glUniformMatrix3x2fv, 6, np.float32, True),
}


def _compile(shader: int, source: StageSource) -> None:
    GL.glShaderSource(shader, source.text)
    GL.glCompileShader(shader)
    if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
        raise GraphicsError(source.errors_in(_text(GL.glGetShaderInfoLog(shader))))


def _text(log: bytes) -> str:
    return log.decode(errors="replace").strip()
