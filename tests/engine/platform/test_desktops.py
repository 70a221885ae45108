"""What Windows and macOS need of the window and the panels, as far as any system can show it."""

import locale
from types import SimpleNamespace

import pytest


@pytest.fixture
def window(gl):
    from kinema.engine.platform.window.window import Window

    yield (window := Window("Test", (333, 201)))
    window.close()


def test_the_window_asks_for_every_pixel_of_a_dense_screen(gl):
    from kinema.engine.platform.window import sdl

    assert sdl.call("GetWindowFlags", gl.window) & 0x2000  # SDL_WINDOW_ALLOW_HIGHDPI


@pytest.mark.parametrize("pixels", [(333, 201), (416, 251), (500, 302), (666, 402)])
def test_boxes_that_tile_the_window_tile_its_pixels(window, pixels, monkeypatch):
    from kinema.engine.platform.window.window import Box, Window

    monkeypatch.setattr(Window, "size", (333, 201))
    monkeypatch.setattr(Window, "pixel_size", pixels)
    assert window.in_pixels(Box((0, 0), (333, 201))) == ((0, 0), pixels)
    for cut in range(1, 20):
        first = window.in_pixels(Box((0, 0), (cut, cut)))
        rest = window.in_pixels(Box((cut, cut), (333 - cut, 201 - cut)))
        assert rest == ((first.size[0], 0), (pixels[0] - first.size[0], first.corner[1]))


def test_a_title_leaves_the_locale_alone_where_it_could_not_be_set_back(window, monkeypatch):
    changes = []
    monkeypatch.setattr(window, "_driver", "windows")
    monkeypatch.setattr(locale, "setlocale", lambda *arguments: changes.append(arguments))
    window.set_title("Türkiye")
    assert changes == []


@pytest.mark.parametrize(("on_macos", "key"), [(True, "K_LGUI"), (True, "K_RGUI"), (False, "K_LCTRL")])
def test_the_platforms_own_key_gives_the_panels_their_shortcuts(gl, on_macos, key):
    import pygame
    from imgui_bundle import imgui

    from kinema.workbench.imgui_layer import UiLayer

    layer, held = UiLayer(SimpleNamespace(size=(64, 64), pixel_ratio=1)), []
    imgui.get_io().config_mac_osx_behaviors = on_macos
    for kind in (pygame.KEYDOWN, pygame.KEYUP):
        layer.begin([pygame.event.Event(kind, key=getattr(pygame, key))], 0.01)
        held.append(imgui.get_io().key_ctrl)
        layer.end()
    layer.close()
    assert held == [True, False]
