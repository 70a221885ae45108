"""Text as textures, for labels in the scene and for the overlay."""

import functools
import importlib.util
from pathlib import Path
from typing import Any

from ..errors import printable
from ..texture import Texture

_LARGEST_TEXTURE = 4096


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
def lettering(text: str, size: int, align: float) -> tuple[Texture, float]:
    """Bold white letters with a dark rim, and how much to enlarge them: a vast text is set smaller.

    Every line is as high as the font, whatever its letters, so that a changing text keeps its baseline.
    """
    from PIL import Image, ImageDraw

    font, rim = font_of(size, "Bold"), max(size // 18, 1)
    lines = [printable(line) for line in text.split("\n")]
    widths, line_height = [font.getlength(line) for line in lines], sum(font.getmetrics())
    sides = int(max(widths)) + 2 * rim + 2, line_height * len(lines) + 2 * rim
    if max(sides) > _LARGEST_TEXTURE and size > 1:
        texture, zoom = lettering(text, size // 2, align)
        return texture, zoom * size / (size // 2)
    image = Image.new("RGBA", (min(sides[0], _LARGEST_TEXTURE), min(sides[1], _LARGEST_TEXTURE)))
    pen: dict[str, Any] = {"font": font, "stroke_width": rim, "stroke_fill": (0, 0, 0, 150)}
    for row, (line, width) in enumerate(zip(lines, widths, strict=True)):
        corner = rim + 1 + round((max(widths) - width) * align), rim + row * line_height
        ImageDraw.Draw(image).text(corner, line, "white", **pen)
    return Texture(image, filter="linear", wrap="clamp"), 1.0


@functools.lru_cache(maxsize=16)
def font_of(size: int, weight: str = "Regular") -> Any:
    """The panels' font. It is found without importing ImGui."""
    from PIL import ImageFont

    spec = importlib.util.find_spec("imgui_bundle")
    path = Path(spec.origin).parent / f"assets/fonts/Roboto/Roboto-{weight}.ttf" if spec and spec.origin else None
    return ImageFont.truetype(path, size) if path and path.is_file() else ImageFont.load_default(size)
