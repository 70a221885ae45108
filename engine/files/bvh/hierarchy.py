"""Reads the first half of a BVH file: the tree of joints, and which numbers of a frame move each."""

import re
from dataclasses import dataclass, field

from ...core.errors import AssetError
from ...maths.vec import Vec3
from ..reading import FilePath, fault
from ..text import legible, quoted

MAX_NODES = 10_000
MAX_NAME_LENGTH = 1_000
MAX_NUMBER = 1e9

CHANNELS = tuple(axis + kind for kind in ("position", "rotation", "scale") for axis in "xyz")

_WORD = re.compile(r"[{}:]|[^\s{}:]+")
_NAME = re.compile(r"[^\n{}]*")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")


@dataclass
class Bone:
    name: str
    parent: int
    is_end: bool
    """An End Site, which only says where the last bone of a limb ends."""
    offset: Vec3 | None = None
    channels: dict[str, int] = field(default_factory=dict)
    """Each one's place in a frame, in the file's order."""


class Words:
    """Reads a text word by word, whatever its lines and indentation."""

    def __init__(self, path: FilePath, text: str) -> None:
        self.path, self.text = path, text
        self.start = self.end = 0

    def fault(self, cause: str, at: int | None = None) -> AssetError:
        return fault(self.path, self.text.count("\n", 0, self.start if at is None else at) + 1, cause)

    def next(self, expected: str) -> str:
        if not (match := _WORD.search(self.text, self.end)):
            raise self.fault(f"the file ends where {expected} should follow")
        self.start, self.end = match.span()
        return match[0]

    def choose(self, *options: str) -> str:
        """One of some keywords, in any letter case."""
        expected = " or ".join(options)
        word = self.next(expected)
        if found := next((option for option in options if option.lower() == word.lower()), None):
            return found
        raise self.fault(f"expected {expected}, not {quoted(word)}")

    def skip(self, optional: str) -> None:
        if (match := _WORD.search(self.text, self.end)) and match[0] == optional:
            self.end = match.end()

    def number(self, what: str) -> float:
        word = self.next(what)
        return self.as_number(word, what, self.start)

    def as_number(self, word: str, what: str, at: int) -> float:
        if not _NUMBER.fullmatch(word):
            raise self.fault(f"{what} must be a number, not {quoted(word)}", at)
        if abs(value := float(word.replace(",", "."))) > MAX_NUMBER:
            raise self.fault(f"{what} is {quoted(word)}, past the limit of ±{MAX_NUMBER:g}", at)
        return value

    def count(self, what: str, limit: int) -> int:
        word = self.next(what)
        if not (word.isascii() and word.isdigit()):
            raise self.fault(f"{what} must be a whole number, not {quoted(word)}")
        if len(word) > 18 or int(word) > limit:
            raise self.fault(f"{what} is {quoted(word)}, past the limit of {limit:,}")
        return int(word)

    def name(self) -> str:
        """The rest of the line, since names such as "Bip01 L Thigh" have spaces."""
        match = _NAME.match(self.text, self.end)
        assert match
        self.end, name = match.end(), match[0].strip()
        if len(name) > MAX_NAME_LENGTH:
            raise self.fault(f"the name is longer than the limit of {MAX_NAME_LENGTH:,} characters")
        return legible(name)


def read_hierarchy(words: Words) -> list[Bone]:
    """Read up to and including the word MOTION. Parents come first. A loop, since trees may be very deep."""
    words.choose("HIERARCHY")
    bones, inside, width = list[Bone](), -1, 0
    while (keyword := words.choose(*_allowed(bones, inside))) != "MOTION":
        if keyword == "OFFSET":
            x, y, z = (words.number(f"the OFFSET's {axis}") for axis in "xyz")
            bones[inside].offset = x, y, z
        elif keyword == "CHANNELS":
            bones[inside].channels = _read_channels(words, width)
            width += len(bones[inside].channels)
        elif keyword == "}":
            inside = bones[inside].parent
        else:
            if len(bones) == MAX_NODES:
                raise words.fault(f"there are more joints and End Sites than the limit of {MAX_NODES:,}")
            name, is_end = words.name(), keyword == "End"
            bones.append(Bone(f"{bones[inside].name}.end" if is_end else name, inside, is_end))
            words.choose("{")
            inside = len(bones) - 1
    return bones


def _allowed(bones: list[Bone], inside: int) -> tuple[str, ...]:
    if inside < 0:
        return ("ROOT", "MOTION") if bones else ("ROOT",)
    bone = bones[inside]
    channels = () if bone.channels or bone.is_end else ("CHANNELS",)
    if bone.offset is None:
        return ("OFFSET", *channels)
    return ("}",) if bone.is_end else (*channels, "JOINT", "End", "}")


def _read_channels(words: Words, first: int) -> dict[str, int]:
    channels: dict[str, int] = {}
    for place in range(first, first + words.count("the count of CHANNELS", len(CHANNELS))):
        word = words.next("a channel")
        if word.lower() not in CHANNELS:
            raise words.fault(f"expected a channel such as Xposition or Zrotation, not {quoted(word)}")
        if word.lower() in channels:
            raise words.fault(f"the channel {word} is listed twice")
        channels[word.lower()] = place
    return channels
