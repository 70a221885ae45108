"""Finds the entities and fields that an Animator's clips drive."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...engine.animation.clips.layout import CHANNEL, COLUMNS, OTHER_FIELD, OUTPUT, RUNS, UNTOUCHED
from ...engine.core.arrays import Array
from ...engine.core.asset import Asset
from ...engine.core.errors import unknown
from ...engine.ecs.world import World
from ..name import Name
from ..transform import Transform
from .animated_fields import declared_field, read_numbers
from .clip import Clip
from .track import Track

Mask = tuple[tuple[str, float], ...] | None


class ClipSlot(NamedTuple):
    """A clip with the mask that it is played through."""

    clip: Clip
    mask: Mask


@dataclass(frozen=True, eq=False)
class ClipSet(Asset):
    """The clips of an Animator, and what they target. Each of its plays refers to one of the `clip_slots`."""

    clips: tuple[Clip, ...]
    targets: Mapping[str, int]
    root_joint: str | None
    clip_slots: tuple[ClipSlot, ...] = ()

    def without_slots(self) -> ClipSet:
        return ClipSet(self.clips, self.targets, self.root_joint)

    @cached_property
    def digest(self) -> bytes:  # type: ignore[override]
        clip_slots = [(clip_slot.clip.digest, clip_slot.mask) for clip_slot in self.clip_slots]
        content = [clip.digest for clip in self.clips], self.targets, self.root_joint, clip_slots
        return hashlib.sha256(ascii(content).encode()).digest()


class BoundClip(NamedTuple):
    clip_slot: ClipSlot
    channels: Array
    root: int


@dataclass(frozen=True, eq=False)
class Binding(Asset):
    """An Animator's outputs only ever grow in number, so each keeps the rest value that it was first seen with."""

    owner: int
    fields: tuple[tuple[int, type, str], ...]
    outputs: Array
    work: Array
    bound_clips: tuple[BoundClip, ...]

    @cached_property
    def digest(self) -> bytes:  # type: ignore[override]
        others = [(kind.__name__, name) for _, kind, name in self.fields if kind is not Transform]
        parts = [ascii((self.owner, others)).encode(), self.outputs.tobytes(), self.work.tobytes()]
        parts += [
            clip_slot.clip.digest + channels.tobytes() + b"%d" % root for clip_slot, channels, root in self.bound_clips
        ]
        return hashlib.sha256(b"".join(parts)).digest()

    @property
    def key(self) -> int:
        """Never 0, which stands for no binding."""
        return int.from_bytes(self.digest[:7]) + 1


def bind(world: World, owner: int, clip_set: ClipSet, former: Binding | None) -> Binding:
    """Bind the clip slots that `former` lacks. A name or a component that is missing raises ValueError."""
    if former is None or former.owner != owner:
        former = Binding(owner, (), np.zeros(0, OUTPUT), np.zeros(0), ())
    known, binder = {bound.clip_slot: bound for bound in former.bound_clips}, _Binder(world, clip_set, former)
    bound_clips = tuple(known.get(clip_slot) or binder.bind_clip(clip_slot) for clip_slot in clip_set.clip_slots)
    outputs = np.concatenate([former.outputs, np.array(binder.outputs, OUTPUT)])
    return Binding(owner, tuple(binder.fields), outputs, np.concatenate([former.work, binder.work]), bound_clips)


class _Binder:
    def __init__(self, world: World, clip_set: ClipSet, former: Binding) -> None:
        self._world, self._clip_set, self._former = world, clip_set, former
        self.fields = {field: number for number, field in enumerate(former.fields)}
        self._widths: list[int] = former.outputs["width"].tolist()
        self.outputs: list[tuple[float, ...]] = []
        self.work: list[float] = []

    def bind_clip(self, clip_slot: ClipSlot) -> BoundClip:
        shares = self._shares(clip_slot.mask)
        entities = [self._entity(track.target) for track in clip_slot.clip.tracks]
        channels = np.zeros(len(entities), CHANNEL)
        for number, (track, entity) in enumerate(zip(clip_slot.clip.tracks, entities, strict=True)):
            # A model plays on without a part that has been despawned.
            if entity in self._world.slots.of and (share := 1.0 if shares is None else shares.get(entity, 0.0)):
                channels[number] = self._output(entity, track), share
        return BoundClip(clip_slot, channels, self._root_track(clip_slot.clip, entities, channels["share"].tolist()))

    @cached_property
    def _named(self) -> dict[str, int]:
        world = self._world
        youngest_first = sorted(world.slots.family(self._former.owner), reverse=True)
        return {world.get(entity, Name).text: entity for entity in youngest_first if world.has(entity, Name)}

    def _entity(self, name: str | None) -> int:
        if name is None:
            return self._former.owner
        if entity := self._clip_set.targets.get(name) or self._named.get(name):
            return entity
        names = dict.fromkeys([*self._clip_set.targets, *self._named])
        raise ValueError(f"the Animator of entity {self._former.owner} has {unknown('target', name, names)}")

    def _shares(self, mask: Mask) -> dict[int, float] | None:
        """A joint's weight holds for all below it, down to the next joint that the mask names."""
        if mask is None:
            return None
        named, slots = {self._entity(name): share for name, share in mask}, self._world.slots
        shares, waiting = dict(named), list(named)
        for entity in waiting:
            children = [child for child in slots.children.get(entity, ()) if child not in named]
            shares |= dict.fromkeys(children, shares[entity])
            waiting += children
        return shares

    def _output(self, entity: int, track: Track) -> int:
        kind, width = track.component, track.values.shape[1]
        if (field := (entity, kind, track.field)) not in self.fields:
            if not self._world.has(entity, kind):
                raise ValueError(f"entity {entity} has no {kind.__name__}, so it cannot play {track!r}")
            rest = read_numbers(self._world.get(entity, kind), track.field)
            column = COLUMNS.index(track.field) if kind is Transform and track.field in COLUMNS else OTHER_FIELD
            slot, at = self._world.slots.of[entity], len(self._former.work) + len(self.work)
            self.fields[field] = len(self.fields)
            self.outputs.append((entity, slot, column, len(rest), track.turns, at, 0, UNTOUCHED))
            self.work += rest * RUNS
            self._widths.append(len(rest))
        if (held := self._widths[self.fields[field]]) != width and not declared_field(kind, track.field):
            raise ValueError(f"{kind.__name__}.{track.field} has {held} numbers, but its keys have {width}")
        return self.fields[field]

    def _root_track(self, clip: Clip, entities: list[int], shares: list[float]) -> int:
        """The position track of the root joint, or else of the highest joint whose position changes."""
        chosen = self._clip_set.root_joint
        root = None if chosen is None else self._entity(chosen)
        candidates = [
            (self._depth(entity), number)
            for number, (track, entity, share) in enumerate(zip(clip.tracks, entities, shares, strict=True))
            if share and (track.component, track.field) == (Transform, "position") and entity != self._former.owner
            if (entity == root if root else np.ptp(track.values, axis=0).max() > 1e-5)
        ]
        return min(candidates)[1] if candidates and clip.velocity is None else -1

    def _depth(self, entity: int) -> int:
        return self._depths.get(entity, len(self._depths))

    @cached_property
    def _depths(self) -> dict[int, int]:
        return {entity: rank for rank, entity in enumerate(self._world.slots.family(self._former.owner))}
