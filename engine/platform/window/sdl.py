"""The calls of SDL that pygame does not pass on, made on the copy of SDL that it has loaded.

pygame cannot open a HiDPI window with OpenGL, and pygame-ce does so in a way of its own. This serves both.
"""

import ctypes
import functools
import sys
from ctypes import c_char_p, c_int, c_uint32, c_void_p
from typing import Any

WINDOW_OPENGL, WINDOW_HIDDEN, WINDOW_RESIZABLE, WINDOW_MINIMIZED = 0x2, 0x8, 0x20, 0x40
WINDOW_FULLSCREEN_DESKTOP, WINDOW_ALLOW_HIGHDPI = 0x1001, 0x2000
CENTERED = 0x2FFF0000

_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "GetError": (c_char_p,),
    "SetHint": (c_int, c_char_p, c_char_p),
    "CreateWindow": (c_void_p, c_char_p, c_int, c_int, c_int, c_int, c_uint32),
    "ShowWindow": (None, c_void_p),
    "HideWindow": (None, c_void_p),
    "GetWindowFlags": (c_uint32, c_void_p),
    "GetWindowSize": (None, c_void_p, c_void_p, c_void_p),
    "SetWindowSize": (None, c_void_p, c_int, c_int),
    "SetWindowPosition": (None, c_void_p, c_int, c_int),
    "SetWindowTitle": (None, c_void_p, c_char_p),
    "SetWindowIcon": (None, c_void_p, c_void_p),
    "SetWindowFullscreen": (c_int, c_void_p, c_uint32),
    "SetWindowGrab": (None, c_void_p, c_int),
    "SetRelativeMouseMode": (c_int, c_int),
    "CreateRGBSurfaceFrom": (c_void_p, c_char_p, c_int, c_int, c_int, c_int, *[c_uint32] * 4),
    "FreeSurface": (None, c_void_p),
    "GL_CreateContext": (c_void_p, c_void_p),
    "GL_GetCurrentContext": (c_void_p,),
    "GL_GetDrawableSize": (None, c_void_p, c_void_p, c_void_p),
    "GL_SetSwapInterval": (c_int, c_int),
    "GL_SwapWindow": (None, c_void_p),
}
"""The type of the result, and then those of the arguments."""


def call(name: str, *arguments: Any) -> Any:
    return _function(name)(*arguments)


def created(name: str, *arguments: Any) -> int:
    """The address of what a call makes."""
    if not (address := call(name, *arguments)):
        raise OSError(call("GetError").decode(errors="replace"))
    return int(address)


def size_from(name: str, window: int) -> tuple[int, int]:
    width, height = c_int(), c_int()
    call(name, window, ctypes.byref(width), ctypes.byref(height))
    return width.value, height.value


@functools.cache
def _function(name: str) -> Any:
    import pygame.base

    # Windows finds a loaded library by its name. Elsewhere a search of pygame's module covers what it is linked to.
    function = ctypes.CDLL("SDL2.dll" if sys.platform == "win32" else pygame.base.__file__)[f"SDL_{name}"]
    function.restype, *function.argtypes = _SIGNATURES[name]
    return function
