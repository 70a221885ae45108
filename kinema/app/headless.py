"""Playing without a window, one fixed step to a frame."""

import tempfile
from dataclasses import replace
from pathlib import Path

from ..engine.ecs.profiler import WARM_UP_FRAMES
from ..engine.errors import printable
from ..pictures import draw_with
from ..world import World
from .options import Options
from .output import GifRecorder, save_picture
from .scene import Scene

DEFAULT_FRAMES = 120
SAMPLES = 4


def build(scene: Scene, options: Options) -> World:
    world = scene.build(options.seed, options.settings, options.size[0] / options.size[1])
    world.input.window_size = options.size
    return world


def play_headless(scene: Scene, options: Options) -> World:
    """Only the frames that are kept, and the last, are drawn."""
    world, samples = build(scene, options), options.samples or SAMPLES
    gif = GifRecorder(options.gif) if options.gif else None
    frames = DEFAULT_FRAMES if options.frames is None else options.frames
    for _ in range(frames):
        world.step()
        if gif and gif.wants(world.fixed_dt):
            gif.add(draw_with(options.renderer, world, options.size, samples).read())
    if not frames:
        world.advance(0, paused=True)
    pixels = draw_with(options.renderer, world, options.size, samples).read()
    if options.screenshot:
        save_picture(pixels, options.screenshot)
    if gif:
        if not frames:
            gif.add(pixels)
        gif.save()
    return world


def measure(world: World, options: Options, frames: int, *, drawn: bool = True) -> None:
    """Leave exactly `frames` frames in the world's profiler. Compiling falls in a few frames before them."""
    for frame in range(-WARM_UP_FRAMES, frames):
        if frame == 0:
            world.profiler.reset(frames)
        world.step()
        if drawn:
            draw_with(options.renderer, world, options.size, options.samples or SAMPLES).wait()
    if drawn and options.renderer == "gl":
        from ..engine.gl.renderer import shared_renderer

        shared_renderer().timers.collect(wait=True)


def play_without_display(scene: Scene, options: Options) -> None:
    """Show what can be shown: a picture, and the frame times."""
    print(f"There is no display, so {printable(scene.name)} plays off screen.", flush=True)
    path = options.screenshot or Path(tempfile.mkdtemp(prefix="kinema-")) / "screenshot.png"
    world = play_headless(scene, replace(options, screenshot=path))
    measure(world, options, 10)
    timing = world.profiler.frame_timing()
    print("Frame time at {}x{}:".format(*options.size), end=" ")
    print(f"median {timing.median_ms:.1f} ms, 95th percentile {timing.p95_ms:.1f} ms, worst {timing.max_ms:.1f} ms")
    print(f"Screenshot: {printable(str(path))}")
