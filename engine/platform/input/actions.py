"""Named actions: what each is bound to, and the sums of keys and sticks that give its value."""

import math
from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple, TypeAlias

from ...core import checks
from ...core.errors import unknown
from .keys import KEYS, PAD_AXES, STICKS

DEAD_ZONE = 0.15

Source: TypeAlias = str | Sequence[str]


class Action(NamedTuple):
    kind: str
    """"button", "axis" or "vector"."""
    keys: tuple[tuple[str, ...], ...]
    """Groups of one key, of (negative, positive), or of (left, right, down, up)."""
    sticks: tuple[tuple[str, ...], ...] = ()
    """Groups of one gamepad axis, or of two."""
    dead_zone: float = 0.0

    @property
    def names(self) -> list[str]:
        return [name for group in self.keys + self.sticks for name in group]

    def value(self, held: Set[str], tilts: Mapping[str, float], given: Sequence[float]) -> list[float]:
        """The sum of all its sources and of what a test has `given`, cut to a length of 1."""
        parts = [given, *(past_dead_zone([tilts.get(a, 0.0) for a in axes], self.dead_zone) for axes in self.sticks)]
        for keys in self.keys:
            parts.append([(more in held) - (less in held) for less, more in zip(keys[::2], keys[1::2], strict=True)])
        total = [sum(column) for column in zip(*parts, strict=True)]
        return [part / max(math.hypot(*total), 1) for part in total]


def past_dead_zone(tilt: Sequence[float], dead_zone: float) -> list[float]:
    """Keep the direction, and let the length rise from 0 at the edge of the dead zone to 1 at the rim."""
    length = math.hypot(*tilt)
    if length <= dead_zone:
        return [0.0] * len(tilt)
    return [part / length * (min(length, 1) - dead_zone) / (1 - dead_zone) for part in tilt]


def make_action(kind: str, name: str, sources: Sequence[Source], dead_zone: float = 0.0) -> Action:
    if not isinstance(name, str) or not name or name.lower() in (*KEYS, *PAD_AXES, *STICKS):
        raise checks.refuse("an action's name", "a string that names no key or stick", name)
    if kind == "button":
        return Action(kind, tuple((key_name(key),) for key in sources))
    keys: list[tuple[str, ...]] = []
    sticks: list[tuple[str, ...]] = []
    for source in sources:
        named = isinstance(source, str) and source not in KEYS
        if named and kind == "axis":
            sticks.append((checks.choice("gamepad axis", source, PAD_AXES),))
        elif named:
            sticks.append((f"{checks.choice('stick', source, STICKS)}_x", f"{source}_y"))
        elif (
            isinstance(source, Sequence) and not isinstance(source, str) and len(source) == (2 if kind == "axis" else 4)
        ):
            keys.append(tuple(map(key_name, source)))
        else:
            order = "(negative, positive)" if kind == "axis" else "(left, right, down, up)"
            raise checks.refuse(f"a source of {name!r}", f"a stick's name, or a tuple of the keys {order}", source)
    return Action(kind, tuple(keys), tuple(sticks), checks.number("dead_zone", dead_zone, 0, 0.95))


def key_name(key: object, actions: Sequence[str] = ()) -> str:
    if not isinstance(key, str) or key.lower() not in KEYS:
        raise ValueError(unknown("key or action" if actions else "key", key, [*actions, *sorted(KEYS)]))
    return key.lower()
