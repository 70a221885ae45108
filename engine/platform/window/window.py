"""The window. Open the GL context before importing this."""

import locale
from typing import NamedTuple

import numpy as np
import pygame
from OpenGL import GL
from pygame._sdl2 import video

from ...core.arrays import Array
from ..input.state import Input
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
        self.pixel_ratio = open_context().pixel_ratio
        self.fullscreen = False
        self.capture, self.gamepads = MouseCapture(), Gamepads()
        self._window = _display_window()
        self._window.size, self._window.position = size, video.WINDOWPOS_CENTERED
        self.set_title(title)
        self._window.set_icon(_icon())
        self._window.show()
        pygame.event.clear()

    def set_title(self, title: str) -> None:
        # In a UTF-8 locale SDL gives X11's old WM_NAME an encoding that tools such as xdotool cannot read.
        before = locale.setlocale(locale.LC_CTYPE)
        locale.setlocale(locale.LC_CTYPE, "C")
        try:
            self._window.title = "".join(c if c.isprintable() else " " for c in title)
        finally:
            locale.setlocale(locale.LC_CTYPE, before)

    @property
    def size(self) -> tuple[int, int]:
        """In the units of the mouse. A minimised window may be 0×0."""
        width, height = pygame.display.get_window_size()
        return width, height

    @property
    def pixel_size(self) -> tuple[int, int]:
        return round(self.size[0] * self.pixel_ratio), round(self.size[1] * self.pixel_ratio)

    def in_pixels(self, box: Box) -> Box:
        """As OpenGL counts: in pixels, and from the bottom left."""
        left, top, width, height = (round(side * self.pixel_ratio) for side in (*box.corner, *box.size))
        return Box((left, self.pixel_size[1] - top - height), (width, height))

    @property
    def visible(self) -> bool:
        return min(self.size) > 0 and pygame.display.get_active()

    def toggle_fullscreen(self) -> None:
        self.fullscreen = not self.fullscreen
        if self.fullscreen:
            self._window.set_fullscreen(desktop=True)
        else:
            self._window.set_windowed()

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
        pygame.display.flip()

    def close(self) -> None:
        if self.fullscreen:
            self.toggle_fullscreen()
        self.capture.follow(False)
        self.gamepads.close()
        self._window.hide()
        pygame.event.pump()


_handles: list[video.Window] = []


def _display_window() -> video.Window:
    # SDL keeps a bare pointer to this object for its events, so it must never be freed.
    if not _handles:
        _handles.append(video.Window.from_display_module())
    return _handles[0]


def _icon() -> pygame.Surface:
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    for color, center in (("#19b6d2", (17, 44)), ("#f0426b", (47, 44)), ("#ffb854", (32, 18))):
        pygame.draw.circle(icon, color, center, 15)
    return icon
