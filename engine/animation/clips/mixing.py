"""Pose blending: mixes the clips that each animator plays, layer by layer, into one pose."""

from ...core.arrays import Array, Int64s, Record
from ...maths.hierarchy import Nodes
from ...native.jit import inline, kernel
from .layout import FREE, LAYER, LAYERS, OTHER_FIELD, POSE, POSITION, ROTATION, SAMPLE, UNTOUCHED, Animators, Library
from .playheads import clip_time
from .sampling import copy, find_key, mix, sample
from .single_clip import single_play


@inline
def _add_to_layer(library: Library, header: Record, play: Record) -> None:
    """Keep a running weighted mean for each field that the clip drives."""
    clip_slot, work = library.clip_slots[header.clip_slot + play.clip_slot], library.work
    time = clip_time(play.cursor, play.duration, play.loop)
    times, key, t = -1, 0, 0.0
    for number in range(clip_slot.tracks):
        channel, track = library.channels[clip_slot.channel + number], library.tracks[clip_slot.track + number]
        if channel.share == 0:
            continue
        output, weight = library.outputs[header.output + channel.output], play.weight * channel.share
        if output.base == UNTOUCHED:
            output.base = 0.0
            copy(work, output.at + POSE * output.width, work, output.at, output.width)
        if weight == 0:
            continue
        # Most tracks of a clip have their keys at the same times, and then one search serves them all.
        if track.times != times:
            times = track.times
            key, t = find_key(library.numbers, track, time)
        mean = output.at + LAYER * output.width
        at = output.at + SAMPLE * output.width if output.total > 0 else mean
        sample(work, at, library.numbers, track, output, key, t)
        output.total += weight
        if at != mean:
            mix(work, mean, work, at, output.width, output.turns, weight / output.total)


@inline
def _blend_layer(work: Array, output: Record, layer: int) -> None:
    """Weights short of 1 let the layers below, and at last the rest pose, show through."""
    pose, mean = output.at + POSE * output.width, output.at + LAYER * output.width
    if output.total >= 1:
        copy(work, pose, work, mean, output.width)
    else:
        mix(work, pose, work, mean, output.width, output.turns, output.total)
    output.base = 1 / max(output.total, 1.0) if layer == 0 else output.base * max(1 - output.total, 0.0)
    output.total = 0.0


@inline
def _write_transform(work: Array, output: Record, nodes: Nodes, entities: Array) -> None:
    row = nodes.row_of[output.slot]
    if row >= 0 and entities[output.slot] == output.entity:
        pose = output.at + POSE * output.width
        for k in range(output.width):
            if output.column == ROTATION:
                nodes.rotation[row, k] = work[pose + k]
            elif output.column == POSITION:
                nodes.position[row, k] = work[pose + k]
            else:
                nodes.scale[row, k] = work[pose + k]


@kernel
def mix_poses(animators: Animators, library: Library, nodes: Nodes, entities: Int64s) -> None:
    """Write the Transforms that `play_single_clips` did not. Other fields are left in their POSE runs."""
    for row in range(len(animators.slot)):
        if animators.slot[row] < 0 or not animators.active[row]:
            continue
        header, plays = library.headers[animators.slot[row]], animators.plays[row]
        if single_play(plays, library.clip_slots, header) >= 0:
            continue
        first, stop = header.output, header.output + header.outputs
        for number in range(first, stop):
            library.outputs[number].base = UNTOUCHED
        for layer in range(LAYERS):
            used = False
            for k in range(len(plays)):
                play = plays[k]
                if play.clip_slot != FREE and play.layer == layer:
                    _add_to_layer(library, header, play)
                    used = True
                    # A clip that has faded out stays for this one frame, to put its fields back at rest.
                    if play.weight == 0 and play.goal == 0:
                        play.clip_slot = FREE
            for number in range(first, stop if used else first):
                if library.outputs[number].total > 0:
                    _blend_layer(library.work, library.outputs[number], layer)
        for number in range(first, stop):
            output = library.outputs[number]
            if output.base != UNTOUCHED and output.column != OTHER_FIELD:
                _write_transform(library.work, output, nodes, entities)
