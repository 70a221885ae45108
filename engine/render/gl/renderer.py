"""Draws a frame's shots with OpenGL 3.3."""

import collections
import functools

from OpenGL import GL

from ...platform.window.gl_context import open_context
from ..draw_list import DrawCall
from ..frame import Frame, Shot
from ..lighting import map_size
from .draw_calls import Surfaces, draw_blended, draw_call, draw_on_top, restore_state
from .errors import raise_errors
from .post_process import grade
from .programs import FRAME_BINDING, TEXTURE_UNITS, Program
from .render_targets import Picture, PictureKind
from .resource_cache import GpuCache
from .screen import Screen
from .shader_variants import Setting
from .shadows import ShadowPass
from .sky import GpuEnvironment
from .timers import PassTimers, SoftwareTimers
from .uniforms import frame_block, light_defines

PROGRAMS_KEPT_FOR_FRAMES = 20_000


class GlRenderer:
    """One serves every world of a process. `begin`, then the passes in order, then `finish`."""

    picture: Picture

    def __init__(self) -> None:
        self._programs = GpuCache(Program, PROGRAMS_KEPT_FOR_FRAMES)
        self.surfaces, self._screen = Surfaces(self._programs), Screen(self._programs)
        self._environments = GpuCache(functools.partial(GpuEnvironment, screen=self._screen))
        self._pictures: GpuCache[tuple[PictureKind, int], Picture] = GpuCache(lambda key: Picture(key[0]), frames=2)
        self._sun_maps = ShadowPass(TEXTURE_UNITS["sun_maps"], self.surfaces)
        self._lamp_maps = ShadowPass(TEXTURE_UNITS["lamp_maps"], self.surfaces)
        self._frame_block = GL.glGenBuffers(1)
        self.timers = SoftwareTimers() if open_context().software else PassTimers()

    def begin(self, frame: Frame) -> None:
        self.timers.collect()
        self._has_shadows = False
        self._canvases: dict[Shot, Picture] = {}
        self._entered: tuple[Shot, PictureKind] | None = None
        self._lent: collections.Counter[PictureKind] = collections.Counter()
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        restore_state()

    def draw_shadows(self, frame: Frame) -> None:
        if frame.sun_maps or frame.lamp_maps:
            with self.timers.timing("draw_shadows", frame.gpu_ms):
                self._upload_block(frame, frame.shots[-1], _canvas_kind(frame, frame.shots[-1]))
                self._sun_maps.draw(frame.sun_maps, map_size(True, frame.quality))
                self._lamp_maps.draw(frame.lamp_maps, map_size(False, frame.quality))
            self._has_shadows = True

    def draw_textures(self, frame: Frame) -> None:
        for shot in frame.shots:
            if shot.target is not None:
                with self.timers.timing("draw_textures", frame.gpu_ms):
                    self._draw_opaque(frame, shot)
                    self._draw_transparent(frame, shot)
                    self.surfaces.textures.bitmaps[shot.target.bitmap, True].take(self._developed(frame, shot))

    def draw_opaque(self, frame: Frame) -> None:
        with self.timers.timing("draw_opaque", frame.gpu_ms):
            for shot in frame.screen_shots:
                self._draw_opaque(frame, shot)

    def draw_transparent(self, frame: Frame) -> None:
        with self.timers.timing("draw_transparent", frame.gpu_ms):
            for shot in frame.screen_shots:
                self._draw_transparent(frame, shot)

    def finish(self, frame: Frame) -> None:
        with self.timers.timing("finish_picture", frame.gpu_ms):
            self._compose(frame)
        self._canvases, self._entered = {}, None
        for cache in (self.surfaces, self._pictures, self._environments, self._programs):
            cache.end_frame()
        raise_errors()

    def _compose(self, frame: Frame) -> None:
        shots = frame.screen_shots
        pictures = [self._developed(frame, shot) for shot in shots]
        whole = [shot.size for shot in shots] == [frame.size]
        if frame.quality.resolution < 1:
            self.picture = self._lend(PictureKind(frame.size, bgra=True, top_first=True))
            if not whole:
                self.picture.clear(frame.air.background)
            for shot, picture in zip(shots, pictures, strict=True):
                self._enlarge(frame, shot, picture)
        elif whole:
            self.picture = pictures[0]
        else:
            self.picture = self._lend(PictureKind(frame.size))
            self.picture.clear(frame.air.background)
            for shot, picture in zip(shots, pictures, strict=True):
                picture.copy_into(self.picture, shot.corner)
        if frame.overlay:
            self.picture.bind(resolved=True)
            self._draw_on_top(frame, frame.overlay, frame.overlay.draw_list.calls)

    def _enlarge(self, frame: Frame, shot: Shot, small: Picture) -> None:
        """Labels and all else that lies on top are drawn afterwards, so that they stay sharp."""
        self.picture.bind()
        GL.glViewport(*shot.corner, *shot.size)
        small.bind_texture()
        GL.glDisable(GL.GL_DEPTH_TEST)
        self._screen.enlarge()
        self._draw_on_top(frame, shot, [call for call in shot.draw_list.calls if call.style.on_top])

    def _draw_opaque(self, frame: Frame, shot: Shot) -> None:
        self._enter(frame, shot)
        for call in shot.draw_list.calls:
            if not call.transparent:
                draw_call(self.surfaces, call, shot.mode)
        restore_state()
        air = frame.air
        if air.environment and air.sky_blur is not None and shot.mode == "shaded":
            self._environments[air.environment].draw(shot.view, air.sky_blur, fine=frame.quality.fine_filters)

    def _draw_transparent(self, frame: Frame, shot: Shot) -> None:
        self._enter(frame, shot)
        later = _is_enlarged(frame, shot)
        calls = [call for call in shot.draw_list.calls if call.transparent and not (later and call.style.on_top)]
        draw_blended(self.surfaces, calls, shot.mode)

    def _draw_on_top(self, frame: Frame, shot: Shot, calls: list[DrawCall]) -> None:
        self._upload_block(frame, shot, self.picture.kind)
        self.surfaces.start(shot.draw_list, Setting())
        draw_on_top(self.surfaces, calls, self.picture.kind.top_first)

    def _enter(self, frame: Frame, shot: Shot) -> None:
        """Whichever pass comes first clears the picture, since any of them may be switched off."""
        air = frame.air
        if air.environment:
            self._environments[air.environment].bind()
        if shot not in self._canvases:
            self._canvases[shot] = self._lend(_canvas_kind(frame, shot))
            self._canvases[shot].clear(air.background if shot.mode in ("shaded", "wireframe") else (0, 0, 0))
        self._canvases[shot].bind()
        self._upload_block(frame, shot, self._canvases[shot].kind)
        # Pictures stay opaque, whatever a surface's alpha.
        GL.glColorMask(True, True, True, False)
        lights, unshadowed = light_defines(shot.lights, self._has_shadows), light_defines(shot.lights, shadows=False)
        fog = air.haze.kind if air.haze else None
        setting = Setting(lights, unshadowed, air.environment is not None, fog, frame.quality.fine_filters)
        self.surfaces.start(shot.draw_list, setting)

    def _upload_block(self, frame: Frame, shot: Shot, canvas: PictureKind) -> None:
        if (shot, canvas) != self._entered:
            self._entered, block = (shot, canvas), frame_block(frame, shot, canvas)
            GL.glBindBufferBase(GL.GL_UNIFORM_BUFFER, FRAME_BINDING, self._frame_block)
            GL.glBufferData(GL.GL_UNIFORM_BUFFER, block.nbytes, block, GL.GL_STREAM_DRAW)

    def _developed(self, frame: Frame, shot: Shot) -> Picture:
        if shot not in self._canvases:
            self._enter(frame, shot)
            restore_state()
        canvas = self._canvases[shot]
        canvas.resolve()
        if not canvas.kind.bright:
            return canvas
        result = self._lend(PictureKind(canvas.size, bgra=_is_enlarged(frame, shot)))
        grade(self._screen, frame.air.grading, canvas, result, lambda size: self._lend(PictureKind(size, bright=True)))
        return result

    def _lend(self, kind: PictureKind) -> Picture:
        """A picture that nothing else uses in this frame."""
        self._lent[kind] += 1
        return self._pictures[kind, self._lent[kind]]


def _is_enlarged(frame: Frame, shot: Shot) -> bool:
    return frame.quality.resolution < 1 and shot.target is None


def _canvas_kind(frame: Frame, shot: Shot) -> PictureKind:
    graded, enlarged = frame.air.grading.needed and shot.mode == "shaded", _is_enlarged(frame, shot)
    size = frame.quality.reduced_size(shot.size) if enlarged else shot.size
    return PictureKind(size, frame.samples, graded, depth=True, bgra=enlarged and not graded and frame.samples == 1)


@functools.cache
def shared_renderer() -> GlRenderer:
    return GlRenderer()
