"""Frames of the bundled demos."""

from PIL import Image, ImageOps

import kinema as km
from kinema.app.gallery import demo_names

from .layout import WIDE, labelled, tile_size

STRIP, STRIP_TILE = ("sandbox", "platformer", "siege", "campfire", "materials", "bezier"), (480, 270)
FRAMES = {"fireworks": 200, "dominoes": 400, "sandbox": 150, "fountain": 150, "galaxy": 120, "drape": 100}
"""When a demo looks its best, if not after a second."""


def frame(name: str, size: tuple[int, int] = WIDE) -> Image.Image:
    """A game is shown past its title. A size other than 16:9 crops the sides."""
    world = km.build(name)
    world.step(FRAMES.get(name, 60))
    if demo_names()[name] == "games":
        km.testing.tap(world, "enter")
        world.step(90)
    return ImageOps.fit(Image.fromarray(km.render(world, (896, 504))[..., :3]), size, Image.Resampling.LANCZOS)


def strip() -> Image.Image:
    sheet = Image.new("RGB", (3 * STRIP_TILE[0], 2 * STRIP_TILE[1]))
    for place, name in enumerate(STRIP):
        sheet.paste(frame(name, STRIP_TILE), (place % 3 * STRIP_TILE[0], place // 3 * STRIP_TILE[1]))
    return sheet


def soft_bodies() -> Image.Image:
    return labelled({name: frame(name, tile_size(3, 170)) for name in ("flag", "drape", "jelly")})
