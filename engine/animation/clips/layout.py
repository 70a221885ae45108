"""The records through which the animation kernels see clips, and what those clips drive."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Bools, Float64s, Int64s, record

INTERPOLATIONS = ("step", "linear", "cubic")
STEP, LINEAR, CUBIC = range(3)
LOOPS = ("repeat", "once", "ping_pong")
REPEAT, ONCE, PING_PONG = range(3)
COLUMNS = ("position", "rotation", "scale")
POSITION, ROTATION, SCALE, OTHER_FIELD = range(4)

MAX_PLAYS = 8
LAYERS = 4
FREE = -1

_INT, _REAL = np.int64, np.float64

TRACK = record(times=_INT, values=_INT, tangents=_INT, keys=_INT, width=_INT, interpolation=_INT, ease=_INT)
"""The first three are places in `Library.numbers`. A track that is narrower than its field leaves the rest 0."""

OUTPUT = record(entity=_INT, slot=_INT, column=_INT, width=_INT, turns=_INT, at=_INT, total=_REAL, base=_REAL)
"""One field of one entity. `turns` marks a quaternion.

From `at`, `Library.work` has four runs of `width` numbers for it: REST, POSE, LAYER and SAMPLE. `total`
is the weight so far in the layer being mixed. `base` is what a weight of 1 in layer 0 counts for in
the pose, or UNTOUCHED if no clip drives the field now.
"""
REST, POSE, LAYER, SAMPLE = range(4)
RUNS = 4
UNTOUCHED = -1.0

CHANNEL = record(output=_INT, share=_REAL)
"""Where one track goes, counted from its animator's first output, and its weight in the mask."""

CLIP_SLOT = record(
    track=_INT, tracks=_INT, channel=_INT, event=_INT, events=_INT, root=_INT, plain=_INT, velocity=(_REAL, 3)
)
"""A clip as bound to one animator's entities. `root` is the track that has its root motion, or -1.

It is `plain` if every track drives a Transform in full, with step or linear keys and no ease.
"""

HEADER = record(key=_INT, clip_slot=_INT, output=_INT, outputs=_INT)
"""Where one animator's records start, and the key of the binding that they were made from."""

PLAY = record(
    clip_slot=_INT,
    layer=_INT,
    loop=_INT,
    synced=_INT,
    finished=_INT,
    news=_INT,
    duration=_REAL,
    speed=_REAL,
    cursor=_REAL,
    previous=_REAL,
    weight=_REAL,
    goal=_REAL,
    fade_left=_REAL,
)
"""One clip being played. `cursor` is its time, not wrapped into the clip. `news` has these bits for this frame:"""
PASSED_EVENT, JUST_FINISHED = 1, 2


class Library(NamedTuple):
    """`headers` is by slot. Every other array is reached from there."""

    headers: Annotated[Array, HEADER]
    clip_slots: Annotated[Array, CLIP_SLOT]
    channels: Annotated[Array, CHANNEL]
    tracks: Annotated[Array, TRACK]
    numbers: Float64s
    outputs: Annotated[Array, OUTPUT]
    work: Float64s


class Animators(NamedTuple):
    slot: Int64s
    plays: Annotated[Array, PLAY, 2]
    speed: Float64s
    active: Bools
    root_motion: Bools
