"""Draws a frame's shots with OpenGL 3.3."""

import collections
import functools
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from OpenGL import GL

from ..errors import GraphicsError
from ..render.draw_list import DrawCall
from ..render.frame import Frame, Shot
from ..render.lighting import LAMP_SHADOW_SIZE, SHADOW_SIZE
from .cache import GpuCache
from .context import open_context
from .grading import grade
from .programs import FRAME_BINDING, TEXTURE_UNITS, Program
from .screen import Screen
from .sky import GpuEnvironment
from .surfaces import Surfaces
from .targets import Picture, PictureKind, ShadowMaps
from .timers import PassTimers
from .uniforms import frame_block, light_defines
from .variants import Setting

PROGRAMS_KEPT_FOR_FRAMES = 20_000


class GlRenderer:
    """One serves every world of a process. `begin`, then the passes in order, then `finish`."""

    picture: Picture

    def __init__(self) -> None:
        self._programs = GpuCache(Program, PROGRAMS_KEPT_FOR_FRAMES)
        self.surfaces, self._screen = Surfaces(self._programs), Screen(self._programs)
        self._environments = GpuCache(functools.partial(GpuEnvironment, screen=self._screen))
        self._pictures: GpuCache[tuple[PictureKind, int], Picture] = GpuCache(lambda key: Picture(key[0]), frames=2)
        self._sun_maps = ShadowMaps(SHADOW_SIZE, TEXTURE_UNITS["sun_maps"])
        self._lamp_maps = ShadowMaps(LAMP_SHADOW_SIZE, TEXTURE_UNITS["lamp_maps"])
        self._frame_block = GL.glGenBuffers(1)
        self.timers = PassTimers()
        # A software driver works only when it must, which would charge all its time to the last pass.
        self._wait = GL.glFinish if open_context().software else lambda: None

    def begin(self, frame: Frame) -> None:
        self.timers.collect()
        self._has_shadows = False
        self._canvases: dict[Shot, Picture] = {}
        self._entered: Shot | None = None
        self._lent: collections.Counter[PictureKind] = collections.Counter()
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        _restore_state()

    def draw_shadows(self, frame: Frame) -> None:
        if frame.sun_maps or frame.lamp_maps:
            with self._pass(frame, "draw_shadows"):
                self._draw_shadows(frame)

    def _draw_shadows(self, frame: Frame) -> None:
        self._upload_block(frame, frame.shots[-1])
        for maps, draw_lists in ((self._sun_maps, frame.sun_maps), (self._lamp_maps, frame.lamp_maps)):
            maps.reserve(len(draw_lists))
            for layer, draw_list in enumerate(draw_lists):
                maps.bind(layer)
                GL.glClear(GL.GL_DEPTH_BUFFER_BIT)
                self.surfaces.start(draw_list, Setting())
                for call in draw_list.calls:
                    # An open surface blocks light from either side.
                    closed = call.geometry.convex and np.ptp(call.geometry.bounds, axis=0).all()
                    culled = GL.GL_BACK if closed and not call.style.shapes_shadow else None
                    self.surfaces.draw(call, "shadow", culled, u_light_matrix=draw_list.view.matrix)
        self._has_shadows = True

    def draw_textures(self, frame: Frame) -> None:
        for shot in frame.shots:
            if shot.target is not None:
                with self._pass(frame, "draw_textures"):
                    self._draw_opaque(frame, shot)
                    self._draw_transparent(frame, shot)
                    self.surfaces.textures.bitmaps[shot.target.bitmap, True].take(self._developed(frame, shot))

    def draw_opaque(self, frame: Frame) -> None:
        with self._pass(frame, "draw_opaque"):
            for shot in frame.screen_shots:
                self._draw_opaque(frame, shot)

    def draw_transparent(self, frame: Frame) -> None:
        with self._pass(frame, "draw_transparent"):
            for shot in frame.screen_shots:
                self._draw_transparent(frame, shot)

    def finish(self, frame: Frame) -> None:
        with self._pass(frame, "finish_picture"):
            self._compose(frame)
        self._canvases, self._entered = {}, None
        for cache in (self.surfaces, self._pictures, self._environments, self._programs):
            cache.end_frame()
        if error := GL.glGetError():
            cause = "ran out of memory" if error == GL.GL_OUT_OF_MEMORY else f"reported error {error:#x}"
            raise GraphicsError(f"OpenGL {cause}; `kinema doctor` checks the driver")

    @contextmanager
    def _pass(self, frame: Frame, name: str) -> Iterator[None]:
        with self.timers.timing(name, frame.gpu_ms):
            yield
        self._wait()

    def _compose(self, frame: Frame) -> None:
        shots = frame.screen_shots
        pictures = [self._developed(frame, shot) for shot in shots]
        if [shot.size for shot in shots] == [frame.size]:
            self.picture = pictures[0]
        else:
            self.picture = self._lend(PictureKind(frame.size))
            self.picture.clear(frame.air.background)
            for shot, picture in zip(shots, pictures, strict=True):
                picture.copy_into(self.picture, shot.corner)
        if frame.overlay:
            self._draw_overlay(frame, frame.overlay)

    def _draw_opaque(self, frame: Frame, shot: Shot) -> None:
        self._enter(frame, shot)
        for call in shot.draw_list.calls:
            if not call.transparent:
                self._draw(call, shot.mode)
        _restore_state()
        air = frame.air
        if air.environment and air.sky_blur is not None and shot.mode == "shaded":
            self._environments[air.environment].draw(shot.view, air.sky_blur)

    def _draw_transparent(self, frame: Frame, shot: Shot) -> None:
        self._enter(frame, shot)
        former = None
        for call in shot.draw_list.calls:
            if not call.transparent:
                continue
            # The modes that show geometry show every surface as solid.
            blends = shot.mode == "shaded" or call.style.on_top
            if (state := (blends, call.style.blend, call.style.on_top, call.style.writes_depth)) != former:
                former = state
                (GL.glEnable if blends else GL.glDisable)(GL.GL_BLEND)
                (GL.glDisable if call.style.on_top else GL.glEnable)(GL.GL_DEPTH_TEST)
                GL.glDepthMask(not blends or call.style.writes_depth)
                behind = GL.GL_ONE if call.style.blend == "additive" else GL.GL_ONE_MINUS_SRC_ALPHA
                GL.glBlendFunc(GL.GL_SRC_ALPHA, behind)
            self._draw(call, shot.mode)
        _restore_state()

    def _draw_overlay(self, frame: Frame, shot: Shot) -> None:
        self.picture.bind(resolved=True)
        self._upload_block(frame, shot)
        GL.glColorMask(True, True, True, False)
        GL.glDisable(GL.GL_DEPTH_TEST)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFunc(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA)
        self.surfaces.start(shot.draw_list, Setting())
        for call in shot.draw_list.calls:
            self._draw(call, "shaded")
        _restore_state()

    def _draw(self, call: DrawCall, mode: str) -> None:
        if call.geometry.corners < 3 or call.style.on_top:
            mode = "shaded"
        culled = None if call.style.double_sided else GL.GL_BACK
        if mode == "wireframe":
            GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_LINE)
            self.surfaces.draw(call, mode, culled)
            GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
            return
        self.surfaces.draw(call, mode, culled)
        if mode == "shaded" and call.style.outline and call.geometry.corners == 3 and not call.transparent:
            # The inside of a slightly larger copy shows only around the edge.
            self.surfaces.draw(call, "outline", GL.GL_FRONT)

    def _enter(self, frame: Frame, shot: Shot) -> None:
        """Whichever pass comes first clears the picture, since any of them may be switched off."""
        air = frame.air
        if air.environment:
            self._environments[air.environment].bind()
        if shot not in self._canvases:
            graded = air.grading.needed and shot.mode == "shaded"
            self._canvases[shot] = self._lend(PictureKind(shot.size, frame.samples, bright=graded, depth=True))
            self._canvases[shot].clear(air.background if shot.mode in ("shaded", "wireframe") else (0, 0, 0))
        self._canvases[shot].bind()
        self._upload_block(frame, shot)
        # Pictures stay opaque, whatever a surface's alpha.
        GL.glColorMask(True, True, True, False)
        lights = (light_defines(shot.lights, shadows) for shadows in (self._has_shadows, False))
        fog = air.haze.kind if air.haze else None
        self.surfaces.start(shot.draw_list, Setting(next(lights), next(lights), air.environment is not None, fog))

    def _upload_block(self, frame: Frame, shot: Shot) -> None:
        if shot is not self._entered:
            self._entered, block = shot, frame_block(frame, shot)
            GL.glBindBufferBase(GL.GL_UNIFORM_BUFFER, FRAME_BINDING, self._frame_block)
            GL.glBufferData(GL.GL_UNIFORM_BUFFER, block.nbytes, block, GL.GL_STREAM_DRAW)

    def _developed(self, frame: Frame, shot: Shot) -> Picture:
        if shot not in self._canvases:
            self._enter(frame, shot)
            _restore_state()
        canvas = self._canvases[shot]
        canvas.resolve()
        if not canvas.kind.bright:
            return canvas
        result = self._lend(PictureKind(shot.size))
        grade(self._screen, frame.air.grading, canvas, result, lambda size: self._lend(PictureKind(size, bright=True)))
        return result

    def _lend(self, kind: PictureKind) -> Picture:
        """A picture that nothing else uses in this frame."""
        self._lent[kind] += 1
        return self._pictures[kind, self._lent[kind]]


def _restore_state() -> None:
    GL.glEnable(GL.GL_DEPTH_TEST)
    GL.glDepthMask(True)
    GL.glColorMask(True, True, True, True)
    GL.glDisable(GL.GL_BLEND)
    GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)


@functools.cache
def shared_renderer() -> GlRenderer:
    return GlRenderer()
