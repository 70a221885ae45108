import enum
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pytest
from pyglm import glm

import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene


class Mood(enum.Enum):
    calm = 1
    angry = 2


@dataclass
class Monster:
    speed: float = 1
    lives: int = 3
    awake: bool = False
    name: str = "Bob"
    mood: Mood = Mood.calm
    home: glm.vec3 = field(default_factory=glm.vec3)
    cell: tuple = (0, 0)
    weights: np.ndarray = field(default_factory=lambda: np.zeros(2))
    loot: dict = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Armour:
    thickness: float = 1.0

    def __post_init__(self):
        if self.thickness < 0:
            raise ValueError("thickness must not be negative")


class Score(NamedTuple):
    points: int


STANDARD = Armour()


@pytest.fixture
def playback():
    def setup(world):
        world.spawn(km.Transform(), km.Camera(), km.Material(), Monster(), STANDARD, Score(0))

    return Playback(Scene(setup), Options())


@pytest.mark.parametrize(
    ("kind", "name", "value", "expected"),
    [
        (km.Transform, "position", [1, 2, 3], glm.vec3(1, 2, 3)),
        (km.Transform, "rotation", [0, 1, 0, 0], glm.quat(0, 0, 1, 0)),
        (km.Material, "shading", "toon", "toon"),
        (km.Material, "color", "red", glm.vec3(1, 0, 0)),
        (Monster, "speed", 2.5, 2.5),
        (Monster, "lives", 7.0, 7),
        (Monster, "awake", True, True),
        (Monster, "name", "100% ## Ünï", "100% ## Ünï"),
        (Monster, "mood", "angry", Mood.angry),
        (Monster, "home", [1, 2, 3], glm.vec3(1, 2, 3)),
        (Monster, "cell", [4, 5], (4, 5)),
        (Monster, "weights", [4, 5], np.array([4.0, 5.0])),
        (Armour, "thickness", 2, 2.0),
        (Score, "points", 9, 9),
    ],
)
def test_an_edit_keeps_the_type_and_is_part_of_the_past(playback, kind, name, value, expected):
    playback.advance(1 / 60)
    before = playback.world.state_hash()
    playback.edit(1, kind.__name__, name, value)
    for _ in range(2):
        playback.advance(1 / 60)
    after = playback.world.state_hash()
    playback.rewind_to(1)
    assert playback.world.state_hash() == before
    playback.rewind_to(3)
    assert playback.world.state_hash() == after
    found = getattr(playback.world.get(1, kind), name)
    assert isinstance(found, type(expected))
    assert np.all(found == expected)
    assert STANDARD.thickness == 1


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ((9, "Monster", "speed", 1), "entity 9 does not exist"),
        ((1, "Monstr", "speed", 1), "no component named 'Monstr'"),
        ((1, "Monster", "__class__", 1), "no field named"),
        ((1, "Monster", "speed", float("nan")), "Monster.speed must be a finite number"),
        ((1, "Monster", "speed", "fast"), "Monster.speed"),
        ((1, "Monster", "lives", 1.5), "whole number"),
        ((1, "Monster", "home", [1, 2]), "3 finite numbers"),
        ((1, "Monster", "loot", 1), "holds a dict"),
        ((1, "Armour", "thickness", -1), "must not be negative"),
        ((1, "Camera", "near", 5000), "greater than near"),
        ((1, "Material", "opacity", 2), "at most 1"),
        ((1, "Transform", "position", None), "Transform.position"),
    ],
)
def test_a_refused_edit_changes_nothing(playback, edit, cause):
    for _ in range(3):
        playback.advance(1 / 60)
    playback.rewind_to(1)
    before = playback.world.state_hash()
    with pytest.raises(ValueError, match=cause):
        playback.edit(*edit)
    assert (playback.world.state_hash(), playback.history.last) == (before, 3)
