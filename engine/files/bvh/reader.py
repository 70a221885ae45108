"""Reads BVH motion capture: a tree of joints, and one clip."""

import contextlib
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ...core.arrays import Array, read_only
from ...maths import vec
from ...maths.rotations import quat
from ...maths.rotations.constructors import axis_angle
from ..model_data import Channel, Clip, ModelData, Node, SkinData
from ..posing import world_matrices
from ..reading import MEGABYTE, FilePath
from ..text import MAX_LINE_LENGTH, long_line, read_text
from .hierarchy import MAX_NUMBER, Bone, Words, read_hierarchy

MAX_BYTES = 256 * MEGABYTE
MAX_FRAMES = 1_000_000
MAX_VALUES = 20_000_000

_BATCH = 256
_LINE = re.compile(r"\S[^\n]*")


def read_bvh(path: FilePath) -> ModelData:
    words = Words(path, read_text(path, MAX_BYTES))
    bones = read_hierarchy(words)
    frames, frame_time = _read_motion(words, sum(len(bone.channels) for bone in bones))
    nodes = tuple(Node(bone.name, bone.parent, bone.offset or vec.ZERO) for bone in bones)
    joints = [place for place, bone in enumerate(bones) if not bone.is_end]
    inverse_binds = np.tile(np.eye(4), (len(joints), 1, 1))
    inverse_binds[:, :3, 3] = -world_matrices(nodes)[joints, :3, 3]
    times = read_only(np.arange(len(frames)) * frame_time)
    channels = tuple(
        Channel(place, field, "linear", times, read_only(values))
        for place, bone in enumerate(bones)
        for field, values in _keys(bone, frames)
    )
    clips = (Clip(Path(path).stem, float(times[-1]), channels),) if len(frames) else ()
    return ModelData(nodes, (SkinData("", tuple(joints), read_only(inverse_binds)),), clips)


def _read_motion(words: Words, width: int) -> tuple[Array, float]:
    """A (frames, width) array, and the seconds between its rows."""
    words.choose("Frames")
    words.skip(":")
    count, stated_at = words.count("the count of Frames", MAX_FRAMES), words.start
    if count * width > MAX_VALUES:
        raise words.fault(f"{count:,} frames of {width:,} channels are past the limit of {MAX_VALUES:,} values")
    if words.choose("Frame", "FrameTime") == "Frame":
        words.choose("Time")
    words.skip(":")
    frame_time = words.number("the Frame Time")
    if frame_time < (1e-9 if count > 1 else 0):
        raise words.fault(f"the Frame Time must be greater than 0, not {frame_time:g}")

    frames, filled, at = np.zeros((count, width)), 0, words.start
    lines = _LINE.finditer(words.text, words.end)
    while batch := list(islice(lines, min(count - filled, _BATCH))):
        frames[filled : filled + len(batch)] = _read_frames(words, batch, width)
        filled, at = filled + len(batch), batch[-1].start()
    if surplus := next(lines, None):
        raise words.fault(f"there are more frames than the {count:,} that the header states", surplus.start())
    if filled < count and width:
        stated = words.text.count("\n", 0, stated_at) + 1
        raise words.fault(f"the file ends after {filled:,} of the {count:,} frames that line {stated} states", at)
    return frames, frame_time


def _read_frames(words: Words, lines: list[re.Match[str]], width: int) -> Array:
    """numpy reads good lines quickly. Only if it objects are they read word by word, to find the fault."""
    if max(line.end() - line.start() for line in lines) <= MAX_LINE_LENGTH:
        with contextlib.suppress(ValueError):
            values = np.loadtxt([line[0].replace(",", ".") for line in lines], comments=None, ndmin=2)
            if values.shape == (len(lines), width) and np.abs(values).max() <= MAX_NUMBER:
                return values
    return np.array([_read_frame(words, line[0], line.start(), width) for line in lines])


def _read_frame(words: Words, line: str, at: int, width: int) -> list[float]:
    if len(line) > MAX_LINE_LENGTH:
        raise long_line(words.path, words.text.count("\n", 0, at) + 1)
    if len(parts := line.split()) != width:
        raise words.fault(f"the frame has {len(parts):,} values, but the joints have {width:,} channels", at)
    return [words.as_number(word, f"value {place}", at) for place, word in enumerate(parts, 1)]


def _keys(bone: Bone, frames: Array) -> Iterator[tuple[str, Array]]:
    """A position channel takes the place of the OFFSET on its axis. Rotations multiply in the order listed."""
    for field, default in (("position", bone.offset), ("scale", vec.ONE)):
        if given := [(axis, bone.channels[x + field]) for axis, x in enumerate("xyz") if x + field in bone.channels]:
            values = np.full((len(frames), 3), default)
            for axis, place in given:
                values[:, axis] = frames[:, place]
            yield field, values
    rotation = quat.IDENTITY
    for name, place in bone.channels.items():
        if name.endswith("rotation"):
            # Each part of the quaternion is an array over the frames.
            x, y, z, w = axis_angle(vec.axis("xyz".index(name[0]), 1), np.radians(frames[:, place])).T
            rotation = quat.multiply(rotation, (x, y, z, w))
    if rotation is not quat.IDENTITY:
        yield "rotation", np.column_stack(rotation)
