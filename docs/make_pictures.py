"""Draws the manual's pictures, the README's strip and the gallery's thumbnails.

    python docs/make_pictures.py [NAME ...]

A name is a page, such as ik.md or README.md, for that page's picture, or a demo, such as ik, for its thumbnail.
Without names it draws them all. The screenshots of the window need a display, or xvfb-run on Linux.
"""

import os
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from picture_code import demo_frames, figures, page_examples, screenshots
from PIL import Image

from kinema.app.gallery import THUMBNAIL_SIZE, entries
from kinema.engine.core.errors import unknown

DOCS = Path(__file__).parent
MAX_BYTES = 60_000
PAGES = {
    "animation": figures.clips,
    "characters": partial(demo_frames.frame, "platformer"),
    "files": screenshots.model_viewer,
    "games": partial(demo_frames.frame, "siege"),
    "geometry": figures.shapes,
    "ik": figures.ik_methods,
    "lessons": screenshots.lesson,
    "noise": figures.noise_kinds,
    "particles": page_examples.particles,
    "physics": figures.collapsing_pyramid,
    "profiling": screenshots.profiler,
    "renderers": figures.renderers,
    "rendering": figures.materials,
    "rotations": figures.slerp_and_spline,
    "scenes": page_examples.balls,
    "shaders": page_examples.stripes,
    "skinning": figures.skinning_methods,
    "soft-bodies": demo_frames.soft_bodies,
    "views": figures.view_modes,
    "workbench": screenshots.inspector,
}


def jobs() -> dict[str, tuple[Path, Callable[[], Image.Image]]]:
    """For each name, the file to write and the function that draws it."""
    return {
        **{f"{page}.md": (DOCS / "pictures" / f"{page}.jpg", draw) for page, draw in PAGES.items()},
        "tutorial.md": (DOCS / "breakout.jpg", page_examples.breakout),
        "README.md": (DOCS / "demos.jpg", demo_frames.strip),
        **{demo.name: (demo.thumbnail, partial(demo_frames.frame, demo.name, THUMBNAIL_SIZE)) for demo in entries()},
    }


def save(picture: Image.Image, path: Path) -> None:
    """A page's picture is compressed harder until it is small enough."""
    for quality in (85, 80, 75, 70) if path.parent.name == "pictures" else (85,):
        picture.save(path, quality=quality, optimize=True)
        if path.stat().st_size <= MAX_BYTES:
            break


def find_a_display() -> None:
    """On Linux without a display, start this script again on a virtual one."""
    has_display = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not has_display and shutil.which("xvfb-run"):
        os.execvp("xvfb-run", ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24", sys.executable, *sys.argv])


def main(names: list[str]) -> None:
    known = jobs()
    for name in names:
        if name not in known:
            sys.exit(unknown("page or demo", name, known))
    for name in names or known:
        path, draw = known[name]
        path.parent.mkdir(exist_ok=True)
        save(draw(), path)
        print(f"{os.path.relpath(path)}: {path.stat().st_size / 1000:.0f} KB", flush=True)


if __name__ == "__main__":
    find_a_display()
    main(sys.argv[1:])
