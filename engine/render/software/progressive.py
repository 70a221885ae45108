"""Progressive rendering: a coarse picture whenever anything changes, and ever finer ones while nothing does."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from ..draw_list import DrawList
from ..frame import Frame
from ..material_key import MAPS
from .film import Film, Overlay, Pixels, assembled
from .renderer import CpuRenderer

COARSEST = 6
_QUICK, _SLOW = 0.035, 0.1
"""Seconds. A coarse picture that takes less or more makes the next one finer or coarser."""


class Progressive:
    """A Renderer that draws only frames that differ from the one before. The samples come from another thread."""

    picture: Pixels

    def __init__(self, samples: int) -> None:
        self.samples, self.taken = samples, 0
        """How many samples a still picture gets, and how many `picture` has. A coarse one has 0."""
        self._coarseness, self._started = 4, 0.0
        self._shown: list[object] = []
        self._films: list[Film] = []
        self._overlay: Overlay | None = None
        self._thread = ThreadPoolExecutor(1)
        self._refining: Future[None] | None = None
        self._results: list[tuple[Pixels, int]] = []

    @property
    def is_still(self) -> bool:
        return self._refining is not None

    def offer(self, renderer: CpuRenderer) -> None:
        """Call this before each frame, with the renderer to use if that frame turns out to be new."""
        self._renderer = renderer

    def begin(self, frame: Frame) -> None:
        self._is_new: bool | None = None

    def draw_shadows(self, frame: Frame) -> None:
        self._if_new(self._renderer.draw_shadows, frame)

    def draw_textures(self, frame: Frame) -> None:
        self._if_new(self._renderer.draw_textures, frame)

    def draw_opaque(self, frame: Frame) -> None:
        self._if_new(self._renderer.draw_opaque, frame)

    def draw_transparent(self, frame: Frame) -> None:
        self._if_new(self._renderer.draw_transparent, frame)

    def finish(self, frame: Frame) -> None:
        if self._if_new(self._renderer.finish, frame):
            self.picture, self.taken, self._films = self._renderer.picture, 0, list(self._renderer.films.values())
            self._overlay = self._renderer.overlay
            spent = time.perf_counter() - self._started
            self._coarseness = min(max(self._coarseness + (spent > _SLOW) - (spent < _QUICK), 1), COARSEST)
        elif self._refining is None:
            films = [film.restarted(self.samples) for film in self._films]
            self._refining = self._thread.submit(
                _refine, films, frame.size, frame.environment.background, self._overlay, self._results
            )
        else:
            if self._refining.done():
                self._refining.result()
            if self._results:
                self.picture, self.taken = self._results[0]

    def close(self) -> None:
        self._cancel()
        self._thread.shutdown()

    def _if_new(self, stage: Callable[[Frame], None], frame: Frame) -> bool:
        if self._is_new is None:
            contents = [self._renderer.fill, self._renderer.bounces, *contents_of(frame)]
            self._is_new, self._shown = contents != self._shown, contents
            if self._is_new:
                self._cancel()
                self._renderer.coarseness, self._started = self._coarseness, time.perf_counter()
                self._renderer.begin(frame)
        if self._is_new:
            stage(frame)
        return self._is_new

    def _cancel(self) -> None:
        """The thread winds down by itself, and whatever it still delivers goes to a list that nobody reads."""
        for film in self._films:
            film.backend.cancelled = True
        self._refining, self._results = None, []


def _refine(
    films: list[Film],
    size: tuple[int, int],
    background: tuple[float, ...],
    overlay: Overlay | None,
    results: list[tuple[Pixels, int]],
) -> None:
    while films and films[0].taken < films[0].samples:
        for film in films:
            film.finish_sample()
            if film.backend.cancelled:
                return
        results[:] = [(assembled(films, size, background, overlay), films[0].taken)]


def contents_of(frame: Frame) -> list[object]:
    """All that a frame's picture depends on, in a form that can be compared."""
    targets = {render_view.target.bitmap for render_view in frame.render_views if render_view.target}
    draw_lists: list[DrawList] = [
        *frame.sun_maps,
        *frame.lamp_maps,
        *([frame.overlay.draw_list] if frame.overlay else []),
    ]
    with np.printoptions(floatmode="unique"):
        found: list[object] = [frame.size, frame.environment.map, repr(frame.environment)]
        for render_view in frame.render_views:
            draw_lists += [render_view.draw_list, *([render_view.unculled] if render_view.unculled else [])]
            found += [render_view.corner, render_view.size, render_view.mode, render_view.target]
            found.append(render_view.draw_list.poses.texels.tobytes())
            found += [repr(replace(light, shadow_views=[])) for light in render_view.lights]
            found.append(render_view.scene.drawables["casts_shadow"].tobytes())
    for draw_list in draw_lists:
        calls: dict[bool, list[object]] = {False: [], True: []}
        for call in draw_list.calls:
            span, poses = slice(call.first, call.first + call.count), draw_list.poses
            instances = draw_list.instances[span].tobytes()
            pose_bytes = poses.records[poses.row_of[draw_list.slots[span]]].tobytes() if call.deformation else None
            drawn = call.geometry.digest, call.material_key, call.mirrored, instances, pose_bytes
            calls[call.transparent].append(drawn)
        # Opaque calls are in the order of their meshes' numbers, and soft bodies swap those from frame to frame.
        found += [draw_list.view.matrix.tobytes(), set(calls[False]), calls[True]]
        material_keys = {id(call.material_key): call.material_key for call in draw_list.calls}.values()
        textures = [texture for key in material_keys for name in MAPS if (texture := getattr(key, name))]
        found += [each.pixels.tobytes() for each in textures if each.bitmap.live and each.bitmap not in targets]
    return found
