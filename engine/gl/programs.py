"""Shader programs, built from the GLSL files with #include and a set of #defines."""

import re
from typing import Any, NamedTuple

import numpy as np
from OpenGL import GL

from ..errors import GraphicsError
from ..render.shader import INCLUDE, SHADERS, Glsl, Shader
from ..render.style import MAPS
from ..spans import compiling

FRAME_BINDING = 0
# Unit 0 is for passes over the whole screen and for the panels, so it never has a sampler object.
_SAMPLERS = ("source", "sun_maps", "lamp_maps", *MAPS)
TEXTURE_UNITS = {name: unit for unit, name in enumerate(_SAMPLERS)}
TEXTURE_UNITS |= {"environment": 16, "glow": 17, "poses": 18, "deformers": 19}
USERS_UNITS = range(len(_SAMPLERS), 16)

# Drivers write a place as 3:12(5), 3(12) or 3:12. Some lose the file's number, so the line carries it too.
_PLACE = re.compile(r"\b\d+(?::(\d{6,})(?:\(\d+\))?|\((\d{6,})\))")
_LINES_PER_FILE = 100_000

Defines = tuple[tuple[str, object], ...]


class Recipe(NamedTuple):
    vertex: str
    fragment: str
    defines: Defines = ()
    shader: Shader | None = None


class Program:
    def __init__(self, recipe: Recipe) -> None:
        self.handle = GL.glCreateProgram()
        try:
            with compiling("shader"):
                self._link(recipe)
        except GraphicsError:
            self.delete()
            raise
        self._loaded: dict[str, Any] = {}
        self._uniforms: dict[str, tuple[int, int]] = {}
        for index in range(GL.glGetProgramiv(self.handle, GL.GL_ACTIVE_UNIFORMS)):
            name, _, kind = GL.glGetActiveUniform(self.handle, index)
            name = bytes(name).decode().rstrip("\0").removesuffix("[0]")
            if (location := GL.glGetUniformLocation(self.handle, name)) >= 0:
                self._uniforms[name] = location, int(kind)
        self.use()
        if (block := GL.glGetUniformBlockIndex(self.handle, "Frame")) != GL.GL_INVALID_INDEX:
            GL.glUniformBlockBinding(self.handle, block, FRAME_BINDING)
        self.set({f"u_{name}": unit for name, unit in TEXTURE_UNITS.items()})

    def _link(self, recipe: Recipe) -> None:
        for kind, name in ((GL.GL_VERTEX_SHADER, recipe.vertex), (GL.GL_FRAGMENT_SHADER, recipe.fragment)):
            shader = GL.glCreateShader(kind)
            GL.glAttachShader(self.handle, shader)
            try:
                _compile(shader, name, recipe)
            finally:
                GL.glDeleteShader(shader)
        GL.glLinkProgram(self.handle)
        if not GL.glGetProgramiv(self.handle, GL.GL_LINK_STATUS):
            log = _text(GL.glGetProgramInfoLog(self.handle))
            raise GraphicsError(f"{recipe.shader or recipe.fragment} does not link: {log}")

    def use(self) -> None:
        GL.glUseProgram(self.handle)

    def load(self, values: dict[str, Any]) -> None:
        """Set a material's uniforms. One that the material before set, and this one does not, goes back to 0."""
        if values is not self._loaded:
            self.set({name: np.zeros_like(self._loaded[name]) for name in self._loaded.keys() - values.keys()} | values)
            self._loaded = values

    def set(self, values: dict[str, Any]) -> None:
        """Matrices come row by row. Uniforms that this variant has no use for are skipped."""
        for name in values.keys() & self._uniforms.keys():
            location, kind = self._uniforms[name]
            function, size, dtype, *transposed = _SETTERS.get(kind, (GL.glUniform1iv, 1, np.int32))
            numbers = np.ascontiguousarray(values[name], dtype)
            function(location, numbers.size // size, *transposed, numbers)

    def delete(self) -> None:
        GL.glDeleteProgram(self.handle)


_SETTERS: dict[int, tuple[Any, ...]] = {
    GL.GL_FLOAT: (GL.glUniform1fv, 1, np.float32),
    GL.GL_FLOAT_VEC2: (GL.glUniform2fv, 2, np.float32),
    GL.GL_FLOAT_VEC3: (GL.glUniform3fv, 3, np.float32),
    GL.GL_FLOAT_VEC4: (GL.glUniform4fv, 4, np.float32),
    GL.GL_FLOAT_MAT3: (GL.glUniformMatrix3fv, 9, np.float32, True),
    GL.GL_FLOAT_MAT4: (GL.glUniformMatrix4fv, 16, np.float32, True),
    GL.GL_FLOAT_MAT3x2: (GL.glUniformMatrix3x2fv, 6, np.float32, True),
}


def _compile(shader: int, name: str, recipe: Recipe) -> None:
    files: list[str] = []
    own = recipe.shader
    hooks = {"<vertex>": own.vertex if own else None, "<surface>": own.surface if own else None}
    lines = ["#version 330 core", *(f"#define {key} {value}" for key, value in recipe.defines)]
    GL.glShaderSource(shader, "\n".join(lines + _expand(_built_in(name), hooks, files)))
    GL.glCompileShader(shader)
    if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):

        def name_place(match: re.Match[str]) -> str:
            number, line = divmod(int(match[1] or match[2]), _LINES_PER_FILE)
            return f"{files[number - 1]}:{line}" if number <= len(files) else match[0]

        log = _PLACE.sub(name_place, _text(GL.glGetShaderInfoLog(shader))).splitlines()
        raise GraphicsError("\n".join([line for line in log if "warning" not in line.lower()] or log))


def _built_in(name: str) -> Glsl:
    return Glsl((SHADERS / name).read_text(encoding="utf-8"), name)


def _expand(source: Glsl, hooks: dict[str, Glsl | None], files: list[str]) -> list[str]:
    files.append(source.name)
    first, own = len(files) * _LINES_PER_FILE + source.first_line, dict(source.includes)
    lines = [f"#line {first}"]
    for count, line in enumerate(source.text.split("\n"), 1):
        if match := INCLUDE.match(line):
            included = hooks[match[1]] if match[1] in hooks else own.get(match[1]) or _built_in(match[1])
            if included and (match[1] in hooks or included.name not in files):
                lines += _expand(included, hooks, files)
        elif not line.lstrip().startswith("#version"):
            # Some drivers refuse letters beyond ASCII even in a comment.
            lines.append(line.encode("ascii", "replace").decode().replace("\0", "?"))
        # A #line inside a branch that is not taken does not count, so each branch ends with one too.
        if match or line.lstrip().startswith(("#endif", "#el", "#version")):
            lines.append(f"#line {first + count}")
    return lines


def _text(log: bytes | str) -> str:
    return (log.decode(errors="replace") if isinstance(log, bytes) else log).strip()
