"""Draws a frame's views on the CPU, one sample of every pixel at a time."""

from ..frame import Frame, Shot
from .film import Film, Overlay, Pixels, assembled
from .rasterizer import Rasterizer
from .resource_cache import Stock
from .shadow_maps import NO_SHADOWS, draw_shadow_maps
from .tracer import Tracer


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
