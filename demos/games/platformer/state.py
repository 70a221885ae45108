"""The game's palette, components and resources."""

from dataclasses import dataclass

from pyglm import glm

import kinema as km

CREAM, GOLD, CORAL, TEAL, PLUM = "#fff6e6", "#ffcf4d", "#f2624f", "#2fc4c0", "#5b4a86"
LIVES, START = 5, (0, 0, 1.5)
SCENERY, PROPS = 1, 2
"""Collider layers. The camera keeps out of the first alone, so that no crate makes it lurch."""

Point = tuple[float, float, float]


@dataclass
class Record:
    best: int = 0


@dataclass
class Run:
    checkpoint: glm.vec3
    lives: int = LIVES
    gems: int = 0
    score: int = 0
    outcome: str | None = None
    """It becomes "won" or "lost"."""
    ended_at: float = 0.0


@dataclass
class Hero:
    body: int
    model: int
    shadow: int
    camera: int
    rising: bool = False
    """In a jump that letting go of the key would cut short."""
    squash: float = 0.0


@dataclass
class Course:
    gems: km.Batch
    all_gems: int
    rocket: int
    exhaust: int
    sparks: int
    dust: int


class Gem(km.Component):
    worth = km.fields.Integer(100)


@dataclass
class Shuttle:
    """A platform that goes to and fro, and waits at each end."""

    start: glm.vec3
    end: glm.vec3
    period: float


@dataclass
class Crate:
    home: Point


@dataclass
class Checkpoint:
    place: glm.vec3
    flag: int


@dataclass
class Bouncer:
    speed: float
