"""The 2D overlay: quads drawn over the finished picture, which take no fog, bloom or tone mapping."""

from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..core.texture import Texture
from ..geometry import primitives
from .draw_list import DrawCall, DrawList
from .material_key import MaterialKey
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


class OverlayQuad(NamedTuple):
    """A rectangle of the picture, in pixels from its top left."""

    corner: Array
    size: Array
    texture: Texture | None
    color: tuple[float, ...]
    """Linear, with the opacity last."""


def overlay_scale(size: tuple[int, int]) -> float:
    """The largest at which a layout for the design size fits the picture."""
    return min(size[0] / DESIGN_SIZE[0], size[1] / DESIGN_SIZE[1])


def overlay_list(quads: list[OverlayQuad], size: tuple[int, int]) -> DrawList:
    """A quad for each, in order, before a view whose units are pixels."""
    half = size[0] / 2, size[1] / 2
    view = View(np.eye(3), np.array([half[0], -half[1], 1.0]), half, 0.5, 1.5, True, size[1])
    instances = np.zeros((len(quads), 4, 4), np.float32)
    calls: list[DrawCall] = []
    for place, (instance, quad) in enumerate(zip(instances, quads, strict=True)):
        instance[:3, :3], instance[3] = np.diag([*quad.size, 1]), quad.color
        instance[:2, 3] = (quad.corner + quad.size / 2) * (1, -1)
        material_key = MaterialKey("unlit", fog=False, texture=quad.texture, on_top=True)
        if calls and calls[-1].material_key == material_key:
            calls[-1] = calls[-1]._replace(count=calls[-1].count + 1)
        else:
            calls.append(DrawCall(primitives.quad(), material_key, place, 1, False, True))
    return DrawList(view, calls, instances, np.full(len(quads), -1, np.int32), np.full(len(quads), 0.5, np.float32))
