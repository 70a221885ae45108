"""Gamepads, which may come and go at any time. All of them act as one."""

import contextlib
from collections.abc import Set

import pygame
from pygame._sdl2 import controller

from ..input.keys import PAD_AXES, PAD_BUTTONS, PAD_NAMES, TRIGGERS
from ..input.state import Input

Event = pygame.event.Event

_FULL_TILT = 32767


class Gamepads:
    def __init__(self) -> None:
        self._started = False
        self.open: dict[int, controller.Controller] = {}
        """By SDL's instance id."""

    def start_for(self, asked: Set[str]) -> None:
        """Looking for devices can be slow, so it waits until a scene asks about a pad."""
        if not self._started and not PAD_NAMES.isdisjoint(asked):
            self._started = True
            # SDL then announces the pads that are there already, as if they had just been plugged in.
            with contextlib.suppress(pygame.error):
                pygame.joystick.init()
                controller.init()

    def plugged(self, events: list[Event]) -> list[Event]:
        """Open and close the pads that the events announce, and pass the events on."""
        for event in events:
            if event.type == pygame.CONTROLLERDEVICEADDED:
                # It may be gone again by now, or be closed to this user.
                with contextlib.suppress(pygame.error, IndexError):
                    pad = controller.Controller(event.device_index)
                    self.open[pad.as_joystick().get_instance_id()] = pad
            elif event.type == pygame.CONTROLLERDEVICEREMOVED and event.instance_id in self.open:
                self.open.pop(event.instance_id).quit()
        return events

    def close(self) -> None:
        while self.open:
            self.open.popitem()[1].quit()
        if self._started:
            controller.quit()
            pygame.joystick.quit()
        self._started = False


def forward_pad(event: Event, keys: Input) -> None:
    """SDL itself releases the buttons and centres the sticks of a pad that is pulled out."""
    if event.type == pygame.CONTROLLERAXISMOTION and 0 <= event.axis < len(PAD_AXES):
        name = PAD_AXES[event.axis]
        tilt = (-event.value if name.endswith("_y") else event.value) / _FULL_TILT
        keys.move_stick(name, min(max(tilt, 0 if name in TRIGGERS else -1), 1))
    elif event.type in (pygame.CONTROLLERBUTTONDOWN, pygame.CONTROLLERBUTTONUP) and event.button < len(PAD_BUTTONS):
        (keys.press if event.type == pygame.CONTROLLERBUTTONDOWN else keys.release)(PAD_BUTTONS[event.button])
