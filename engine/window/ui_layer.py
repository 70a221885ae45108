"""Dear ImGui on our window.

imgui-bundle's own pygame backend makes a new window on every resize, so only its renderer is used.
"""

from pathlib import Path

import imgui_bundle
import pygame
from imgui_bundle import imgui
from imgui_bundle.python_backends.opengl_backend_programmable import ProgrammablePipelineRenderer
from OpenGL import GL

from .window import Event, Window, key_of

FONT_SIZE = 15.0

_FONTS = Path(imgui_bundle.__file__).parent / "assets" / "fonts" / "Roboto"
_BUTTONS = {"mouse_left": 0, "mouse_right": 1, "mouse_middle": 2}
_KEYS = {
    **{name: name for name in ("tab", "home", "end", "delete", "backspace", "enter", "escape", *"acvxyz")},
    **{name: f"{name}_arrow" for name in ("left", "right", "up", "down")},
    **{name: f"mod_{name}" for name in ("ctrl", "shift", "alt")},
}


class UiLayer:
    def __init__(self, window: Window) -> None:
        self._window = window
        self._context = imgui.create_context()
        self._io = imgui.get_io()
        self._io.set_ini_filename("")
        self._io.fonts.add_font_from_file_ttf(str(_FONTS / "Roboto-Regular.ttf"), FONT_SIZE)
        self.bold = self._io.fonts.add_font_from_file_ttf(str(_FONTS / "Roboto-Bold.ttf"), FONT_SIZE)
        self._renderer = ProgrammablePipelineRenderer()

    @property
    def wants_mouse(self) -> bool:
        return self._io.want_capture_mouse

    @property
    def wants_keyboard(self) -> bool:
        return self._io.want_text_input

    def begin(self, events: list[Event], dt: float) -> None:
        io = self._io
        for event in events:
            if event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
                io.add_mouse_pos_event(*event.pos)
            if event.type == pygame.MOUSEWHEEL:
                io.add_mouse_wheel_event(event.precise_x, event.precise_y)
            elif event.type == pygame.TEXTINPUT and io.want_text_input:
                io.add_input_characters_utf8(event.text)
            elif (key := key_of(event)) and key[0] in _BUTTONS:
                io.add_mouse_button_event(_BUTTONS[key[0]], key[1])
            elif key and key[0] in _KEYS and (key[0] != "tab" or io.want_text_input or not key[1]):
                io.add_key_event(imgui.Key[_KEYS[key[0]]], key[1])
        io.display_size = imgui.ImVec2(*self._window.size)
        io.display_framebuffer_scale = imgui.ImVec2(self._window.pixel_ratio, self._window.pixel_ratio)
        io.delta_time = max(dt, 1e-4)
        imgui.new_frame()

    def end(self) -> None:
        imgui.render()

    def draw(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        self._renderer.render(imgui.get_draw_data())
        # The renderer puts back some state in ways that a core profile flags, harmlessly.
        GL.glGetError()

    def close(self) -> None:
        self._renderer.shutdown()
        imgui.destroy_context(self._context)
