"""The keyboard and mouse, as data. The window writes it, and so can a test."""

import string
from typing import Any

from pyglm import glm

from . import checks
from .errors import unknown

MOUSE_BUTTONS = ("mouse_left", "mouse_middle", "mouse_right")
_NAMED = "space enter escape tab backspace delete insert home end page_up page_down up down left right"
KEYS = frozenset(
    [
        *string.ascii_lowercase,
        *string.digits,
        *"`-=[]\\;',./",
        *_NAMED.split(),
        *("shift", "ctrl", "alt"),
        *(f"f{number}" for number in range(1, 13)),
        *MOUSE_BUTTONS,
    ]
)


class Edges:
    """What has happened since a stage last looked."""

    def __init__(self) -> None:
        self.pressed: set[str] = set()
        self.released: set[str] = set()
        self.clicked: set[str] = set()
        self.motion = glm.vec2()
        self.wheel = 0.0


class Input:
    """Keys and mouse buttons go by name: "w", "space", "left", "mouse_left".

    A frame may hold no fixed step or several, so the fixed stage has edges of its own: every
    press is seen by exactly one fixed step, and by exactly one frame.
    """

    def __init__(self) -> None:
        self.window_size = (1280, 720)
        self._mouse = glm.vec2(640, 360)
        self._held: set[str] = set()
        self._edges = {"frame": Edges(), "fixed": Edges()}
        self._reader = "frame"
        self.asked: set[str] = set()
        """The keys that the scene has asked about. The app's own shortcuts leave these alone."""

    def held(self, key: str) -> bool:
        return self._ask(key) in self._held

    def pressed(self, key: str) -> bool:
        """Whether the key went down this frame."""
        return self._ask(key) in self._edges[self._reader].pressed

    def released(self, key: str) -> bool:
        return self._ask(key) in self._edges[self._reader].released

    def clicked(self, label: str) -> bool:
        """Whether the panel's button with this label was clicked this frame."""
        return label in self._edges[self._reader].clicked

    def axis(self, negative: str, positive: str) -> int:
        """-1, 0 or 1, from a pair of keys."""
        return self.held(positive) - self.held(negative)

    @property
    def mouse(self) -> glm.vec2:
        """The pointer, in pixels from the top left corner."""
        return glm.vec2(self._mouse)

    @property
    def mouse_motion(self) -> glm.vec2:
        return glm.vec2(self._edges[self._reader].motion)

    @property
    def wheel(self) -> float:
        """Notches turned this frame. Away from the user is positive."""
        return self._edges[self._reader].wheel

    def press(self, key: str) -> None:
        if (key := _key_name(key)) not in self._held:
            starts_drag = key in MOUSE_BUTTONS and self._held.isdisjoint(MOUSE_BUTTONS)
            self._held.add(key)
            for edges in self._edges.values():
                edges.pressed.add(key)
                # In a slow frame, the pointer's way to the click would count as part of the drag.
                edges.motion = glm.vec2() if starts_drag else edges.motion

    def release(self, key: str) -> None:
        if (key := _key_name(key)) in self._held:
            self._held.remove(key)
            for edges in self._edges.values():
                edges.released.add(key)

    def click(self, label: str) -> None:
        for edges in self._edges.values():
            edges.clicked.add(label)

    def release_all(self) -> None:
        for key in sorted(self._held):
            self.release(key)

    def move_mouse(self, x: float, y: float) -> None:
        """Put the pointer on a pixel."""
        target = glm.vec2(checks.number("x", x), checks.number("y", y))
        for edges in self._edges.values():
            edges.motion += target - self._mouse
        self._mouse = target

    def scroll(self, notches: float) -> None:
        notches = checks.number("notches", notches)
        for edges in self._edges.values():
            edges.wheel += notches

    def read_as(self, reader: str) -> None:
        self._reader = reader

    def forget(self, reader: str) -> None:
        self._edges[reader] = Edges()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "asked"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"asked": vars(self).get("asked", set()), **state})

    def _ask(self, key: str) -> str:
        key = _key_name(key)
        self.asked.add(key)
        return key


def _key_name(key: str) -> str:
    if not isinstance(key, str) or key.lower() not in KEYS:
        raise ValueError(unknown("key", key, sorted(KEYS)))
    return key.lower()
