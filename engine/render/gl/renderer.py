"""Draws a frame's render views with OpenGL 3.3."""

import collections
import functools

from ...platform import opengl as GL
from ...platform.window.gl_context import open_context
from ..draw_list import DrawCall
from ..frame import Frame, RenderView
from ..lighting import map_size
from .draw_calls import DrawSubmitter, draw_blended, draw_call, draw_on_top, restore_state
from .errors import raise_errors
from .fullscreen import FullscreenPass
from .post_process import apply_post_process
from .programs import FRAME_BINDING, TEXTURE_UNITS, Program
from .render_targets import RenderTarget, TargetFormat
from .resource_cache import GpuCache
from .shader_variants import ViewFeatures
from .shadows import ShadowPass
from .sky import GpuEnvironment
from .timers import PassTimers, SoftwareTimers
from .uniforms import frame_block, light_defines

PROGRAMS_KEPT_FOR_FRAMES = 20_000


class GlRenderer:
    """One serves every world of a process. `begin`, then the passes in order, then `finish`."""

    picture: RenderTarget

    def __init__(self) -> None:
        self._programs = GpuCache(Program, PROGRAMS_KEPT_FOR_FRAMES)
        self.submitter, self._fullscreen = DrawSubmitter(self._programs), FullscreenPass(self._programs)
        self._environments = GpuCache(functools.partial(GpuEnvironment, fullscreen=self._fullscreen))
        self._target_pool: GpuCache[tuple[TargetFormat, int], RenderTarget] = GpuCache(
            lambda key: RenderTarget(key[0]), frames=2
        )
        self._sun_maps = ShadowPass(TEXTURE_UNITS["sun_maps"], self.submitter)
        self._lamp_maps = ShadowPass(TEXTURE_UNITS["lamp_maps"], self.submitter)
        self._frame_block = GL.glGenBuffers(1)
        self.timers = SoftwareTimers() if open_context().software else PassTimers()

    def begin(self, frame: Frame) -> None:
        self.timers.collect()
        self._has_shadows = False
        self._scene_targets: dict[RenderView, RenderTarget] = {}
        self._entered: tuple[RenderView, TargetFormat] | None = None
        self._acquired: collections.Counter[TargetFormat] = collections.Counter()
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDisable(GL.GL_SCISSOR_TEST)
        restore_state()

    def draw_shadows(self, frame: Frame) -> None:
        if frame.sun_maps or frame.lamp_maps:
            with self.timers.timing("draw_shadows", frame.gpu_ms):
                self._upload_block(frame, frame.render_views[-1], _scene_format(frame, frame.render_views[-1]))
                self._sun_maps.draw(frame.sun_maps, map_size(True, frame.quality))
                self._lamp_maps.draw(frame.lamp_maps, map_size(False, frame.quality))
            self._has_shadows = True

    def draw_textures(self, frame: Frame) -> None:
        for render_view in frame.render_views:
            if render_view.target is not None:
                with self.timers.timing("draw_textures", frame.gpu_ms):
                    self._draw_opaque(frame, render_view)
                    self._draw_transparent(frame, render_view)
                    bitmap = self.submitter.textures.bitmaps[render_view.target.bitmap, True]
                    bitmap.copy_from(self._post_processed(frame, render_view))

    def draw_opaque(self, frame: Frame) -> None:
        with self.timers.timing("draw_opaque", frame.gpu_ms):
            for render_view in frame.screen_views:
                self._draw_opaque(frame, render_view)

    def draw_transparent(self, frame: Frame) -> None:
        with self.timers.timing("draw_transparent", frame.gpu_ms):
            for render_view in frame.screen_views:
                self._draw_transparent(frame, render_view)

    def finish(self, frame: Frame) -> None:
        with self.timers.timing("finish_picture", frame.gpu_ms):
            self._compose(frame)
        self._scene_targets, self._entered = {}, None
        for cache in (self.submitter, self._target_pool, self._environments, self._programs):
            cache.end_frame()
        raise_errors()

    def _compose(self, frame: Frame) -> None:
        render_views = frame.screen_views
        targets = [self._post_processed(frame, render_view) for render_view in render_views]
        whole = [render_view.size for render_view in render_views] == [frame.size]
        if frame.quality.resolution < 1:
            self.picture = self._acquire(TargetFormat(frame.size, bgra=True, top_first=True))
            if not whole:
                self.picture.clear(frame.environment.background)
            for render_view, target in zip(render_views, targets, strict=True):
                self._upscale(frame, render_view, target)
        elif whole:
            self.picture = targets[0]
        else:
            self.picture = self._acquire(TargetFormat(frame.size))
            self.picture.clear(frame.environment.background)
            for render_view, target in zip(render_views, targets, strict=True):
                target.copy_into(self.picture, render_view.corner)
        if frame.overlay:
            self.picture.bind(resolved=True)
            self._draw_on_top(frame, frame.overlay, frame.overlay.draw_list.calls)

    def _upscale(self, frame: Frame, render_view: RenderView, small: RenderTarget) -> None:
        """Labels and all else that lies on top are drawn afterwards, so that they stay sharp."""
        self.picture.bind()
        GL.glViewport(*render_view.corner, *render_view.size)
        small.bind_texture()
        GL.glDisable(GL.GL_DEPTH_TEST)
        self._fullscreen.upscale()
        on_top = [call for call in render_view.draw_list.calls if call.material_key.on_top]
        self._draw_on_top(frame, render_view, on_top)

    def _draw_opaque(self, frame: Frame, render_view: RenderView) -> None:
        self._enter(frame, render_view)
        for call in render_view.draw_list.calls:
            if not call.transparent:
                draw_call(self.submitter, call, render_view.mode)
        restore_state()
        environment = frame.environment
        if environment.map and environment.sky_blur is not None and render_view.mode == "shaded":
            sky = self._environments[environment.map]
            sky.draw(render_view.view, environment.sky_blur, fine=frame.quality.fine_filters)

    def _draw_transparent(self, frame: Frame, render_view: RenderView) -> None:
        self._enter(frame, render_view)
        later, calls = _is_upscaled(frame, render_view), render_view.draw_list.calls
        calls = [call for call in calls if call.transparent and not (later and call.material_key.on_top)]
        draw_blended(self.submitter, calls, render_view.mode)

    def _draw_on_top(self, frame: Frame, render_view: RenderView, calls: list[DrawCall]) -> None:
        self._upload_block(frame, render_view, self.picture.format)
        self.submitter.start(render_view.draw_list, ViewFeatures())
        draw_on_top(self.submitter, calls, self.picture.format.top_first)

    def _enter(self, frame: Frame, render_view: RenderView) -> None:
        """Whichever pass comes first clears the target, since any of them may be switched off."""
        environment = frame.environment
        if environment.map:
            self._environments[environment.map].bind()
        if render_view not in self._scene_targets:
            self._scene_targets[render_view] = self._acquire(_scene_format(frame, render_view))
            background = environment.background if render_view.mode in ("shaded", "wireframe") else (0, 0, 0)
            self._scene_targets[render_view].clear(background)
        self._scene_targets[render_view].bind()
        self._upload_block(frame, render_view, self._scene_targets[render_view].format)
        # Render targets stay opaque, whatever a surface's alpha.
        GL.glColorMask(True, True, True, False)
        lights = light_defines(render_view.lights, self._has_shadows)
        unshadowed = light_defines(render_view.lights, shadows=False)
        fog = environment.fog.kind if environment.fog else None
        view_features = ViewFeatures(lights, unshadowed, environment.map is not None, fog, frame.quality.fine_filters)
        self.submitter.start(render_view.draw_list, view_features)

    def _upload_block(self, frame: Frame, render_view: RenderView, format: TargetFormat) -> None:
        if (render_view, format) != self._entered:
            self._entered, block = (render_view, format), frame_block(frame, render_view, format)
            GL.glBindBufferBase(GL.GL_UNIFORM_BUFFER, FRAME_BINDING, self._frame_block)
            GL.glBufferData(GL.GL_UNIFORM_BUFFER, block.nbytes, block, GL.GL_STREAM_DRAW)

    def _post_processed(self, frame: Frame, render_view: RenderView) -> RenderTarget:
        if render_view not in self._scene_targets:
            self._enter(frame, render_view)
            restore_state()
        target = self._scene_targets[render_view]
        target.resolve()
        if not target.format.hdr:
            return target
        result = self._acquire(TargetFormat(target.size, bgra=_is_upscaled(frame, render_view)))
        apply_post_process(self._fullscreen, frame.environment.post_process, target, result, self._acquire)
        return result

    def _acquire(self, format: TargetFormat) -> RenderTarget:
        """A render target that nothing else uses in this frame."""
        self._acquired[format] += 1
        return self._target_pool[format, self._acquired[format]]


def _is_upscaled(frame: Frame, render_view: RenderView) -> bool:
    return frame.quality.resolution < 1 and render_view.target is None


def _scene_format(frame: Frame, render_view: RenderView) -> TargetFormat:
    hdr = frame.environment.post_process.needed and render_view.mode == "shaded"
    upscaled = _is_upscaled(frame, render_view)
    size = frame.quality.reduced_size(render_view.size) if upscaled else render_view.size
    return TargetFormat(size, frame.samples, hdr, depth=True, bgra=upscaled and not hdr and frame.samples == 1)


@functools.cache
def shared_renderer() -> GlRenderer:
    return GlRenderer()
