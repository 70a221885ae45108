"""Shader programs, built from the GLSL files with #include and a set of #defines."""

import re
from pathlib import Path

from OpenGL import GL

from ..errors import GraphicsError

SHADERS = Path(__file__).parents[2] / "shaders"
FRAME_BINDING = 0
TEXTURE_UNITS = {"color_map": 0, "shadow_maps": 1}

_INCLUDE = re.compile(r'\s*#include\s+"([^"]+)"')
# Drivers write a place as 3:12(5), 3(12) or 3:12, where 3 is the number that #line gave the file.
_PLACE = re.compile(r"\b(\d+)(?::(\d+)(?:\(\d+\))?|\((\d+)\))")

Defines = tuple[tuple[str, object], ...]


class Program:
    def __init__(self, name: str, defines: Defines = ()) -> None:
        self.handle = GL.glCreateProgram()
        for kind, suffix in ((GL.GL_VERTEX_SHADER, ".vert"), (GL.GL_FRAGMENT_SHADER, ".frag")):
            shader = _compile(kind, SHADERS / (name + suffix), defines)
            GL.glAttachShader(self.handle, shader)
            GL.glDeleteShader(shader)
        GL.glLinkProgram(self.handle)
        if not GL.glGetProgramiv(self.handle, GL.GL_LINK_STATUS):
            raise GraphicsError(f"shader {name} does not link: {_text(GL.glGetProgramInfoLog(self.handle))}")
        self._locations: dict[str, int] = {}
        self.use()
        if (block := GL.glGetUniformBlockIndex(self.handle, "Frame")) != GL.GL_INVALID_INDEX:
            GL.glUniformBlockBinding(self.handle, block, FRAME_BINDING)
        for sampler, unit in TEXTURE_UNITS.items():
            GL.glUniform1i(self[sampler], unit)

    def use(self) -> None:
        GL.glUseProgram(self.handle)

    def __getitem__(self, uniform: str) -> int:
        """A uniform's location. It is -1, which OpenGL ignores, if this variant has no use for it."""
        if uniform not in self._locations:
            self._locations[uniform] = GL.glGetUniformLocation(self.handle, uniform)
        return self._locations[uniform]


def _compile(kind: int, path: Path, defines: Defines) -> int:
    files: list[Path] = []
    lines = [
        "#version 330 core",
        *(f"#define {name} {value}" for name, value in defines),
        *_expand(path, files),
    ]
    shader: int = GL.glCreateShader(kind)
    GL.glShaderSource(shader, "\n".join(lines))
    GL.glCompileShader(shader)
    if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):

        def name_place(match: re.Match[str]) -> str:
            number = int(match[1])
            return f"{files[number].name}:{match[2] or match[3]}" if number < len(files) else match[0]

        raise GraphicsError(_PLACE.sub(name_place, _text(GL.glGetShaderInfoLog(shader))))
    return shader


def _expand(path: Path, files: list[Path]) -> list[str]:
    number = len(files)
    files.append(path)
    lines = [f"#line 1 {number}"]
    for count, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        if match := _INCLUDE.match(line):
            lines += _expand(SHADERS / match[1], files)
        else:
            lines.append(line)
        # A #line inside a branch that is not taken does not count, so each branch ends with one too.
        if match or line.startswith(("#endif", "#el")):
            lines.append(f"#line {count + 1} {number}")
    return lines


def _text(log: bytes | str) -> str:
    return (log.decode(errors="replace") if isinstance(log, bytes) else log).strip()
