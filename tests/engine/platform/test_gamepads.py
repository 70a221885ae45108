"""A virtual pad of SDL's own goes through the same code as a real one."""

import ctypes
from pathlib import Path

import pytest


@pytest.fixture
def sdl(gl, monkeypatch):
    monkeypatch.setenv("SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS", "1")  # The hidden window has no focus.
    maps = Path("/proc/self/maps")
    paths = [word for word in maps.read_text().split() if "/libSDL2-2" in word] if maps.exists() else []
    if not paths:
        pytest.skip("SDL's library is found only on Linux")
    library = ctypes.CDLL(paths[0])
    library.SDL_JoystickOpen.restype = ctypes.c_void_p
    return library


def test_a_pad_is_plugged_in_played_and_pulled_out(sdl, world):
    import pygame

    from kinema.engine.platform.window.gamepads import Gamepads, forward_pad

    keys, pads = world.input, Gamepads()

    def pump():
        for _ in range(2):
            for event in pads.plugged(pygame.event.get()):
                forward_pad(event, keys)

    keys.held("w")
    pads.start_for(keys.asked)
    assert not pygame.joystick.get_init()
    keys.held("pad_a")
    pads.start_for(keys.asked)
    try:
        for _ in range(2):
            index = sdl.SDL_JoystickAttachVirtual(1, 6, 15, 0)
            pump()
            pad = ctypes.c_void_p(sdl.SDL_JoystickOpen(index))
            sdl.SDL_JoystickSetVirtualButton(pad, 3, 1)
            sdl.SDL_JoystickSetVirtualAxis(pad, 1, -32768)
            sdl.SDL_JoystickSetVirtualAxis(pad, 5, 32767)
            pump()
            assert (keys.held("pad_y"), keys.held("pad_right_trigger"), *keys.vector("left_stick")) == (1, 1, 0, 1)
            sdl.SDL_JoystickDetachVirtual(index)
            pump()
            assert (keys.held("pad_y"), keys.held("pad_right_trigger"), *keys.vector("left_stick")) == (0, 0, 0, 0)
    finally:
        pads.close()
