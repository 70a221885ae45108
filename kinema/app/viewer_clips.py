"""The viewer's clip list and scrub bar."""

from collections.abc import Sequence
from dataclasses import dataclass, field, make_dataclass
from typing import Any

from ..components.animator import Animator
from ..components.clip import Clip
from ..engine.errors import printable
from ..systems.animation import play_clips
from ..world import World
from .settings import setting

REST = "(rest pose)"
MAX_LABEL = 80


@dataclass
class Shown:
    """What the settings said after the latest frame. Any difference is the user's doing."""

    clip: str = ""
    time: float = 0.0


def labels_of(clips: Sequence[Clip]) -> list[str]:
    """A label of its own for each clip, and last the rest pose."""
    labels = {REST: None}
    for number, clip in enumerate(clips):
        label = printable((clip.name or "")[:MAX_LABEL]).strip()
        while not label or label in labels:
            label = f"{label or 'clip'} {number}"
        labels[label] = None
    return [*list(labels)[1:], REST]


def with_playback(base: type, clips: Sequence[Clip]) -> type:
    """The settings of `base`, and those for these clips."""
    labels = labels_of(clips)
    choice = {"choices": tuple(labels), "live": True, "listed": True}
    scrub = {"low": 0, "live": True, "slider_end": "duration", "help": "Seconds into the clip"}
    fields = [
        ("clip", str, field(default=labels[0], metadata={"kinema": choice})),
        ("time", float, field(default=0.0, metadata={"kinema": scrub})),
        ("playing", bool, setting(True, live=True)),
        ("speed", float, setting(1.0, -2, 2, live=True)),
    ]
    durations = dict(zip(labels, [*(clip.duration for clip in clips), 0.0], strict=True))
    duration = property(lambda settings: durations[settings.clip])
    return make_dataclass(base.__name__, fields, bases=(base,), namespace={"duration": duration})


def add_playback(world: World, root: int, settings_type: type) -> None:
    labels = labels_of(world.get(root, Animator).clips)
    world.add_resource(Shown())

    def obey_settings(world: World, dt: float) -> None:
        settings: Any = world.resource(settings_type)
        animator, shown = world.get(root, Animator), world.resource(Shown)
        settings.playing ^= world.input.pressed("space")
        animator.speed = settings.speed * settings.playing
        if settings.clip == REST:
            animator.stop()
        elif settings.clip != shown.clip:
            animator.play(labels.index(settings.clip), time=0)
        if settings.time != shown.time:
            animator.seek(min(settings.time, settings.duration))

    def show_time(world: World, dt: float) -> None:
        settings: Any = world.resource(settings_type)
        shown = world.resource(Shown)
        shown.clip = settings.clip
        shown.time = settings.time = world.get(root, Animator).time

    world.add_system(obey_settings, "late", before=play_clips, when_paused=True)
    world.add_system(show_time, "late", after=play_clips, when_paused=True)
