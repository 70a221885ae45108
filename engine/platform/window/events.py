"""What pygame's events mean, and how they reach a scene's input."""

from pathlib import Path

import pygame

from ..input.keys import KEYS, MOUSE_BUTTONS
from ..input.state import Input
from .gamepads import forward_pad

Event = pygame.event.Event

_RENAMED = {"return": "enter", "page up": "page_up", "page down": "page_down"}


def is_quit(event: Event) -> bool:
    return event.type in (pygame.QUIT, pygame.WINDOWCLOSE)


def dropped_file(event: Event) -> Path | None:
    return Path(event.file) if event.type == pygame.DROPFILE else None


def key_of(event: Event) -> tuple[str, bool] | None:
    """The name of the key or mouse button in an event, and whether it went down."""
    if event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP) and 1 <= event.button <= 3:
        return MOUSE_BUTTONS[event.button - 1], event.type == pygame.MOUSEBUTTONDOWN
    if event.type in (pygame.KEYDOWN, pygame.KEYUP):
        name = pygame.key.name(event.key)
        name = _RENAMED.get(name, name.removeprefix("left ").removeprefix("right "))
        name = name[1] if len(name) == 3 and name[0] == "[" else name  # the number pad
        return (name, event.type == pygame.KEYDOWN) if name in KEYS else None
    return None


def forward(event: Event, keys: Input, origin: tuple[int, int], *, mouse: bool, keyboard: bool) -> None:
    """Pass an event on to the scene, whose picture starts at `origin`. Releases always get through: no key sticks."""
    forward_pad(event, keys)
    if getattr(event, "captured", False):
        # What a captured mouse points at is the middle of the picture.
        if tuple(keys.mouse) != (middle := (keys.window_size[0] / 2, keys.window_size[1] / 2)):
            keys.move_mouse(*middle)
        if event.type == pygame.MOUSEMOTION:
            keys.nudge_mouse(*event.rel)
    elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
        keys.move_mouse(event.pos[0] - origin[0], event.pos[1] - origin[1])
    if event.type == pygame.MOUSEWHEEL and mouse:
        keys.scroll(event.precise_y)
    elif event.type == pygame.WINDOWFOCUSLOST:
        keys.release_all()
    elif key := key_of(event):
        name, down = key
        if not down:
            keys.release(name)
        elif mouse if name in MOUSE_BUTTONS else keyboard:
            keys.press(name)
