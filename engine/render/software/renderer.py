"""Draws a frame's views on the CPU, one sample of every pixel at a time."""

from ..frame import Frame, RenderView
from .film import Film, Overlay, Pixels, assembled
from .rasterizer import Rasterizer
from .resource_cache import ResourceCache
from .shadow_maps import NO_SHADOWS, draw_shadow_maps
from .tracer import Tracer


class CpuRenderer:
    """One serves one frame. `begin`, then the passes in order, then `finish`."""

    picture: Pixels

    def __init__(self, cache: ResourceCache, traced: bool, fill: str, bounces: int) -> None:
        self._cache, self.traced, self.fill, self.bounces = cache, traced, fill, bounces
        self.coarseness = 1
        self.films: dict[RenderView, Film] = {}
        self.overlay: Overlay | None = None
        self._shadows = NO_SHADOWS

    def begin(self, frame: Frame) -> None:
        self._cache.begin_frame()

    def draw_shadows(self, frame: Frame) -> None:
        if frame.sun_maps or frame.lamp_maps:
            self._shadows = draw_shadow_maps(frame, self._cache, self.fill == "edges")

    def draw_textures(self, frame: Frame) -> None:
        for render_view in frame.render_views:
            if render_view.target is not None:
                film = Film(self.backend_for(frame, render_view), render_view, frame.environment, frame.samples)
                film.opaque = film.transparent = True
                film.finish_all_samples()
                render_view.target.update(film.resolve())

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
            film.finish_all_samples()
        self.overlay = Overlay(self._cache, frame.overlay) if frame.overlay else None
        self.picture = assembled(films, frame.size, frame.environment.background, self.overlay)

    def backend_for(self, frame: Frame, render_view: RenderView) -> Rasterizer:
        # A wireframe is all lines, which no ray can hit.
        if self.traced and render_view.mode != "wireframe":
            return Tracer(self._cache, frame.environment, render_view, self.fill == "edges", self.bounces)
        backend = Rasterizer(self._cache, frame.environment, render_view, self.fill == "edges")
        backend.shadows = self._shadows
        return backend

    def _screen_films(self, frame: Frame) -> list[Film]:
        for render_view in frame.screen_views:
            if render_view not in self.films:
                backend = self.backend_for(frame, render_view)
                self.films[render_view] = Film(backend, render_view, frame.environment, frame.samples, self.coarseness)
        return list(self.films.values())
