"""Playing without a window, one fixed step to a frame."""

import itertools
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from ..engine.core.errors import printable
from ..replay.replaying import Replay, open_playback
from ..systems.render.pictures import draw_with
from ..world import World
from .measuring import measure, steps_of
from .options import SAMPLES, Options
from .output import GifRecorder, save_picture
from .scene import Scene

DEFAULT_FRAMES = 120


def play_headless(scene: Scene, options: Options) -> World:
    """Only the frames that are kept, and the last, are drawn."""
    samples, gif = options.samples or SAMPLES, GifRecorder(options.gif) if options.gif else None
    frames = options.frames
    if frames is None and not options.replay:
        frames = DEFAULT_FRAMES
    with open_playback(scene, replace(options, headless=True)) as playback:
        if not options.replay:
            playback.world.input.window_size = options.size
        for _ in itertools.count() if frames is None else range(frames):
            if not playback.next_frame():
                break
            if gif and gif.wants(playback.history.latest_seconds):
                gif.add(draw_with(options.renderer, playback.world, options.size, samples).read())
    for notice in playback.notices:
        print(f"kinema: {printable(notice)}", file=sys.stderr)
    if isinstance(playback, Replay):
        print(playback.summary)
    world = playback.world
    if not playback.history.position:
        world.advance(0, paused=True)
    pixels = draw_with(options.renderer, world, options.size, samples).read()
    if options.screenshot:
        save_picture(pixels, options.screenshot)
    if gif:
        if frames == 0:
            gif.add(pixels)
        gif.save()
    return world


def play_without_display(scene: Scene, options: Options) -> None:
    """Show what can be shown: a picture, and the frame times."""
    print(f"There is no display, so {printable(scene.name)} plays off screen.", flush=True)
    path = options.screenshot or Path(tempfile.mkdtemp(prefix="kinema-")) / "screenshot.png"
    world = play_headless(scene, replace(options, screenshot=path))
    measure(steps_of(world), options, 10)
    timing = world.profiler.frame_timing()
    print("Frame time at {}x{}:".format(*options.size), end=" ")
    print(f"median {timing.median_ms:.1f} ms, 95th percentile {timing.p95_ms:.1f} ms, worst {timing.max_ms:.1f} ms")
    print(f"Screenshot: {printable(str(path))}")
