"""The window. Open the GL context before importing this."""

import locale
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

import numpy as np
import pygame

from ...core.arrays import Array
from .. import opengl as GL
from ..input.state import Input
from . import sdl
from .capture import MouseCapture
from .events import Event
from .gamepads import Gamepads
from .gl_context import open_context


class Box(NamedTuple):
    """A part of the window, from its top left."""

    corner: tuple[int, int]
    size: tuple[int, int]


class Window:
    """Shows the context's window until it is closed. The context itself lives on, for later pictures."""

    def __init__(self, title: str, size: tuple[int, int]) -> None:
        context = open_context()
        self._window, self._driver = context.window, context.driver
        self.fullscreen = False
        self.capture, self.gamepads = MouseCapture(self._hold_mouse), Gamepads()
        sdl.call("SetWindowSize", self._window, *size)
        sdl.call("SetWindowPosition", self._window, sdl.CENTERED, sdl.CENTERED)
        self.set_title(title)
        self._set_icon()
        sdl.call("ShowWindow", self._window)
        pygame.event.clear()

    def set_title(self, title: str) -> None:
        # In a UTF-8 locale SDL gives X11's old WM_NAME an encoding that tools such as xdotool cannot read.
        # Only there: Python cannot set back a locale of Windows whose name is not ASCII.
        with _c_locale() if self._driver == "x11" else nullcontext():
            sdl.call("SetWindowTitle", self._window, "".join(c if c.isprintable() else " " for c in title).encode())

    @property
    def size(self) -> tuple[int, int]:
        """In the units of the mouse. A minimised window may be 0×0."""
        return sdl.size_from("GetWindowSize", self._window)

    @property
    def pixel_size(self) -> tuple[int, int]:
        return sdl.size_from("GL_GetDrawableSize", self._window)

    @property
    def pixel_ratio(self) -> float:
        """Pixels for each unit of `size`. It changes when the window moves to a screen of another density."""
        return max(self.pixel_size[0], 1) / max(self.size[0], 1)

    def in_pixels(self, box: Box) -> Box:
        """As OpenGL counts: in pixels, and from the bottom left."""
        (left, top), (width, height), pixels = box.corner, box.size, self.pixel_size
        across, down = (pixels[axis] / max(side, 1) for axis, side in enumerate(self.size))
        # The edges are rounded and not the sides, so that a box which ends with the window does so in pixels too.
        x, y, right, bottom = map(round, (left * across, top * down, (left + width) * across, (top + height) * down))
        return Box((x, pixels[1] - bottom), (right - x, bottom - y))

    @property
    def visible(self) -> bool:
        unseen = sdl.call("GetWindowFlags", self._window) & (sdl.WINDOW_HIDDEN | sdl.WINDOW_MINIMIZED)
        return min(self.size) > 0 and not unseen

    def toggle_fullscreen(self) -> None:
        self.fullscreen = not self.fullscreen
        sdl.call("SetWindowFullscreen", self._window, sdl.WINDOW_FULLSCREEN_DESKTOP if self.fullscreen else 0)

    def events(self) -> list[Event]:
        return self.capture.filtered(self.gamepads.plugged(pygame.event.get()))

    def serve(self, keys: Input, *, paused: bool) -> None:
        """Give a scene the devices that it asks for."""
        self.capture.follow(keys.capture_mouse and not paused)
        self.gamepads.start_for(keys.asked)

    def clear(self, color: tuple[float, float, float]) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        GL.glClearColor(*color, 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT)

    def read(self) -> Array:
        """What is about to be shown, as (h, w, 3) uint8."""
        width, height = self.pixel_size
        pixels = np.empty((height, width, 4), np.uint8)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, 0)
        GL.glReadPixels(0, 0, width, height, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels[::-1, :, :3]

    def present(self) -> None:
        sdl.call("GL_SwapWindow", self._window)

    def close(self) -> None:
        if self.fullscreen:
            self.toggle_fullscreen()
        self.capture.follow(False)
        self.gamepads.close()
        sdl.call("HideWindow", self._window)
        pygame.event.pump()

    def _hold_mouse(self, held: bool) -> None:
        """In relative mode the pointer is hidden, and its motion has no end."""
        sdl.call("SetWindowGrab", self._window, held)
        sdl.call("SetRelativeMouseMode", held)

    def _set_icon(self) -> None:
        icon = pygame.Surface((64, 64), pygame.SRCALPHA, 32)
        for color, center in (("#19b6d2", (17, 44)), ("#f0426b", (47, 44)), ("#ffb854", (32, 18))):
            pygame.draw.circle(icon, color, center, 15)
        pixels = icon.get_buffer().raw
        surface = sdl.created("CreateRGBSurfaceFrom", pixels, *icon.get_size(), 32, icon.get_pitch(), *icon.get_masks())
        sdl.call("SetWindowIcon", self._window, surface)
        sdl.call("FreeSurface", surface)


@contextmanager
def _c_locale() -> Iterator[None]:
    before = locale.setlocale(locale.LC_CTYPE)
    locale.setlocale(locale.LC_CTYPE, "C")
    try:
        yield
    finally:
        locale.setlocale(locale.LC_CTYPE, before)
