"""Plays clips on an entity and its descendants."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from ...engine.animation.clips import plays as edits
from ...engine.animation.clips.layout import FREE, LAYERS, LOOPS, MAX_PLAYS, PLAY
from ...engine.animation.clips.playheads import clip_time
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.errors import unknown
from ...engine.ecs.component import Component, store, world_of
from ...engine.ecs.fields import Fixed, Flag, Number
from .clip import Clip, several
from .clip_binding import ClipSet, ClipSlot, Mask, bind

ClipLike: TypeAlias = str | int | Clip
MaskLike: TypeAlias = str | Iterable[str] | Mapping[str, float] | None

MAX_SPEED = 1e6
# Clip slots that are no longer played stay bound, up to this number, since most come round again.
_KEPT_CLIP_SLOTS = 3 * MAX_PLAYS


class Animator(Component):
    """A clip is given by its name, its index in `clips`, or as any Clip.

    Each of four layers mixes its clips by weight, and lies over those below it. What the weights
    leave over goes to the rest pose: each field as it was when a clip first drove it.
    """

    speed: Number = Number(1, -MAX_SPEED, MAX_SPEED)
    """Multiplies the speed of every clip. Fades keep their pace."""
    active: Flag = Flag(True)
    """While it is False, time stands still and nothing is written, so that something else can take over."""
    root_motion: Flag = Flag(False)
    """Whether the clips' travel over the ground moves this entity, in place of the root joint."""

    plays: Fixed = Fixed(edits.NO_PLAYS, PLAY)
    clip_set: Fixed = Fixed(ClipSet((), {}, None), object)
    binding: Fixed = Fixed(None, object)
    binding_key: Fixed = Fixed(0, np.int64)
    bound_to: Fixed = Fixed(0, np.int64)

    def __init__(
        self,
        clips: Iterable[Clip] | Clip = (),
        *,
        play: ClipLike | None = None,
        speed: float = 1,
        active: bool = True,
        root_motion: bool = False,
        root_joint: str | None = None,
        targets: Mapping[str, int] | None = None,
    ) -> None:
        """`targets` gives entities for the names in tracks, where they are not descendants with that Name."""
        super().__init__(speed=speed, active=active, root_motion=root_motion)
        targets = {} if targets is None else targets
        if not isinstance(targets, Mapping) or not all(isinstance(name, str) for name in targets):
            raise checks.refuse("Animator.targets", "a dict from names to entities", targets)
        if root_joint is not None and not isinstance(root_joint, str):
            raise checks.refuse("Animator.root_joint", "a name or None", root_joint)
        entities = {name: checks.integer("Animator.targets", entity, 1) for name, entity in targets.items()}
        store(self, clip_set=ClipSet(several("Animator.clips", clips, Clip), entities, root_joint))
        if play is not None:
            self.play(play)

    @property
    def clips(self) -> tuple[Clip, ...]:
        return tuple(self.clip_set.clips)

    @clips.setter
    def clips(self, clips: Iterable[Clip]) -> None:
        store(self, clip_set=replace(self.clip_set, clips=several("Animator.clips", clips, Clip)))

    @property
    def clip(self) -> Clip | None:
        """The clip that has, or is fading to, the most weight in the lowest layer in use."""
        play = edits.leading(self._plays())
        return None if play is None else self.clip_set.clip_slots[play["clip_slot"]].clip

    @property
    def time(self) -> float:
        """Seconds into `clip`."""
        play = edits.leading(self._plays())
        return 0.0 if play is None else float(clip_time(play["cursor"], play["duration"], play["loop"]))

    @property
    def finished(self) -> bool:
        """Whether `clip` has played once and holds its last pose, or there is none."""
        play = edits.leading(self._plays())
        return play is None or bool(play["finished"])

    def weight(self, clip: ClipLike) -> float:
        """How much a clip counts now, in all layers together."""
        chosen, plays = self._clip(clip), self._plays()
        numbers = [number for number, clip_slot in enumerate(self.clip_set.clip_slots) if clip_slot.clip == chosen]
        return float(plays["weight"][np.isin(plays["clip_slot"], numbers)].sum())

    def play(
        self,
        clip: ClipLike,
        fade: float = 0,
        *,
        loop: str | bool = "repeat",
        speed: float = 1,
        time: float | None = None,
        weight: float = 1,
        layer: int = 0,
        mask: MaskLike = None,
    ) -> None:
        """Play a clip in place of the others in its layer, cross-fading over `fade` seconds.

        `loop` is "repeat", "once" or "ping_pong". A clip that is running already runs on, unless
        `time` is given. `mask` names joints, each with all below it, or maps them to weights.
        """
        time = None if time is None else checks.number("time", time)
        self._start_clips({self._clip(clip): weight}, (), fade, loop, speed, layer, mask, time)

    def blend(
        self,
        weights: Mapping[Any, float],
        fade: float = 0,
        *,
        sync: bool | Collection[ClipLike] = True,
        loop: str | bool = "repeat",
        speed: float = 1,
        layer: int = 0,
        mask: MaskLike = None,
    ) -> None:
        """Play several clips at once, in place of the others in their layer. Call it again to change the weights.

        The clips in `sync`, by default all, keep in step: each is stretched to their mean duration.
        """
        if not isinstance(weights, Mapping) or len(weights) > MAX_PLAYS:
            raise checks.refuse("weights", f"a dict from at most {MAX_PLAYS} clips to their weights", weights)
        if isinstance(sync, str) or not isinstance(sync, bool | Collection):
            raise checks.refuse("sync", "True, False or a list of clips", sync)
        clips = {self._clip(clip): weight for clip, weight in weights.items()}
        synced = (clips if sync else ()) if isinstance(sync, bool) else [self._clip(clip) for clip in sync]
        self._start_clips(clips, synced, fade, loop, speed, layer, mask, None)

    def stop(self, fade: float = 0, *, layer: int | None = None) -> None:
        """Fade one layer, or all, out to the layers below and the rest pose."""
        fade, plays = checks.number("fade", fade, 0), self._plays()
        for each in range(LAYERS) if layer is None else [_layer(layer)]:
            edits.fade_out(plays, each, fade)
        store(self, plays=plays)

    def seek(self, time: float, *, layer: int | None = None) -> None:
        """Jump to a time in `clip`, or in a layer's, without events or root motion. It shows even while paused."""
        plays = self._plays()
        edits.seek(plays, checks.number("time", time), None if layer is None else _layer(layer))
        store(self, plays=plays)

    def _start_clips(
        self,
        weights: Mapping[Clip, float],
        synced: Collection[Clip],
        fade: float,
        loop: str | bool,
        speed: float,
        layer: int,
        mask: MaskLike,
        time: float | None,
    ) -> None:
        loop = ("repeat" if loop else "once") if isinstance(loop, bool) else checks.choice("loop", loop, LOOPS)
        speed, fade = checks.number("speed", speed, -MAX_SPEED, MAX_SPEED), checks.number("fade", fade, 0)
        plays, clip_slots, joints, requests = (
            self._plays(),
            list(self.clip_set.clip_slots),
            _mask(mask),
            list[edits.PlayRequest](),
        )
        for clip, weight in weights.items():
            if checks.number("weight", weight, 0):
                clip_slot = _place(
                    clip_slots,
                    ClipSlot(clip, joints),
                    [*plays["clip_slot"].tolist(), *(each.clip_slot for each in requests)],
                )
                requests.append(edits.PlayRequest(clip_slot, clip.duration, float(weight), clip in synced))
        edits.start(plays, requests, _layer(layer), LOOPS.index(loop), speed, fade, time)
        if tuple(clip_slots) != self.clip_set.clip_slots:
            self.take_up(replace(self.clip_set, clip_slots=tuple(clip_slots)))
        store(self, plays=plays)

    def take_up(self, clip_set: ClipSet) -> None:
        """Find what the clip slots drive. Before the Animator is spawned, that waits for its first frame."""
        if (world := world_of(self)) is None:
            store(self, bound_to=0)
        else:
            binding = bind(world, self.entity, clip_set, self.binding)
            store(self, binding=binding, binding_key=binding.key, bound_to=self.entity)
        store(self, clip_set=clip_set)

    def _plays(self) -> Array:
        return np.array(self.plays, PLAY)

    def _clip(self, clip: ClipLike) -> Clip:
        clips = self.clips
        if isinstance(clip, Clip):
            return clip
        if isinstance(clip, str):
            if found := next((each for each in clips if each.name == clip), None):
                return found
            raise ValueError(unknown("clip", clip, (each.name for each in clips if each.name)))
        if checks.integer("clip", clip) >= len(clips):
            raise ValueError(f"clip is {clip}, but the Animator has {len(clips) or 'none'}")
        return clips[clip]


def _layer(layer: int) -> int:
    return checks.integer("layer", layer, 0, LAYERS - 1)


def _mask(mask: MaskLike) -> Mask:
    if mask is None:
        return None
    names = list(mask) if isinstance(mask, Iterable) and not isinstance(mask, str) else [mask]
    if not all(isinstance(name, str) for name in names):
        raise checks.refuse("mask", "a joint's name, a list of names, or a dict from names to weights", mask)
    shares = mask if isinstance(mask, Mapping) else dict.fromkeys(names, 1.0)
    return tuple((name, checks.number("a weight in mask", share, 0, 1)) for name, share in shares.items())


def _place(clip_slots: list[ClipSlot], clip_slot: ClipSlot, busy: list[int]) -> int:
    if clip_slot not in clip_slots and len(clip_slots) < _KEPT_CLIP_SLOTS:
        clip_slots.append(clip_slot)
    elif clip_slot not in clip_slots:
        clip_slots[min({*range(len(clip_slots))} - {*busy, FREE})] = clip_slot
    return clip_slots.index(clip_slot)
