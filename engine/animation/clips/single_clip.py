"""The fast path for a single clip: with nothing to blend, its keys go straight to the Transforms."""

import numpy as np

from ...core.arrays import Array, Int64s, Record
from ...maths.hierarchy import Nodes
from ...native.jit import inline, kernel
from .layout import FREE, POSITION, ROTATION, STEP, Animators, Library
from .playheads import clip_time
from .sampling import dot4, find_key, slerp_shares


@inline
def single_play(plays: Array, clip_slots: Array, header: Record) -> int:
    """The place of the only play, if it is plain and has its full weight in layer 0, or else -1."""
    count, last = 0, -1
    for k in range(len(plays)):
        if plays[k].clip_slot != FREE:
            count, last = count + 1, k
    alone = count == 1 and plays[last].weight >= 1 and plays[last].layer == 0
    return last if alone and clip_slots[header.clip_slot + plays[last].clip_slot].plain else -1


@inline
def _play_single_clip(library: Library, header: Record, play: Record, nodes: Nodes, entities: Array) -> None:
    clip_slot, numbers = library.clip_slots[header.clip_slot + play.clip_slot], library.numbers
    time = clip_time(play.cursor, play.duration, play.loop)
    times, key, between = -1, 0, 0.0
    # Unsigned indices spare Numba its test for a negative one.
    for number in range(clip_slot.tracks):
        track = library.tracks[np.uint64(clip_slot.track + number)]
        output = library.outputs[
            np.uint64(header.output + library.channels[np.uint64(clip_slot.channel + number)].output)
        ]
        output.base, row = 1.0, nodes.row_of[np.uint64(output.slot)]
        if row < 0 or entities[np.uint64(output.slot)] != output.entity:
            continue
        if track.times != times:
            times = track.times
            key, between = find_key(numbers, track, time)
        t, start = 0.0 if track.interpolation == STEP else between, track.values + key * track.width
        a, b = numbers[np.uint64(start) :], numbers[np.uint64(start + track.width if t > 0 else start) :]
        if output.column == ROTATION:
            keep, take = slerp_shares(dot4(a, 0, b, 0), t)
            for k in range(4):
                nodes.rotation[np.uint64(row), k] = a[k] * keep + b[k] * take
        else:
            column = nodes.position if output.column == POSITION else nodes.scale
            for k in range(3):
                column[np.uint64(row), k] = a[k] + (b[k] - a[k]) * t


@kernel
def play_single_clips(animators: Animators, library: Library, nodes: Nodes, entities: Int64s) -> bool:
    """Returns whether any animator is left for `mix_poses`. `entities` is by slot."""
    others = False
    for row in range(len(animators.slot)):
        if animators.slot[row] >= 0 and animators.active[row]:
            header, plays = library.headers[animators.slot[row]], animators.plays[row]
            place = single_play(plays, library.clip_slots, header)
            if place >= 0:
                _play_single_clip(library, header, plays[place], nodes, entities)
            else:
                for k in range(len(plays)):
                    others |= plays[k].clip_slot != FREE
    return others
