"""Draws the gallery's thumbnails and the README's strip from the demos themselves.

python docs/make_pictures.py [NAME ...]
"""

import sys
from pathlib import Path

from PIL import Image

import kinema as km
from kinema.app.gallery import THUMBNAIL_SIZE, entries

STRIP, STRIP_TILE = ("sandbox", "platformer", "siege", "campfire", "materials", "bezier"), (480, 270)
FRAMES = {"fireworks": 200, "dominoes": 400, "sandbox": 150, "fountain": 150, "galaxy": 120, "drape": 100}
"""When a demo looks its best, if not after a second."""


def picture(name: str, size: tuple[int, int]) -> Image.Image:
    world = km.build(name)
    world.step(FRAMES.get(name, 60))
    if next(entry for entry in entries() if entry.name == name).group == "games":
        km.testing.tap(world, "enter")
        world.step(90)
    return Image.fromarray(km.render(world, (896, 504))[..., :3]).resize(size, Image.Resampling.LANCZOS)


def main() -> None:
    for entry in entries():
        if entry.name in sys.argv[1:] or not sys.argv[1:]:
            entry.thumbnail.parent.mkdir(exist_ok=True)
            picture(entry.name, THUMBNAIL_SIZE).save(entry.thumbnail, quality=85, optimize=True)
    if not sys.argv[1:]:
        strip = Image.new("RGB", (3 * STRIP_TILE[0], 2 * STRIP_TILE[1]))
        for place, name in enumerate(STRIP):
            strip.paste(picture(name, STRIP_TILE), (place % 3 * STRIP_TILE[0], place // 3 * STRIP_TILE[1]))
        strip.save(Path(__file__).with_name("demos.jpg"), quality=88, optimize=True)


if __name__ == "__main__":
    main()
