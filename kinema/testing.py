"""Scripted input and picture comparison, for tests. It is `km.testing`."""

from __future__ import annotations

import os
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
from pyglm import glm

from .app.output import save_picture
from .components.transform import Transform
from .engine.core import checks
from .engine.core.arrays import Array
from .engine.files.image import load_texture
from .systems.render.pictures import render
from .world import World

__all__ = ["assert_picture", "click", "drag", "hold", "tap"]


def hold(world: World, *keys: str, seconds: float) -> None:
    """Step the world with some keys down, and then let them go."""
    frames = max(round(checks.number("seconds", seconds, 0) / world.fixed_dt), 1)
    with ExitStack() as afterwards:
        for key in keys:
            world.input.press(key)
            afterwards.callback(world.input.release, key)
        world.step(frames)


def tap(world: World, *keys: str) -> None:
    """One frame with the keys down, and one with them up."""
    hold(world, *keys, seconds=0)
    world.step()


def click(world: World, where: Any, button: str = "mouse_left") -> None:
    """Tap a mouse button on a pixel (x, y), on a point (x, y, z) or on an entity."""
    world.input.move_mouse(*_pixel(world, "where", where))
    tap(world, button)


def drag(world: World, start: Any, end: Any, seconds: float = 0.5, button: str = "mouse_left") -> None:
    """Press, move in a straight line, and let go. The ends are given as for `click`."""
    frames = max(round(checks.number("seconds", seconds, 0) / world.fixed_dt), 1)
    first, last = _pixel(world, "start", start), _pixel(world, "end", end)
    world.input.move_mouse(*first)
    world.input.press(button)
    for frame in range(frames + 1):
        world.input.move_mouse(*first + (last - first) * (frame / frames))
        world.step()
    world.input.release(button)
    world.step()


def _pixel(world: World, name: str, where: Any) -> glm.vec2:
    if isinstance(where, int | np.integer):
        where = world.get(int(where), Transform).world_position
    if np.shape(where) != (3,):
        return glm.vec2(*checks.floats(name, where, 2))
    pixel = world.pixel_of(where)
    if pixel is None or not all(0 <= at <= side for at, side in zip(pixel, world.input.window_size, strict=True)):
        raise ValueError(f"{name} lies at {checks.vector(name, where)}, which the camera does not see")
    return pixel


def assert_picture(
    picture: World | Array,
    reference: str | os.PathLike[str],
    *,
    tolerance: int = 8,
    share: float = 0.001,
    update: bool = False,
    **rendering: Any,
) -> None:
    """Fail if more than a `share` of the pixels are further than `tolerance`, of 255, from a PNG file's.

    A world is drawn first, with the keywords of `km.render`. A failure leaves NAME.actual.png and NAME.diff.png
    beside the file. With `update`, or KINEMA_UPDATE_PICTURES=1, a file that is missing or fails is written.
    """
    __tracebackhide__ = True
    tolerance, share = checks.integer("tolerance", tolerance, 0, 255), checks.number("share", share, 0, 1)
    if (path := Path(reference)).suffix.lower() != ".png":
        raise checks.refuse("reference", "the path of a .png file", str(path))
    pixels = _pixels(picture, rendering)
    actual, difference = path.with_suffix(".actual.png"), path.with_suffix(".diff.png")
    for leftover in (actual, difference):
        leftover.unlink(missing_ok=True)

    fault, marked = _compare(pixels, path, tolerance, share)
    if not fault:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    if update or os.environ.get("KINEMA_UPDATE_PICTURES", "0") not in ("", "0"):
        save_picture(pixels, path)
        return
    save_picture(pixels, actual)
    if marked is not None:
        save_picture(marked, difference)
    evidence = f"{actual}" + (f" and {difference.name}" if marked is not None else "")
    raise AssertionError(f"{fault}. Look at {evidence}; if the picture is right, run pytest --update-pictures")


def _pixels(picture: World | Array, rendering: dict[str, Any]) -> Array:
    if isinstance(picture, World):
        return render(picture, **{"size": (320, 180), **rendering})[..., :3]
    if rendering:
        raise TypeError(f"{', '.join(rendering)} can only be given with a world")
    pixels = np.asarray(picture)
    if pixels.dtype != np.uint8 or pixels.ndim != 3 or pixels.shape[2] not in (3, 4) or not pixels.size:
        raise ValueError(f"picture must be a world or an (h, w, 3 or 4) uint8 array, not {pixels.shape} {pixels.dtype}")
    return pixels[..., :3]


def _compare(pixels: Array, path: Path, tolerance: int, share: float) -> tuple[str, Array | None]:
    """What is wrong, if anything, and a grey copy of the picture with the wrong pixels in red."""
    if not path.exists():
        return f"There is no {path} yet", None
    expected = load_texture(path).pixels[..., :3]
    if expected.shape != pixels.shape:
        return "The picture is {1}x{0}, but {2} is {4}x{3}".format(*pixels.shape[:2], path, *expected.shape[:2]), None
    gaps = np.abs(pixels.astype(int) - expected).max(axis=2)
    if (wrong := gaps > tolerance).mean() <= share:
        return "", None
    marked = np.where(wrong[..., None], (255, 0, 0), pixels.mean(axis=2, keepdims=True) // 2).astype(np.uint8)
    return f"{wrong.mean():.2%} of the pixels differ from {path} by over {tolerance}, up to {gaps.max()}", marked
