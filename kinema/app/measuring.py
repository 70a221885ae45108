"""Timing a scene's frames off screen."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..engine.ecs.profiler import WARM_UP_FRAMES
from ..replay.replaying import Replay
from ..systems.render.pictures import draw_with
from ..world import World
from .options import SAMPLES, Options
from .scene import Scene


def steps_of(world: World) -> Iterator[World]:
    while True:
        world.step()
        yield world


def replayed_frames(scene: Scene, options: Options) -> Iterator[World]:
    """The world after each frame, which is a new one after a reset. Changed code may be timed, so none is checked."""
    with Replay(scene, replace(options, headless=True, check=False)) as playback:
        while playback.next_frame():
            playback.world.profiler.frames[-1].number = playback.frame - 1
            yield playback.world


def measure(played: Iterator[World], options: Options, frames: int, *, drawn: bool = True) -> World:
    """Returns the last world, with up to `frames` frames in its profiler. Compiling falls in a few before them."""
    records = []
    for world in islice(played, WARM_UP_FRAMES + frames):
        if drawn:
            draw_with(options.renderer, world, options.size, options.samples or SAMPLES).wait()
        records.append(world.profiler.frames[-1])
    if drawn and options.renderer == "gl":
        from ..engine.render.gl.renderer import shared_renderer

        shared_renderer().timers.collect(wait=True)
    world.profiler.hold(records[WARM_UP_FRAMES:])
    return world
