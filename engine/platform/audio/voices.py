"""What a mixer is told to play, and how loud it is in each ear."""

import math
from typing import NamedTuple

from pyglm import glm

from .sound import Sound


class Voice(NamedTuple):
    sound: Sound
    pitch: float
    left: float
    right: float


def distance_gain(distance: float, radius: float) -> float:
    """Full within the radius. Beyond it the pressure falls as 1 / distance, as it does in open air."""
    return radius / max(distance, radius)


def pan_of(offset: glm.vec3, right: glm.vec3) -> float:
    """From -1 at the listener's left to 1 at the right. Within a metre it eases to the middle, and so never flips."""
    return float(glm.dot(offset, right)) / max(glm.length(offset), 1.0)


def pan_gains(pan: float) -> tuple[float, float]:
    """The constant-power law: the squares of the left and the right gain add up to 1."""
    angle = (min(max(pan, -1), 1) + 1) * math.pi / 4
    return math.cos(angle), math.sin(angle)


def ear_gains(offset: glm.vec3, right: glm.vec3, radius: float) -> tuple[float, float]:
    """For a sound at `offset` from a listener whose right-hand side lies along `right`."""
    gain, (left_share, right_share) = distance_gain(glm.length(offset), radius), pan_gains(pan_of(offset, right))
    return gain * left_share, gain * right_share
