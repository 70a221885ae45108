"""What a mixer is told to play."""

from typing import NamedTuple

from .sound import Sound


class Voice(NamedTuple):
    sound: Sound
    pitch: float
    left: float
    right: float
