"""Turns a model's clips, which know their nodes by number, into clips that know them by name."""

from .components.clip import Clip
from .components.morph import Morph
from .components.track import Track
from .components.transform import Transform
from .engine.files.model_data import Channel, ModelData
from .engine.geometry.deformers import MAX_MORPH_TARGETS
from .engine.skinning.rig import distinct_names


def target_names(data: ModelData) -> dict[int, str]:
    """A name of its own for each joint and each node that a clip moves. Joints have theirs from `joint_positions`."""
    moved = sorted({channel.node for clip in data.clips for channel in clip.channels})
    nodes = list(dict.fromkeys([*data.joints, *moved]))
    return dict(zip(nodes, distinct_names([data.nodes[node].name for node in nodes]), strict=True))


def named_clips(data: ModelData, names: dict[int, str]) -> tuple[Clip, ...]:
    clips = []
    for clip in data.clips:
        # Of two channels for one field, the later counts.
        channels = {(channel.node, channel.field): channel for channel in clip.channels}.values()
        tracks = [_track(channel, names[channel.node]) for channel in channels]
        clips.append(Clip(clip.name, tracks, clip.duration, events=clip.events, velocity=clip.velocity))
    return tuple(clips)


def _track(channel: Channel, target: str) -> Track:
    return Track(
        channel.field,
        channel.times,
        channel.values[:, :MAX_MORPH_TARGETS],
        target=target,
        component=Morph if channel.field == "weights" else Transform,
        interpolation=channel.interpolation,
        tangents=None if channel.tangents is None else channel.tangents[..., :MAX_MORPH_TARGETS],
    )
