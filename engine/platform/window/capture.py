"""Holding the mouse in the window, for scenes that look around with it."""

from collections.abc import Callable

import pygame

from .events import Event

_FREEING_KEYS = (pygame.K_ESCAPE, pygame.K_TAB, pygame.K_F1)
"""Tab and F1 show panels, which need the pointer."""
_NOWHERE = (-10_000, -10_000)


class MouseCapture:
    """The scene says whether it wants the mouse. The player can free it, and gives it back with a click."""

    def __init__(self, hold: Callable[[bool], None]) -> None:
        self._hold = hold
        self.held = self._wanted = self._freed = False

    def follow(self, wanted: bool) -> None:
        self._wanted, self._freed = wanted, self._freed and wanted
        if self.held != (wanted and not self._freed):
            self.held = not self.held
            self._hold(self.held)

    def filtered(self, events: list[Event]) -> list[Event]:
        """Mark the events of a held mouse, and put them beyond any panel. The Escape that frees it is left out."""
        kept = []
        for event in events:
            key = event.key if event.type == pygame.KEYDOWN else None
            if self.held and (key in _FREEING_KEYS or event.type == pygame.WINDOWFOCUSLOST):
                self._freed = True
                self.follow(self._wanted)
                if key == pygame.K_ESCAPE:
                    continue
            if self.held and event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
                kept.append(Event(event.type, {**event.dict, "pos": _NOWHERE, "captured": True}))
            else:
                kept.append(event)
        return kept

    def retaken_by(self, event: Event) -> bool:
        """Whether this is the click that gives the mouse back. The scene should not see it."""
        retaken = self._freed and event.type == pygame.MOUSEBUTTONDOWN and event.button == 1
        self._freed &= not retaken
        return retaken
