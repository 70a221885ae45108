"""Flat things that are drawn over the finished picture, and so take no fog, bloom or tone mapping."""

import functools
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import printable
from ..geometry import primitives
from ..texture import Texture
from .draw_list import DrawCall, DrawList
from .sketches import font_of
from .style import Style
from .view import View

DESIGN_SIZE = (1280, 720)
ANCHORS = {
    "center": (0.5, 0.5),
    "top_left": (0.0, 0.0),
    "top": (0.5, 0.0),
    "top_right": (1.0, 0.0),
    "left": (0.0, 0.5),
    "right": (1.0, 0.5),
    "bottom_left": (0.0, 1.0),
    "bottom": (0.5, 1.0),
    "bottom_right": (1.0, 1.0),
}
"""Shares of a width and a height, from the top left."""
_LARGEST_TEXTURE = 4096


class Patch(NamedTuple):
    """A rectangle of the picture, in pixels from its top left."""

    corner: Array
    size: Array
    texture: Texture | None
    color: tuple[float, ...]
    """Linear, with the opacity last."""


def overlay_scale(size: tuple[int, int]) -> float:
    """The largest at which a layout for the design size fits the picture."""
    return min(size[0] / DESIGN_SIZE[0], size[1] / DESIGN_SIZE[1])


def overlay_list(patches: list[Patch], size: tuple[int, int]) -> DrawList:
    """A quad for each, in order, before a view whose units are pixels."""
    half = size[0] / 2, size[1] / 2
    view = View(np.eye(3), np.array([half[0], -half[1], 1.0]), half, 0.5, 1.5, True, size[1])
    instances = np.zeros((len(patches), 4, 4), np.float32)
    calls: list[DrawCall] = []
    for place, (instance, patch) in enumerate(zip(instances, patches, strict=True)):
        instance[:3, :3], instance[3] = np.diag([*patch.size, 1]), patch.color
        instance[:2, 3] = (patch.corner + patch.size / 2) * (1, -1)
        style = Style("unlit", fog=False, texture=patch.texture, on_top=True)
        if calls and calls[-1].style == style:
            calls[-1] = calls[-1]._replace(count=calls[-1].count + 1)
        else:
            calls.append(DrawCall(primitives.quad(), style, place, 1, False, True))
    return DrawList(view, calls, instances, np.full(len(patches), -1, np.int32), np.full(len(patches), 0.5, np.float32))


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
