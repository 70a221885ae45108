"""Text as textures, for labels in the scene and for the overlay."""

import functools
import importlib.util
import itertools
from pathlib import Path
from typing import Any

from ..core.errors import printable
from ..core.texture import Texture

_LARGEST_TEXTURE = 4096
_SIGNS = "Font_Awesome_6_Free-Solid-900.otf"


@functools.lru_cache(maxsize=512)
def label_texture(text: str, size: int) -> Texture:
    """White letters with a dark rim, which keeps them legible on any background."""
    from PIL import Image, ImageDraw

    shown = "\n".join(printable(line) for line in text.split("\n"))
    options: dict[str, Any] = {"font": font_of(size), "align": "center", "stroke_width": max(size // 12, 1)}
    left, top, right, bottom = map(int, ImageDraw.Draw(Image.new("L", (1, 1))).textbbox((0, 0), shown, **options))
    image = Image.new("RGBA", (min(right - left + 2, _LARGEST_TEXTURE), min(bottom - top + 2, _LARGEST_TEXTURE)))
    ImageDraw.Draw(image).text((1 - left, 1 - top), shown, "white", stroke_fill=(0, 0, 0, 170), **options)
    return Texture(image, filter="nearest", wrap="clamp")


@functools.lru_cache(maxsize=128)
def text_texture(text: str, size: int, align: float) -> tuple[Texture, float]:
    """Bold white letters with a dark rim, and how much to enlarge them: a vast text is set smaller.

    Every line is as high as the font, whatever its letters, so that a changing text keeps its baseline.
    """
    from PIL import Image, ImageDraw

    font, rim = font_of(size, "Bold"), max(size // 18, 1)
    lines = [printable(line).replace("★", "⭐") for line in text.split("\n")]  # Only that star is in a font.
    runs = [_runs(line, font, size) for line in lines]
    widths = [sum(its_font.getlength(words) for words, its_font in line) for line in runs]
    ascent, line_height = font.getmetrics()[0], sum(font.getmetrics())
    sides = int(max(widths)) + 2 * rim + 2, line_height * len(lines) + 2 * rim
    if max(sides) > _LARGEST_TEXTURE and size > 1:
        texture, zoom = text_texture(text, size // 2, align)
        return texture, zoom * size / (size // 2)
    image = Image.new("RGBA", (min(sides[0], _LARGEST_TEXTURE), min(sides[1], _LARGEST_TEXTURE)))
    options: dict[str, Any] = {"anchor": "ls", "stroke_width": rim, "stroke_fill": (0, 0, 0, 150)}
    for row, (line, width) in enumerate(zip(runs, widths, strict=True)):
        x, y = rim + 1 + round((max(widths) - width) * align), rim + row * line_height + ascent
        for words, its_font in line:
            ImageDraw.Draw(image).text((x, y), words, "white", its_font, **options)
            x += round(its_font.getlength(words))
    return Texture(image, filter="linear", wrap="clamp"), 1.0


def _runs(line: str, font: Any, size: int) -> list[tuple[str, Any]]:
    """The stretches of a line that are each in one font."""
    return [
        ("".join(letters), _bundled_font(_SIGNS, round(size * 0.85) or 1) if is_sign else font)
        for is_sign, letters in itertools.groupby(line, _is_sign)
    ]


@functools.lru_cache(maxsize=4096)
def _is_sign(letter: str) -> bool:
    """Whether only the font of signs has it. A font draws all that it lacks as one and the same box."""
    fonts = () if letter.isascii() else (font_of(16, "Bold"), _bundled_font(_SIGNS, 16))
    return [bytes(font.getmask(letter)) != bytes(font.getmask("\uffff")) for font in fonts] == [False, True]


def font_of(size: int, weight: str = "Regular") -> Any:
    """The panels' font."""
    return _bundled_font(f"Roboto/Roboto-{weight}.ttf", size)


@functools.lru_cache(maxsize=32)
def _bundled_font(name: str, size: int) -> Any:
    """One of ImGui's, found without importing it."""
    from PIL import ImageFont

    spec = importlib.util.find_spec("imgui_bundle")
    path = Path(spec.origin).parent / "assets/fonts" / name if spec and spec.origin else None
    if not path or not path.is_file():
        return ImageFont.load_default(size)
    # Left to itself, Pillow spaces letters in another way wherever the system has FriBiDi.
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
