"""The commands of version 1, and what their arguments must be."""

import re
import reprlib
from collections.abc import Callable
from typing import Any

from ..engine.core import checks
from ..systems.render.pictures import checked_size

Rule = Callable[[str, Any], object]
_LARGEST_WINDOW = 2**20


def _of_type(kind: type, expected: str) -> Rule:
    def rule(name: str, value: Any) -> None:
        if not isinstance(value, kind):
            raise checks.refuse(name, expected, value)

    return rule


_text, _boolean, _mapping = _of_type(str, "text"), _of_type(bool, "true or false"), _of_type(dict, "an object")


def _number(name: str, value: Any) -> None:
    checks.number(name, str(value) if isinstance(value, bool) else value)


def _seconds(name: str, value: Any) -> None:
    _number(name, value)
    checks.number(name, value, 0)


def _side(name: str, value: Any) -> None:
    checks.integer(name, value, 1, _LARGEST_WINDOW)


def _numbers(name: str, value: Any) -> None:
    for part in value if isinstance(value, list) else [value]:
        _number(name, part)


def _value(name: str, value: Any) -> None:
    if not isinstance(value, bool | str):
        _numbers(name, value)


def _digest(name: str, value: Any) -> None:
    if not isinstance(value, str) or not re.fullmatch(r"[0-9a-f]{32}", value):
        raise checks.refuse(name, "32 hexadecimal digits", value)


def _origin(name: str, facts: Any) -> None:
    _mapping(name, facts)
    for key, value in facts.items():
        _text(reprlib.repr(key), value)


def _start(name: str, facts: Any) -> None:
    _mapping(name, facts)
    for key, rule in (("scene", _text), ("demo", _boolean), ("seed", checks.integer), ("settings", _mapping)):
        rule(key, facts.get(key))
    checked_size(facts.get("size"))
    _text("part", facts.get("part", ""))
    for key, value in facts["settings"].items():
        _value(f"setting {reprlib.repr(key)}", value)


RULES: dict[str, tuple[Rule, ...]] = {
    "origin": (_origin,),
    "start": (_start,),
    "frame": (_seconds,),
    "paused": (_seconds,),
    "check": (_digest,),
    "rewind": (checks.integer,),
    "size": (_side, _side),
    "press": (_text,),
    "release": (_text,),
    "release_all": (),
    "move_mouse": (_number, _number),
    "nudge_mouse": (_number, _number),
    "scroll": (_number,),
    "move_stick": (_text, _numbers),
    "click": (_text,),
    "set": (_text, _value),
    "edit": (checks.integer, _text, _text, _value),
    "enable": (_text, _boolean),
}


def checked_command(command: Any) -> tuple[Any, ...]:
    """Raises ValueError."""
    if not isinstance(command, list) or not command or not isinstance(command[0], str):
        raise checks.refuse("a command", "a list that starts with its name", command)
    name, *arguments = command
    if name not in RULES:
        raise ValueError(f"no command named {reprlib.repr(name)}")
    if len(arguments) != len(RULES[name]):
        raise ValueError(f"{name} takes {len(RULES[name])} arguments, not {len(arguments)}")
    for number, (rule, argument) in enumerate(zip(RULES[name], arguments, strict=True), 1):
        rule(f"argument {number} of {name}", argument)
    return tuple(command)
