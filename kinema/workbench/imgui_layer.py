"""Dear ImGui on our window.

imgui-bundle's own pygame backend makes a new window on every resize, so it is not used.
"""

from pathlib import Path

import imgui_bundle
import pygame
from imgui_bundle import imgui, implot

from ..engine.platform import opengl as GL
from ..engine.platform.window.events import Event, key_of
from ..engine.platform.window.window import Window
from .images import UiImages
from .imgui_renderer import UiRenderer
from .typesetting import MATH_FONT

FONT_SIZE = 15.0
ZOOM_STEP, ZOOM_RANGE = 1.125, (0.5, 4.0)

_FONTS = Path(imgui_bundle.__file__).parent / "assets" / "fonts"
_BUTTONS = {"mouse_left": 0, "mouse_right": 1, "mouse_middle": 2}
_KEYS = {
    **{
        name: name
        for name in ("tab", "home", "end", "delete", "backspace", "enter", "escape", "page_up", "page_down", *"acvxyz")
    },
    **{name: f"{name}_arrow" for name in ("left", "right", "up", "down")},
    **{name: f"mod_{name}" for name in ("ctrl", "shift", "alt")},
}


class UiLayer:
    def __init__(self, window: Window, zoom: float = 1) -> None:
        self._window, self._zoom = window, zoom
        self.scale = zoom
        """How many of the window's units one of ImGui's takes. Layouts need not know."""
        self._context, self._plots = imgui.create_context(), implot.create_context()
        self._io = imgui.get_io()
        self._io.set_ini_filename("")
        self._font("Roboto/Roboto-Regular.ttf")  # The first is the default.
        self.bold, self.monospace = self._font("Roboto/Roboto-Bold.ttf"), self._font("Inconsolata-Medium.ttf")
        self.images = UiImages()
        self._renderer = UiRenderer()

    def _font(self, name: str) -> imgui.ImFont:
        """The maths font fills in the arrows and signs that it lacks."""
        font, fallback = self._io.fonts.add_font_from_file_ttf(str(_FONTS / name), FONT_SIZE), imgui.ImFontConfig()
        fallback.merge_mode = True
        self._io.fonts.add_font_from_file_ttf(str(MATH_FONT), FONT_SIZE, fallback)
        return font

    @property
    def window_size(self) -> tuple[int, int]:
        return self._window.size

    @property
    def density(self) -> float:
        """Pixels to one of ImGui's units."""
        return self.scale * self._window.pixel_ratio

    def zoom_by(self, steps: int) -> None:
        self._zoom = min(max(self._zoom * ZOOM_STEP**steps, ZOOM_RANGE[0]), ZOOM_RANGE[1])

    @property
    def wants_mouse(self) -> bool:
        return self._io.want_capture_mouse

    @property
    def wants_keyboard(self) -> bool:
        return self._io.want_text_input

    def begin(self, events: list[Event], dt: float, designed_for: tuple[int, int] | None = None) -> None:
        """In a window that is larger than the one they are `designed_for`, the panels grow with it."""
        io, (width, height) = self._io, self._window.size
        growth = min(width / designed_for[0], height / designed_for[1]) if designed_for else 1
        self.scale = self._zoom * max(growth, 1)
        self.images.drop_unused()
        for event in events:
            if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
                io.add_mouse_pos_event(event.pos[0] / self.scale, event.pos[1] / self.scale)
            if event.type == pygame.MOUSEWHEEL:
                io.add_mouse_wheel_event(event.precise_x, event.precise_y)
            elif event.type == pygame.TEXTINPUT and io.want_text_input:
                io.add_input_characters_utf8(event.text)
            elif event.type in (pygame.KEYDOWN, pygame.KEYUP) and event.key in (pygame.K_LGUI, pygame.K_RGUI):
                # On macOS this is Cmd, which ImGui takes for Ctrl.
                io.add_key_event(imgui.Key.mod_super, event.type == pygame.KEYDOWN)
            elif (key := key_of(event)) and key[0] in _BUTTONS:
                io.add_mouse_button_event(_BUTTONS[key[0]], key[1])
            elif key and key[0] in _KEYS and (key[0] != "tab" or io.want_text_input or not key[1]):
                io.add_key_event(imgui.Key[_KEYS[key[0]]], key[1])
        # The renderer multiplies this back and rounds down. A pixel short, it would blur all text.
        ratio = self._window.pixel_ratio
        io.display_size = imgui.ImVec2(*((round(side * ratio) + 0.01) / self.density for side in (width, height)))
        io.display_framebuffer_scale = imgui.ImVec2(self.density, self.density)
        io.delta_time = max(dt, 1e-4)
        imgui.new_frame()

    def end(self) -> None:
        imgui.render()

    def draw(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        self._renderer.draw(imgui.get_draw_data())

    def close(self) -> None:
        self.images.close()
        self._renderer.close()
        implot.destroy_context(self._plots)
        imgui.destroy_context(self._context)
