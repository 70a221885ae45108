"""Draws a frame's shots on the CPU, one sample of every pixel at a time."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..render.frame import Air, Frame, Shot
from .grading import graded
from .lens import lens_of
from .overlay import Overlay
from .rasterizer import Canvas, Rasterizer
from .shadow_maps import NO_SHADOWS, draw_shadow_maps
from .stock import Stock
from .tracer import Tracer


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


class CpuRenderer:
    """One serves one frame. `begin`, then the passes in order, then `finish`."""

    picture: Pixels

    def __init__(self, stock: Stock, traced: bool, fill: str, bounces: int) -> None:
        self._stock, self.traced, self.fill, self.bounces = stock, traced, fill, bounces
        self.coarseness = 1
        self.films: dict[Shot, Film] = {}
        self.overlay: Overlay | None = None
        self._shadows = NO_SHADOWS

    def begin(self, frame: Frame) -> None:
        self._stock.begin_frame()

    def draw_shadows(self, frame: Frame) -> None:
        if frame.sun_maps or frame.lamp_maps:
            self._shadows = draw_shadow_maps(frame, self._stock, self.fill == "edges")

    def draw_textures(self, frame: Frame) -> None:
        for shot in frame.shots:
            if shot.target is not None:
                film = Film(self.painter_of(frame, shot), shot, frame.air, frame.samples)
                film.opaque = film.transparent = True
                film.expose()
                shot.target.update(film.developed())

    def draw_opaque(self, frame: Frame) -> None:
        for film in self._screen_films(frame):
            film.opaque = True
            film.begin_sample()

    def draw_transparent(self, frame: Frame) -> None:
        for film in self._screen_films(frame):
            film.transparent = True
            film.finish_sample()

    def finish(self, frame: Frame) -> None:
        """The passes before drew the first sample. This draws the others."""
        films = self._screen_films(frame)
        for film in films:
            film.expose()
        self.overlay = Overlay(self._stock, frame.overlay) if frame.overlay else None
        self.picture = assembled(films, frame.size, frame.air.background, self.overlay)

    def painter_of(self, frame: Frame, shot: Shot) -> Rasterizer:
        # A wireframe is all lines, which no ray can hit.
        if self.traced and shot.mode != "wireframe":
            return Tracer(self._stock, frame.air, shot, self.fill == "edges", self.bounces)
        painter = Rasterizer(self._stock, frame.air, shot, self.fill == "edges")
        painter.shadows = self._shadows
        return painter

    def _screen_films(self, frame: Frame) -> list[Film]:
        for shot in frame.screen_shots:
            if shot not in self.films:
                self.films[shot] = Film(self.painter_of(frame, shot), shot, frame.air, frame.samples, self.coarseness)
        return list(self.films.values())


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
