"""The game's state, and the measures that its parts share."""

from dataclasses import dataclass, field

import numpy as np
from pyglm import glm

import kinema as km

CASTLE = glm.vec3(0, 0, -25)
"""The middle of its footing. The catapult stands at the origin."""
MUZZLE = glm.vec3(0, 3.4, 0)
STONE_RADIUS = 0.55
SWING_SECONDS = 0.16
GOLD, CRIMSON, CREAM = "#ffcf5c", "#d6333f", "#fff4dc"


@dataclass
class Campaign:
    first: int = 0
    castle: int = 0
    banked: int = 0
    """The points from castles that have fallen."""
    best: int = 0


@dataclass
class Battle:
    stones: int
    wind: float
    """How it speeds a stone up to the right, in m/s²."""
    blocks: km.Batch
    homes: np.ndarray
    """Where each block stood. It is NaN once the block has been counted."""
    phase: str = "aim"
    """Then "swing", "flight" and "ruin", and after that "aim" again, "won" or "lost"."""
    since: float = 0.0
    points: int = 0
    pointer: glm.vec2 = field(default_factory=glm.vec2)
    target: glm.vec3 = field(default_factory=lambda: CASTLE + glm.vec3(0, 3, 0))
    drawn: float | None = None
    """For how long the button has been held, if it is."""
    velocity: glm.vec3 = field(default_factory=glm.vec3)
    stone: int = 0

    def enter(self, phase: str, world: km.World) -> None:
        self.phase, self.since = phase, world.scenes.time

    def age(self, world: km.World) -> float:
        """Seconds in this phase."""
        return world.scenes.time - self.since


@dataclass
class Guard:
    post: glm.vec3
    marker: int


@dataclass
class Keg:
    pass
