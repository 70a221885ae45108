"""The process's one OpenGL context, in a window that is hidden until someone shows it.

Import this before any other module of the package: it has to choose PyOpenGL's platform.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...core.errors import GraphicsError
from ..pygames import import_pygame
from . import sdl

_FIRST_SIZE = (640, 360)
_INVISIBLE_DRIVERS = ("offscreen", "dummy", "evdev")
_FIXES = {
    "linux": "install Mesa (Debian or Ubuntu: sudo apt install libegl1 libgl1 libgl1-mesa-dri; "
    "Fedora: sudo dnf install mesa-libEGL mesa-libGL mesa-dri-drivers)",
    "win32": "install the graphics card's driver, or Mesa's opengl32.dll in a virtual machine",
    "darwin": "run from a logged-in desktop session",
}
_WITHOUT_OPENGL = 'renderer="raster" needs no OpenGL'


@dataclass(frozen=True)
class Context:
    driver: str
    renderer: str
    version: str
    window: int
    handle: int
    """The addresses of SDL's window and of its context."""
    process: int
    thread: threading.Thread

    @property
    def has_display(self) -> bool:
        return self.driver not in _INVISIBLE_DRIVERS

    @property
    def software(self) -> bool:
        return any(name in self.renderer.lower() for name in ("llvmpipe", "softpipe", "software", "swiftshader"))


_context: Context | None = None


def open_context() -> Context:
    """The context, made on first use: on the display if there is one, and otherwise off screen."""
    global _context
    if _context is None:
        _context = _create()
    if _context.process != os.getpid():
        raise GraphicsError(
            "this process was forked after its parent had used OpenGL, so it cannot draw; "
            "start workers with multiprocessing.get_context('spawn')"
        )
    # Without a context, OpenGL calls do nothing on one system and crash on another.
    if _context.thread is not threading.current_thread():
        raise GraphicsError(f"OpenGL draws only on the thread that first used it; {_WITHOUT_OPENGL}")
    import pygame

    if pygame.display.get_surface() is not None or sdl.call("GL_GetCurrentContext") != _context.handle:
        raise GraphicsError(f"pygame has closed or displaced the window that OpenGL draws with; {_WITHOUT_OPENGL}")
    return _context


def _create() -> Context:
    import_pygame()
    import pygame

    if pygame.display.get_surface() is not None:
        raise GraphicsError(f"pygame has a window already, and OpenGL would replace it; {_WITHOUT_OPENGL}")
    attempts: list[dict[str, str]] = [{}, {"SDL_VIDEODRIVER": "offscreen"}]
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))):
        del attempts[0]
    causes = []
    for attempt in attempts:
        try:
            # SDL would turn SIGTERM into an event that a program without a window never reads.
            with _environment(SDL_NO_SIGNAL_HANDLERS="1", **attempt):
                window, handle = _open_hidden_window()
            return _describe(pygame.display.get_driver(), window, handle)
        except (pygame.error, ImportError, AttributeError, OSError) as error:
            causes.append(str(error))
            pygame.display.quit()
    fix = _FIXES.get(sys.platform, _FIXES["linux"])
    raise GraphicsError(f"OpenGL 3.3 is not available ({causes[0]}); to fix it, {fix}")


def _open_hidden_window() -> tuple[int, int]:
    import pygame

    # Windows then counts in points as macOS does, and does not stretch the picture.
    sdl.call("SetHint", b"SDL_WINDOWS_DPI_SCALING", b"1")
    pygame.display.init()
    pygame.display.gl_set_attribute(pygame.GL_CONTEXT_MAJOR_VERSION, 3)
    pygame.display.gl_set_attribute(pygame.GL_CONTEXT_MINOR_VERSION, 3)
    pygame.display.gl_set_attribute(pygame.GL_CONTEXT_PROFILE_MASK, pygame.GL_CONTEXT_PROFILE_CORE)
    pygame.display.gl_set_attribute(pygame.GL_CONTEXT_FLAGS, pygame.GL_CONTEXT_FORWARD_COMPATIBLE_FLAG)
    pygame.display.gl_set_attribute(pygame.GL_DOUBLEBUFFER, 1)
    flags = sdl.WINDOW_OPENGL | sdl.WINDOW_RESIZABLE | sdl.WINDOW_HIDDEN | sdl.WINDOW_ALLOW_HIGHDPI
    window = sdl.created("CreateWindow", b"Kinema", sdl.CENTERED, sdl.CENTERED, *_FIRST_SIZE, flags)
    handle = sdl.created("GL_CreateContext", window)
    # Not every driver has vsync.
    sdl.call("GL_SetSwapInterval", 1)
    return window, handle


def _describe(driver: str, window: int, handle: int) -> Context:
    platform = {"PYOPENGL_PLATFORM": "glx" if driver == "x11" else "egl"} if sys.platform == "linux" else {}
    with _environment(**platform):
        import OpenGL

        # Asking for errors after every call doubles its cost. The renderer asks once a frame.
        if "OpenGL.GL" not in sys.modules:
            OpenGL.ERROR_CHECKING = False
        from .. import opengl as GL

    renderer, version = (GL.glGetString(name).decode(errors="replace") for name in (GL.GL_RENDERER, GL.GL_VERSION))
    return Context(driver, renderer, version, window, handle, os.getpid(), threading.current_thread())


@contextmanager
def _environment(**values: str) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value
