"""Draws a frame's overlay on a finished picture."""

import numpy as np

from ..arrays import Array
from ..render.frame import Air, Shot
from .lens import lens_of
from .rasterizer import Canvas, Rasterizer
from .stock import Stock


class Overlay:
    """Like a rasteriser it copies what it needs, so it can be drawn again on a refined picture."""

    def __init__(self, stock: Stock, shot: Shot) -> None:
        self._painter, self._lens = Rasterizer(stock, Air(), shot, True), lens_of(shot.view, shot.size)

    def draw_on(self, rgba: Array) -> None:
        canvas = Canvas.of(self._lens)
        canvas.colors[:] = rgba[..., :3].reshape(-1, 3) / np.float32(255)
        self._painter.draw_transparent(canvas)
        rgba[..., :3] = (canvas.colors * 255 + 0.5).reshape(*rgba.shape[:2], 3)
