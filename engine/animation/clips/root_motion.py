"""Root motion: takes the horizontal travel out of a clip, and gives it to the animator's own entity."""

import numpy as np

from ...core.arrays import Array, Int64s, Record
from ...maths import affine, mat, vec
from ...maths.affine import Affine
from ...maths.hierarchy import Nodes, local_affine
from ...maths.vec import Vec3
from ...native.jit import inline, kernel, subroutine
from .layout import FREE, REPEAT, SAMPLE, Animators, Library
from .playheads import clip_time
from .sampling import find_key, sample


@subroutine
def _position(work: Array, numbers: Array, track: Record, output: Record, time: float) -> Vec3:
    at = output.at + SAMPLE * output.width
    key, t = find_key(numbers, track, time)
    sample(work, at, numbers, track, output, key, t)
    return work[at], work[at + 1], work[at + 2]


@inline
def _up_to(nodes: Nodes, slot: int, ancestor: int) -> Affine:
    pose = affine.IDENTITY
    while slot >= 0 and slot != ancestor:
        pose = affine.multiply(local_affine(nodes, slot), pose)
        slot = nodes.parent[slot]
    return pose


@inline
def _level(to_owner: Affine, shift: Vec3) -> Vec3:
    x, _, z = mat.apply(to_owner[0], shift)
    return x, 0.0, z


@kernel
def apply_root_motion(animators: Animators, library: Library, nodes: Nodes, entities: Int64s) -> None:
    """This follows `mix_poses`. Only layer 0 travels."""
    for row in range(len(animators.slot)):
        slot = animators.slot[row]
        if slot < 0 or not animators.active[row] or not animators.root_motion[row] or nodes.row_of[slot] < 0:
            continue
        header, travel, total = library.headers[slot], vec.ZERO, 0.0
        for k in range(animators.plays.shape[1]):
            play = animators.plays[row, k]
            if play.clip_slot == FREE or play.layer != 0:
                continue
            clip_slot = library.clip_slots[header.clip_slot + play.clip_slot]
            before = clip_time(play.previous, play.duration, play.loop)
            now = clip_time(play.cursor, play.duration, play.loop)
            seconds = play.cursor - play.previous if play.loop == REPEAT else now - before
            travel, total = vec.along(travel, vec.load(clip_slot.velocity), seconds * play.weight), total + play.weight
            if clip_slot.root < 0:
                continue
            channel, track = (
                library.channels[clip_slot.channel + clip_slot.root],
                library.tracks[clip_slot.track + clip_slot.root],
            )
            output, work, numbers = library.outputs[header.output + channel.output], library.work, library.numbers
            if entities[output.slot] != output.entity or nodes.row_of[output.slot] < 0:
                continue
            to_owner, weight = _up_to(nodes, nodes.parent[output.slot], slot), play.weight * channel.share
            if mat.determinant(to_owner[0]) == 0:
                continue
            start, here = _position(work, numbers, track, output, 0.0), _position(work, numbers, track, output, now)
            moved = vec.sub(here, _position(work, numbers, track, output, before))
            laps = np.rint((seconds - (now - before)) / play.duration) if play.duration > 0 else 0.0
            moved = vec.along(moved, vec.sub(_position(work, numbers, track, output, play.duration), start), laps)
            travel = vec.along(travel, _level(to_owner, moved), weight)

            strayed = mat.apply(affine.inverse(to_owner)[0], _level(to_owner, vec.sub(here, start)))
            joint = nodes.position[nodes.row_of[output.slot]]
            vec.store(joint, vec.along(vec.load(joint), strayed, -weight * output.base))
        shift = mat.apply(local_affine(nodes, slot)[0], vec.scale(travel, 1 / max(total, 1.0)))
        own = nodes.position[nodes.row_of[slot]]
        vec.store(own, vec.add(vec.load(own), shift))
