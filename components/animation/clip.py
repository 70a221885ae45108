"""An animation, and the events that playing one emits."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...engine.animation.clips.layout import JUST_FINISHED, ONCE, PING_PONG
from ...engine.animation.clips.playheads import passes, passes_once
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import VectorLike
from ...engine.ecs.events import EventPack
from .track import Frozen, Track

MAX_LAPS = 16
"""An event is reported at most this often in one frame for each direction, however fast its clip plays."""


class Clip(Frozen):
    """Tracks that play together, from time 0 to `duration`, which by default is the time of the last key.

    `events` are pairs of a time and a name. `velocity` is for a clip that walks on the spot: how it
    has to travel, per second and in its Animator's space, for its feet to stay put.
    """

    name: str | None
    tracks: tuple[Track, ...]
    duration: float
    events: tuple[tuple[float, str], ...]
    velocity: tuple[float, float, float] | None

    def __init__(
        self,
        name: str | None,
        tracks: Iterable[Track] | Track = (),
        duration: float | None = None,
        *,
        events: Iterable[tuple[float, str]] = (),
        velocity: VectorLike | None = None,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise checks.refuse("Clip.name", "a string or None", name)
        tracks, marks = several("Clip.tracks", tracks, Track), _events(events)
        driven = set()
        for track in tracks:
            if (field := (track.target, track.component, track.field)) in driven:
                raise ValueError(f"Clip.tracks has two tracks for one field: {track!r}")
            driven.add(field)
        if duration is None:
            duration = max([0.0, *(float(track.times[-1]) for track in tracks), *(time for time, _ in marks)])
        duration = checks.number("Clip.duration", duration, 0)
        if marks and marks[-1][0] > duration:
            raise ValueError(f"Clip.events has {marks[-1][1]!r} at {marks[-1][0]:g} s, after the end at {duration:g} s")
        velocity = None if velocity is None else checks.vector("Clip.velocity", velocity)
        content = ascii((name, duration, marks, velocity)).encode() + b"".join(track.digest for track in tracks)
        vars(self).update(name=name, tracks=tracks, duration=duration, events=marks, velocity=velocity)
        vars(self).update(digest=hashlib.sha256(content).digest())

    def replace(self, **changes: Any) -> Clip:
        """A copy with some of the constructor's arguments changed: `walk.replace(events=[(0.3, "step")])`."""
        return Clip(**{name: value for name, value in vars(self).items() if name != "digest"} | changes)

    def __repr__(self) -> str:
        return f"<Clip {self.name!r} of {self.duration:g} s>"


def several(label: str, given: Any, kind: type) -> tuple[Any, ...]:
    items = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(item, kind) for item in items):
        raise checks.refuse(label, f"a list of km.{kind.__name__}", given)
    return items


def _events(events: Any) -> tuple[tuple[float, str], ...]:
    pairs = list(events) if isinstance(events, Iterable) else [events]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[1], str) for pair in pairs):
        raise checks.refuse("Clip.events", "a list of (time, name)", events)
    marks = [(checks.number("a time in Clip.events", time, 0), name) for time, name in pairs]
    return tuple(sorted(marks, key=lambda mark: mark[0]))


@dataclass(frozen=True)
class ClipEvent:
    """The Animator of `entity` has passed one of a clip's events. `weight` is the clip's at that moment."""

    entity: int
    clip: Clip
    name: str
    time: float
    weight: float


@dataclass(frozen=True)
class ClipFinished:
    """A clip that plays once has reached its end."""

    entity: int
    clip: Clip


@dataclass
class ClipReports(EventPack):
    """The plays that have news, each with its animator's entity and clip set."""

    entities: Array
    clip_sets: Array
    plays: Array

    def unpack(self, kind: type) -> list[Any]:
        if not issubclass(ClipEvent, kind) and not issubclass(ClipFinished, kind):
            return []
        events: list[Any] = []
        for entity, clip_set, play in zip(self.entities.tolist(), self.clip_sets, self.plays, strict=True):
            clip, weight = clip_set.clip_slots[play["clip_slot"]].clip, float(play["weight"])
            passed = [(away, time, name) for time, name in clip.events for away in _distances(play, time)]
            # The end of one lap and the start of the next are one moment, and the end comes first.
            passed.sort(key=lambda event: (event[0], event[1] * (play["previous"] - play["cursor"])))
            events += [ClipEvent(entity, clip, name, time, weight) for _, time, name in passed]
            if play["news"] & JUST_FINISHED and play["loop"] == ONCE:
                events.append(ClipFinished(entity, clip))
        return [event for event in events if isinstance(event, kind)]


def _distances(play: Any, time: float) -> list[float]:
    """How far into the latest frame the play was, each time that it passed `time`."""
    start, end, duration = play["previous"], play["cursor"], play["duration"]
    if play["loop"] == ONCE or not duration:
        return [abs(time - start)] * bool(passes_once(start, end, time, play["news"] & JUST_FINISHED))
    period = 2 * duration if play["loop"] == PING_PONG else duration
    distances = []
    for moment in (time, -time) if play["loop"] == PING_PONG and 0 < time < duration else (time,):
        first, stop = passes(start, end, moment, period)
        distances += [abs(moment + (first + lap) * period - start) for lap in range(int(min(stop - first, MAX_LAPS)))]
    return distances
