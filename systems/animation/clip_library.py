"""Packs the clips and bindings of a world's Animators into the flat arrays that the kernels read."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...components.animation.clip import Clip
from ...components.animation.clip_binding import Binding
from ...engine.animation.clips.easing import EASES
from ...engine.animation.clips.layout import (
    CHANNEL,
    CLIP_SLOT,
    CUBIC,
    HEADER,
    INTERPOLATIONS,
    OTHER_FIELD,
    OUTPUT,
    TRACK,
    Library,
)
from ...engine.core.arrays import Array, grown

_SPARE_BYTES = 2**18


class _Heap:
    """An array that is only ever added to."""

    def __init__(self, dtype: Any) -> None:
        self.array: Array = np.zeros(4, dtype)
        self.used = 0

    def add(self, items: Any) -> int:
        start, self.used = self.used, self.used + len(items)
        self.array = grown(self.array, self.used)
        self.array[start : self.used] = np.asarray(items, self.array.dtype)
        return start


class ClipLibrary:
    """All of it follows from the Animators' bindings, which are known by their keys, so a restore needs no notice."""

    def __init__(self) -> None:
        self._empty()

    def _empty(self) -> None:
        self.headers: Array = np.zeros(4, HEADER)
        self._heaps = [_Heap(kind) for kind in (CLIP_SLOT, CHANNEL, TRACK, float, OUTPUT, float)]
        self._clip_slots, self._channels, self._tracks, self._numbers, self._outputs, self._work = self._heaps
        self._clips: dict[bytes, tuple[int, int]] = {}
        self.other_fields: defaultdict[tuple[type, str], _Heap] = defaultdict(lambda: _Heap(np.int64))
        """The outputs for each field that is not a Transform's."""
        self.arrays = Library(self.headers, *(heap.array for heap in self._heaps))
        self._limit: int | None = None

    def update(self, slots: Array, keys: Array, bindings: Array) -> None:
        """Take in the bindings that are new. A slot of -1 is a gap in the table."""
        if len(self.headers) <= (highest := int(slots.max())):
            self.headers = grown(self.headers, highest + 1)
            self.arrays = self.arrays._replace(headers=self.headers)
        rows = np.flatnonzero((self.headers["key"][slots] != keys) & (slots >= 0))
        if not len(rows):
            return
        if self._limit is not None and self._size() > self._limit:
            # Whatever has been replaced or despawned is left behind. Waiting for the size to double spreads the cost.
            self._empty()
            self.update(slots, keys, bindings)
            return
        for slot, key, binding in zip(slots[rows].tolist(), keys[rows].tolist(), bindings[rows], strict=True):
            self.headers[slot] = self._add_binding(binding) if key else (0, 0, 0, 0)
        self.arrays = Library(self.headers, *(heap.array for heap in self._heaps))
        self._limit = self._limit or 2 * self._size() + _SPARE_BYTES

    def _size(self) -> int:
        return sum(heap.used * heap.array.itemsize for heap in self._heaps)

    def _add_binding(self, binding: Binding) -> tuple[int, int, int, int]:
        outputs = binding.outputs.copy()
        outputs["at"] += self._work.add(binding.work)
        first = self._outputs.add(outputs)
        for number in np.flatnonzero(outputs["column"] == OTHER_FIELD).tolist():
            self.other_fields[binding.fields[number][1:]].add([first + number])
        clip_slots = []
        for (clip, _), channels, root in binding.bound_clips:
            track, event = self._clips.get(clip.digest) or self._add_clip(clip)
            velocity = clip.velocity or (0, 0, 0)
            tracks = self._tracks.array[track : track + len(channels)]
            plain = (channels["share"] == 1).all() and (outputs["column"][channels["output"]] != OTHER_FIELD).all()
            plain &= not tracks["ease"].any() and (tracks["interpolation"] != CUBIC).all()
            clip_slots.append(
                (track, len(channels), self._channels.add(channels), event, len(clip.events), root, plain, velocity)
            )
        return binding.key, self._clip_slots.add(clip_slots), first, len(outputs)

    def _add_clip(self, clip: Clip) -> tuple[int, int]:
        add, shared_times, records = self._numbers.add, dict[bytes, int](), []
        for track in clip.tracks:
            if (times := track.times.tobytes()) not in shared_times:
                shared_times[times] = add(track.times)
            values, tangents = add(track.values.ravel()), 0 if track.tangents is None else add(track.tangents.ravel())
            manner = INTERPOLATIONS.index(track.interpolation), EASES.index(track.ease)
            records.append((shared_times[times], values, tangents, *track.values.shape, *manner))
        self._clips[clip.digest] = self._tracks.add(records), add([time for time, _ in clip.events])
        return self._clips[clip.digest]
