"""Sums the samples of each shot, and puts the shots together into a picture."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from ..frame import Air, Shot
from .post_process import graded
from .projection import lens_of
from .rasterizer import Canvas, Rasterizer
from .resource_cache import Stock


class Pixels(NamedTuple):
    """A finished picture. It is read like one on the GPU."""

    rgba: Array

    def read(self) -> Array:
        return self.rgba

    def wait(self) -> None:
        """It is finished already."""


class Film:
    """Sums the samples of one shot. With a `coarseness` above 1, each covers that many pixels across."""

    def __init__(self, painter: Rasterizer, shot: Shot, air: Air, samples: int, coarseness: int = 1) -> None:
        self.painter, self.shot, self._air = painter, shot, air
        self.samples, self.taken, self._coarseness = samples, 0, coarseness
        self.opaque = self.transparent = False
        """The passes that each sample gets. Their systems may be switched off."""
        self._size = -(-shot.size[0] // coarseness), -(-shot.size[1] // coarseness)
        self._sum = np.zeros((self._size[1], self._size[0], 3), np.float32)
        self._canvas: Canvas | None = None

    def anew(self, samples: int) -> "Film":
        """An empty one for the same shot, at full size."""
        film = Film(self.painter, self.shot, self._air, samples)
        film.opaque, film.transparent = self.opaque, self.transparent
        return film

    def begin_sample(self) -> Canvas:
        if self._canvas is None:
            self._canvas = Canvas.of(
                lens_of(self.shot.view, self._size, 1 / self._coarseness, self.taken, self.samples)
            )
            (self.painter.draw_opaque if self.opaque else self.painter.draw_background)(self._canvas)
        return self._canvas

    def finish_sample(self) -> None:
        canvas, self._canvas = self.begin_sample(), None
        if self.transparent:
            self.painter.draw_transparent(canvas)
        self._sum += canvas.colors.reshape(self._sum.shape)
        self.taken += 1

    def expose(self) -> None:
        while self.taken < self.samples:
            self.finish_sample()

    def developed(self) -> Array:
        """(h, w, 3) uint8: the mean of the samples so far."""
        colors = self._sum / self.taken
        if self._air.grading.needed and self.shot.mode == "shaded":
            colors = graded(colors, self._air.grading)
        pixels: Array = (colors * 255 + 0.5).astype(np.uint8)
        if self._coarseness > 1:
            for axis, side in enumerate(self.shot.size[::-1]):
                pixels = pixels.take(((np.arange(side) + 0.5) * pixels.shape[axis] / side).astype(int), axis)
        return pixels


class Overlay:
    """Like a rasteriser it copies what it needs, so it can be drawn again on a refined picture."""

    def __init__(self, stock: Stock, shot: Shot) -> None:
        self._painter, self._lens = Rasterizer(stock, Air(), shot, True), lens_of(shot.view, shot.size)

    def draw_on(self, rgba: Array) -> None:
        canvas = Canvas.of(self._lens)
        canvas.colors[:] = rgba[..., :3].reshape(-1, 3) / np.float32(255)
        self._painter.draw_transparent(canvas)
        rgba[..., :3] = (canvas.colors * 255 + 0.5).reshape(*rgba.shape[:2], 3)


def assembled(
    films: list[Film], size: tuple[int, int], background: tuple[float, ...], overlay: Overlay | None
) -> Pixels:
    """Each shot in its viewport, over those before it."""
    rgba = np.full((size[1], size[0], 4), 255, np.uint8)
    if [film.shot.size for film in films] != [size]:
        rgba[..., :3] = np.rint(np.array(background) * 255)
    for film in films:
        (left, top), (width, height) = film.shot.corner, film.shot.size
        rgba[top : top + height, left : left + width, :3] = film.developed()
    if overlay:
        overlay.draw_on(rgba)
    return Pixels(rgba)
