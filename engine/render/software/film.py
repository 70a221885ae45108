"""The film: sums the samples of each render view, and puts the views and the overlay together into a picture."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from ..frame import RenderView, ViewEnvironment
from .post_process import apply_post_process
from .projection import pack_camera
from .rasterizer import Framebuffer, Rasterizer
from .resource_cache import ResourceCache


class Pixels(NamedTuple):
    """A finished picture. It is read like one on the GPU."""

    rgba: Array

    def read(self) -> Array:
        return self.rgba

    def wait(self) -> None:
        """It is finished already."""


class Film:
    """Sums the samples of one render view. With a `coarseness` above 1, each covers that many pixels across."""

    def __init__(
        self,
        backend: Rasterizer,
        render_view: RenderView,
        environment: ViewEnvironment,
        samples: int,
        coarseness: int = 1,
    ) -> None:
        self.backend, self.render_view, self._environment = backend, render_view, environment
        self.samples, self.taken, self._coarseness = samples, 0, coarseness
        self.opaque = self.transparent = False
        """The passes that each sample gets. Their systems may be switched off."""
        self._size = -(-render_view.size[0] // coarseness), -(-render_view.size[1] // coarseness)
        self._sum = np.zeros((self._size[1], self._size[0], 3), np.float32)
        self._framebuffer: Framebuffer | None = None

    def restarted(self, samples: int) -> "Film":
        """An empty one for the same render view, at full size."""
        film = Film(self.backend, self.render_view, self._environment, samples)
        film.opaque, film.transparent = self.opaque, self.transparent
        return film

    def begin_sample(self) -> Framebuffer:
        if self._framebuffer is None:
            camera = pack_camera(self.render_view.view, self._size, 1 / self._coarseness, self.taken, self.samples)
            self._framebuffer = Framebuffer.of(camera)
            (self.backend.draw_opaque if self.opaque else self.backend.draw_background)(self._framebuffer)
        return self._framebuffer

    def finish_sample(self) -> None:
        framebuffer, self._framebuffer = self.begin_sample(), None
        if self.transparent:
            self.backend.draw_transparent(framebuffer)
        self._sum += framebuffer.colors.reshape(self._sum.shape)
        self.taken += 1

    def finish_all_samples(self) -> None:
        while self.taken < self.samples:
            self.finish_sample()

    def resolve(self) -> Array:
        """(h, w, 3) uint8: the mean of the samples so far."""
        colors = self._sum / self.taken
        if self._environment.post_process.needed and self.render_view.mode == "shaded":
            colors = apply_post_process(colors, self._environment.post_process)
        pixels: Array = (colors * 255 + 0.5).astype(np.uint8)
        if self._coarseness > 1:
            for axis, side in enumerate(self.render_view.size[::-1]):
                pixels = pixels.take(((np.arange(side) + 0.5) * pixels.shape[axis] / side).astype(int), axis)
        return pixels


class Overlay:
    """Like a rasteriser it copies what it needs, so it can be drawn again on a refined picture."""

    def __init__(self, cache: ResourceCache, render_view: RenderView) -> None:
        self._rasterizer = Rasterizer(cache, ViewEnvironment(), render_view, True)
        self._camera = pack_camera(render_view.view, render_view.size)

    def draw_on(self, rgba: Array) -> None:
        framebuffer = Framebuffer.of(self._camera)
        framebuffer.colors[:] = rgba[..., :3].reshape(-1, 3) / np.float32(255)
        self._rasterizer.draw_transparent(framebuffer)
        rgba[..., :3] = (framebuffer.colors * 255 + 0.5).reshape(*rgba.shape[:2], 3)


def assembled(
    films: list[Film], size: tuple[int, int], background: tuple[float, ...], overlay: Overlay | None
) -> Pixels:
    """Each render view in its viewport, over those before it."""
    rgba = np.full((size[1], size[0], 4), 255, np.uint8)
    if [film.render_view.size for film in films] != [size]:
        rgba[..., :3] = np.rint(np.array(background) * 255)
    for film in films:
        (left, top), (width, height) = film.render_view.corner, film.render_view.size
        rgba[top : top + height, left : left + width, :3] = film.resolve()
    if overlay:
        overlay.draw_on(rgba)
    return Pixels(rgba)
