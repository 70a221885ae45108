"""The keyboard, mouse and gamepad, as data. The window writes it, and so can a test."""

from collections.abc import Sequence
from typing import Any

from pyglm import glm

from ...core import checks
from ...core.errors import unknown
from .actions import DEAD_ZONE, Action, Source, key_name, make_action
from .journal import Journal, journaled
from .keys import MOUSE_BUTTONS, PAD_AXES, STICKS, TRIGGERS

TRIGGER_DOWN, TRIGGER_UP = 0.5, 0.4
"""A trigger is a button too. The gap keeps a trembling finger from pressing it again and again."""


class Edges:
    """What has happened since a stage last looked."""

    def __init__(self) -> None:
        self.pressed: set[str] = set()
        self.released: set[str] = set()
        self.clicked: set[str] = set()
        self.motion = glm.vec2()
        self.wheel = 0.0


class Input:
    """Keys, buttons and actions go by name: "w", "space", "mouse_left", "pad_a", "jump".

    A frame may hold no fixed step or several, so the fixed stage has edges of its own: every
    press is seen by exactly one fixed step, and by exactly one frame.
    """

    journal: Journal | None = None
    """Set by the window, which notes what a person does."""

    def __init__(self) -> None:
        self.window_size = (1280, 720)
        self.capture_mouse = False
        """Asks the window to hide the pointer and hold it, so that `mouse_motion` never meets an edge."""
        self._mouse = glm.vec2(640, 360)
        self._actions: dict[str, Action] = {}
        self._tilts: dict[str, float] = {}
        self._given: dict[str, tuple[float, ...]] = {}
        self._held: set[str] = set()
        self._edges = {"frame": Edges(), "fixed": Edges()}
        self._reader = "frame"
        self.asked: set[str] = set()
        """The keys that the scene has bound or asked about. The app's own shortcuts leave these alone."""

    def bind(self, action: str, *keys: str) -> None:
        """Name any of these keys and buttons. The name then serves wherever a key's does."""
        self._bind(action, make_action("button", action, keys))

    def bind_axis(self, action: str, *sources: Source, dead_zone: float = DEAD_ZONE) -> None:
        """Each source is a gamepad axis, such as "left_stick_x", or the keys (negative, positive)."""
        self._bind(action, make_action("axis", action, sources, dead_zone))

    def bind_vector(self, action: str, *sources: Source, dead_zone: float = DEAD_ZONE) -> None:
        """Each source is "left_stick", "right_stick", or the keys (left, right, down, up)."""
        self._bind(action, make_action("vector", action, sources, dead_zone))

    def held(self, key: str) -> bool:
        return not self._held.isdisjoint(self._ask(key))

    def pressed(self, key: str) -> bool:
        """Whether the key went down this frame."""
        return not self._edges[self._reader].pressed.isdisjoint(self._ask(key))

    def released(self, key: str) -> bool:
        keys = self._ask(key)
        return not self._edges[self._reader].released.isdisjoint(keys) and (len(keys) == 1 or not self.held(key))

    def clicked(self, label: str) -> bool:
        """Whether the panel's button with this label was clicked this frame."""
        return label in self._edges[self._reader].clicked

    def axis(self, name: str, positive: str | None = None) -> float:
        """From -1 to 1: an action, a gamepad axis, or a pair of keys with the negative one first."""
        if positive is not None:
            return self.held(positive) - self.held(name)
        return self._value("axis", name, PAD_AXES, (0.0,))[0]

    def vector(self, name: str) -> glm.vec2:
        """An action or a stick, at most 1 long. Right and up are positive."""
        return glm.vec2(*self._value("vector", name, STICKS, (0.0, 0.0)))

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

    @journaled
    def press(self, key: str) -> None:
        self._put(self._button(key), True)

    @journaled
    def release(self, key: str) -> None:
        self._put(self._button(key), False)

    @journaled
    def move_stick(self, name: str, value: float | Sequence[float]) -> None:
        """Hold a gamepad axis at a value. A test may also name an axis action, or a vector action with (x, y)."""
        action = self._actions.get(name) if isinstance(name, str) else None
        if action and action.kind != "button":
            parts = checks.floats(name, value, 2) if action.kind == "vector" else (value,)
            self._given[name] = tuple(checks.number(name, part, -1, 1) for part in parts)
            return
        checks.choice("gamepad axis or action", name, [*PAD_AXES, *self._named("axis"), *self._named("vector")])
        tilt = self._tilts[name] = checks.number(name, value, 0 if name in TRIGGERS else -1, 1)
        if name in TRIGGERS and not TRIGGER_UP < tilt < TRIGGER_DOWN:
            self._put(f"pad_{name}", tilt >= TRIGGER_DOWN)

    @journaled
    def click(self, label: str) -> None:
        for edges in self._edges.values():
            edges.clicked.add(label)

    @journaled
    def release_all(self) -> None:
        for key in sorted(self._held):
            self.release(key)
        for name in [name for name, tilt in self._tilts.items() if tilt]:
            self.move_stick(name, 0)

    @journaled
    def move_mouse(self, x: float, y: float) -> None:
        """Put the pointer on a pixel."""
        target = glm.vec2(checks.number("x", x), checks.number("y", y))
        # A pointer that Escape has freed must not turn the game's camera.
        for edges in () if self.capture_mouse else self._edges.values():
            edges.motion += target - self._mouse
        self._mouse = target

    @journaled
    def nudge_mouse(self, dx: float, dy: float) -> None:
        """Add to `mouse_motion`, and leave the pointer where it is, as a captured mouse does."""
        motion = glm.vec2(checks.number("dx", dx), checks.number("dy", dy))
        for edges in self._edges.values():
            edges.motion += motion

    @journaled
    def scroll(self, notches: float) -> None:
        notches = checks.number("notches", notches)
        for edges in self._edges.values():
            edges.wheel += notches

    def read_as(self, reader: str) -> None:
        self._reader = reader

    def forget(self, reader: str) -> None:
        self._edges[reader] = Edges()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("asked", "journal")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"asked": vars(self).get("asked", set()), **state})

    def _bind(self, name: str, action: Action) -> None:
        self._actions[name] = action
        self.asked.update(action.names)
        self._given.pop(name, None)
        self._held.discard(name)

    def _named(self, kind: str) -> list[str]:
        return [name for name, action in self._actions.items() if action.kind == kind]

    def _button(self, name: str) -> str:
        buttons = self._named("button") if self._actions else []
        if name in buttons:
            return name
        self._refuse_other_kind(name)
        try:
            return key_name(name, buttons)
        except ValueError as error:
            raise ValueError(f"{error} (an action of your own needs input.bind first)") from None

    def _refuse_other_kind(self, name: str) -> None:
        if isinstance(name, str) and (action := self._actions.get(name)):
            reader = "held, pressed or released" if action.kind == "button" else action.kind
            raise ValueError(f"the action {name!r} is bound as {action.kind}, so read it with input.{reader}")

    def _ask(self, name: str) -> list[str]:
        name = self._button(name)
        keys = [name, *self._actions[name].names] if name in self._actions else [name]
        self.asked.update(keys)
        return keys

    def _value(self, kind: str, name: str, sticks: Sequence[str], rest: tuple[float, ...]) -> list[float]:
        if name in sticks:
            action = make_action(kind, kind, [name], DEAD_ZONE)
        elif name in self._named(kind):
            action = self._actions[name]
        else:
            self._refuse_other_kind(name)
            raise ValueError(unknown(kind, name, [*self._named(kind), *sticks]))
        self.asked.update(action.names)
        return action.value(self._held, self._tilts, self._given.get(name, rest))

    def _put(self, key: str, down: bool) -> None:
        if down == (key in self._held):
            return
        # In a slow frame, the pointer's way to the click would count as part of the drag.
        starts_drag = key in MOUSE_BUTTONS and self._held.isdisjoint(MOUSE_BUTTONS) and not self.capture_mouse
        self._held ^= {key}
        for edges in self._edges.values():
            (edges.pressed if down else edges.released).add(key)
            edges.motion = glm.vec2() if starts_drag else edges.motion
