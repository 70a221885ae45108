"""Reads the values of a glTF file's JSON, with errors that say where in it they are."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from ...core.checks import LARGEST
from ...core.errors import AssetError
from ..reading import FilePath, fault, warn
from ..text import legible

T = TypeVar("T")

# Half of what components take, so that the length of a whole vector fits too.
_LARGEST = LARGEST / 2

# JSON can spell half of a surrogate pair. The range left out holds the bytes that were not UTF-8.
_HALF_CHARACTER = re.compile("[\ud800-\udc7f\udd00-\udfff]")


class Entry:
    """A JSON object at a place such as `meshes[0].primitives[2]`. A null counts as absent.

    A getter that is given no default refuses an absent key.
    """

    __slots__ = ("_members", "index", "path", "place", "values")

    def __init__(self, path: FilePath, place: str, values: object, index: int = 0) -> None:
        if not isinstance(values, dict):
            raise fault(path, None, f"{place or 'the top level'} must be an object, not {shown(values)}")
        self.path, self.place = path, place
        self.values: dict[str, Any] = values
        self.index = index
        """In the list that holds it."""
        self._members: dict[tuple[str, int], Entry] = {}

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def at(self, key: str) -> str:
        return f"{self.place}.{key[:60]}".strip(".")

    def fault(self, cause: str, key: str = "") -> AssetError:
        return fault(self.path, None, f"{self.at(key)} {cause}".lstrip())

    def warn(self, cause: str, key: str = "") -> None:
        warn(self.path, None, f"{self.at(key)} {cause}".lstrip())

    # Objects

    def child(self, key: str) -> Entry:
        """An absent object reads as an empty one."""
        return Entry(self.path, self.at(key), self._value(key, {}))

    def extension(self, name: str) -> Entry:
        return self.child("extensions").child(name)

    def children(self, key: str) -> list[Entry]:
        return [self._member(key, index) for index in range(len(self.items(key)))]

    def _member(self, key: str, index: int) -> Entry:
        """Made once, and only when it is needed, so that a long list of unused entries costs nothing."""
        if (key, index) not in self._members:
            self._members[key, index] = Entry(self.path, f"{self.at(key)}[{index}]", self.values[key][index], index)
        return self._members[key, index]

    def follow(self, key: str, owner: Entry, table: str) -> Entry:
        """The entry of one of `owner`'s lists whose index is under `key`."""
        return self._pointed(key, self._value(key, None), owner, table)

    def follow_all(self, key: str, owner: Entry, table: str) -> Iterator[Entry]:
        return (self._pointed(f"{key}[{i}]", value, owner, table) for i, value in enumerate(self.items(key)))

    def _pointed(self, key: str, value: object, owner: Entry, table: str) -> Entry:
        if type(value) is int and (known := owner._members.get((table, value))):
            return known
        entries, index = owner.items(table), self._whole(key, value, 0)
        if index >= len(entries):
            raise self.fault(f"is {index}, but the list of {table} has {len(entries) or 'none'}", key)
        return owner._member(table, index)

    # Plain values

    def items(self, key: str) -> list[Any]:
        return self._typed(key, [], list, "a list")

    def flag(self, key: str) -> bool:
        return self._typed(key, False, bool, "true or false")

    def text(self, key: str, default: str | None = None) -> str:
        text = self._typed(key, default, str, "a string")
        return text if text.isascii() else _HALF_CHARACTER.sub("\ufffd", text)

    def texts(self, key: str) -> list[str]:
        if not all(isinstance(item, str) for item in self.items(key)):
            raise self._refusal(key, "a list of strings", self.items(key))
        return [legible(_HALF_CHARACTER.sub("\ufffd", item)) for item in self.items(key)]

    @property
    def name(self) -> str:
        return legible(self.text("name", ""))

    def integer(self, key: str, default: int | None = None, low: int = 0) -> int:
        return self._whole(key, self._value(key, default), low)

    def number(self, key: str, default: float | None = None, low: float = -_LARGEST) -> float:
        value = self._value(key, default)
        if not _is_number(value) or value < low:
            raise self._refusal(key, f"a number from {low:g} to {_LARGEST:g}", value)
        return float(value)

    def positive(self, key: str, default: float | None = None) -> float:
        if (value := self.number(key, default)) <= 0:
            raise self._refusal(key, "greater than 0", value)
        return value

    def numbers(self, key: str, default: Sequence[float]) -> tuple[Any, ...]:
        """As many as `default` has."""
        if key not in self:
            return tuple(default)
        values = self.values[key]
        if not isinstance(values, list) or len(values) != len(default) or not all(map(_is_number, values)):
            raise self._refusal(key, f"a list of {len(default)} finite numbers within ±{_LARGEST:g}", values)
        return tuple(map(float, values))

    def choice(self, key: str, options: Mapping[Any, T], default: object = None) -> T:
        value = self._value(key, default)
        if type(value) not in (int, float, str) or value not in options:
            raise self._refusal(key, f"one of {', '.join(map(shown, options))}", value)
        return options[value]

    def _value(self, key: str, default: object) -> Any:
        if (value := self.values.get(key)) is None and default is None:
            raise self.fault("is missing", key)
        return default if value is None else value

    def _typed(self, key: str, default: T | None, kind: type[T], expected: str) -> T:
        if not isinstance(value := self._value(key, default), kind):
            raise self._refusal(key, expected, value)
        return value

    def _whole(self, key: str, value: Any, low: int) -> int:
        if not _is_number(value) or value < low or value != int(value):
            raise self._refusal(key, f"a whole number from {low}", value)
        return int(value)

    def _refusal(self, key: str, expected: str, value: object) -> AssetError:
        return self.fault(f"must be {expected}, not {shown(value)}", key)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= _LARGEST


def shown(value: object) -> str:
    """A JSON value, short enough for a message."""
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, list) and (len(value) > 16 or any(isinstance(item, list | dict) for item in value)):
        return f"a list of {len(value):,} values"
    text = json.dumps(value[:121] if isinstance(value, str) else value, ensure_ascii=False)
    return text if len(text) <= 120 else f"{text[:120]}..."
