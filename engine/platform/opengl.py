"""OpenGL 3.3 by PyOpenGL's bare entry points. Open the GL context before importing this.

`OpenGL.GL` wraps every call up to version 4.6 as it is imported, which takes 0.1 s. Here a name is looked up when
it is first used, and only the calls that return something through a pointer, or take pixels, have a wrapper.
"""

import ctypes
import importlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

_VERSIONS = [
    importlib.import_module(f"OpenGL.raw.GL.VERSION.GL_{major}_{minor}")
    for major, count in ((1, 6), (2, 2), (3, 4))
    for minor in range(count)
]
_MOST_TEXT = 2**16
_ABSENT = object()


def __getattr__(name: str) -> Any:
    if not name.startswith(("gl", "GL_")):
        raise AttributeError(name)
    found = _bare(name)
    return globals().setdefault(name, int(found) if isinstance(found, int) else found)


def _bare(name: str) -> Any:
    for version in _VERSIONS:
        if (found := getattr(version, name, _ABSENT)) is not _ABSENT:
            return found
    raise AttributeError(f"OpenGL 3.3 has no {name}")


def _making(name: str) -> Callable[[int], Any]:
    """One object comes as an int, and several as a list."""
    function = _bare(name)

    def make(count: int) -> Any:
        function(count, handles := (ctypes.c_uint * count)())
        return handles[0] if count == 1 else list(handles)

    return make


def _deleting(name: str) -> Callable[[Sequence[int]], None]:
    function = _bare(name)
    return lambda handles: function(len(handles), (ctypes.c_uint * len(handles))(*handles))


def _asking(name: str, kind: Any) -> Callable[..., Any]:
    """For questions whose answer is one number. There is room for a matrix, so that no other can overrun it."""
    function = _bare(name)

    def ask(*question: int) -> Any:
        function(*question, answer := (kind * 16)())
        return answer[0]

    return ask


def _naming(name: str) -> Callable[..., bytes]:
    function = _bare(name)
    return lambda *question: ctypes.cast(function(*question), ctypes.c_char_p).value or b""


def _logging(name: str) -> Callable[[int], bytes]:
    function = _bare(name)

    def read(handle: int) -> bytes:
        function(handle, _MOST_TEXT, None, text := ctypes.create_string_buffer(_MOST_TEXT))
        return text.value

    return read


def _finding(name: str) -> Callable[[int, str], int]:
    function = _bare(name)
    return lambda program, uniform: function(program, ctypes.create_string_buffer(uniform.encode()))


def _uploading(name: str) -> Callable[..., None]:
    """The last two arguments are the type of the pixels, and an array of them or None."""
    function, dtypes = _bare(name), {_bare("GL_UNSIGNED_BYTE"): np.uint8, _bare("GL_FLOAT"): np.float32}

    def upload(*arguments: Any) -> None:
        *layout, kind, pixels = arguments
        function(*layout, kind, None if pixels is None else np.ascontiguousarray(pixels, dtypes[kind]))

    return upload


glGenBuffers, glDeleteBuffers = _making("glGenBuffers"), _deleting("glDeleteBuffers")
glGenFramebuffers, glDeleteFramebuffers = _making("glGenFramebuffers"), _deleting("glDeleteFramebuffers")
glGenRenderbuffers, glDeleteRenderbuffers = _making("glGenRenderbuffers"), _deleting("glDeleteRenderbuffers")
glGenTextures, glDeleteTextures = _making("glGenTextures"), _deleting("glDeleteTextures")
glGenVertexArrays, glDeleteVertexArrays = _making("glGenVertexArrays"), _deleting("glDeleteVertexArrays")
glGenQueries, glGenSamplers = _making("glGenQueries"), _making("glGenSamplers")
glGetIntegerv, glGetFloatv = _asking("glGetIntegerv", ctypes.c_int), _asking("glGetFloatv", ctypes.c_float)
glGetProgramiv, glGetShaderiv = _asking("glGetProgramiv", ctypes.c_int), _asking("glGetShaderiv", ctypes.c_int)
glGetString, glGetStringi = _naming("glGetString"), _naming("glGetStringi")
glGetProgramInfoLog, glGetShaderInfoLog = _logging("glGetProgramInfoLog"), _logging("glGetShaderInfoLog")
glGetUniformLocation, glGetUniformBlockIndex = _finding("glGetUniformLocation"), _finding("glGetUniformBlockIndex")
glTexImage2D, glTexImage3D = _uploading("glTexImage2D"), _uploading("glTexImage3D")
glTexSubImage2D = _uploading("glTexSubImage2D")
_buffer_data = _bare("glBufferData")


def glBufferData(target: int, size: int, values: Any, usage: int) -> None:
    """The values are an array, or a pointer."""
    _buffer_data(target, size, np.ascontiguousarray(values) if isinstance(values, np.ndarray) else values, usage)


def glShaderSource(shader: int, text: str) -> None:
    lines = (ctypes.c_char_p * 1)(text.encode())
    _bare("glShaderSource")(shader, 1, ctypes.cast(lines, ctypes.POINTER(ctypes.POINTER(ctypes.c_char))), None)


def glGetActiveUniform(program: int, index: int) -> tuple[str, int, int]:
    """Its name, its length and its type."""
    length, kind, name = (ctypes.c_int * 1)(), (ctypes.c_uint * 1)(), ctypes.create_string_buffer(_MOST_TEXT)
    _bare("glGetActiveUniform")(program, index, _MOST_TEXT, None, length, kind, name)
    return name.value.decode(), length[0], kind[0]
