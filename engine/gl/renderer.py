"""Draws a frame's draw lists with OpenGL 3.3."""

import functools

import numpy as np
from OpenGL import GL

from ..errors import GraphicsError
from ..render.draw_list import DrawCall, DrawList
from ..render.frame import Frame
from .context import open_context
from .programs import FRAME_BINDING, TEXTURE_UNITS, Defines, Program
from .resources import GpuCache, GpuGeometry, GpuTexture
from .targets import Picture, ShadowMaps
from .uniforms import LIMITS, NO_LIGHTS, frame_uniforms


class GlRenderer:
    """One serves every world of a process. `begin`, then the passes in order, then `finish`."""

    picture: Picture

    def __init__(self) -> None:
        self.geometries, self.textures = GpuCache(GpuGeometry), GpuCache(GpuTexture)
        self._pictures = GpuCache(Picture, frames=2)
        self._program = functools.cache(Program)
        self._shadow_maps = ShadowMaps()
        self._instances, self._frame_block = GL.glGenBuffers(2)
        self._has_shadows, self._ready = False, False
        self._lighting: Defines = NO_LIGHTS
        # A software driver works only when it must, which would charge all its time to the last pass.
        self._wait = GL.glFinish if open_context().software else lambda: None

    def begin(self, frame: Frame) -> None:
        self.picture = self._pictures[(*frame.size, frame.samples)]
        self._has_shadows, self._ready = False, False
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_LEQUAL)
        GL.glDepthMask(True)
        GL.glDisable(GL.GL_BLEND)
        GL.glDisable(GL.GL_SCISSOR_TEST)

    def draw_shadows(self, frame: Frame) -> None:
        if not frame.shadow_lists:
            return
        self._shadow_maps.reserve(len(frame.shadow_lists), TEXTURE_UNITS["shadow_maps"])
        program = self._program("depth")
        program.use()
        for layer, draw_list in enumerate(frame.shadow_lists):
            self._shadow_maps.bind(layer)
            GL.glClear(GL.GL_DEPTH_BUFFER_BIT)
            GL.glUniformMatrix4fv(program["light_matrix"], 1, True, draw_list.view.matrix.astype(np.float32))
            self._upload(draw_list)
            for call in draw_list.calls:
                # An open surface blocks light from either side.
                self._draw(
                    call,
                    both_sides=not call.geometry.convex or not np.ptp(call.geometry.bounds, axis=0).all(),
                )
        self._has_shadows = True
        self._wait()

    def draw_opaque(self, frame: Frame) -> None:
        self._draw_surfaces(frame, transparent=False)

    def draw_transparent(self, frame: Frame) -> None:
        self._start_picture(frame)
        GL.glEnable(GL.GL_BLEND)
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA, GL.GL_ZERO, GL.GL_ONE)
        GL.glDepthMask(False)
        self._draw_surfaces(frame, transparent=True)
        GL.glDepthMask(True)
        GL.glDisable(GL.GL_BLEND)

    def finish(self, frame: Frame) -> None:
        self._start_picture(frame)
        self.picture.resolve()
        for cache in (self.geometries, self.textures, self._pictures):
            cache.end_frame()
        self._wait()
        if error := GL.glGetError():
            cause = "ran out of memory" if error == GL.GL_OUT_OF_MEMORY else f"reported error {error:#x}"
            raise GraphicsError(f"OpenGL {cause}; `kinema doctor` checks the driver")

    def _start_picture(self, frame: Frame) -> None:
        """Whichever pass comes first does this, since any of them may be switched off."""
        if self._ready:
            return
        self._ready = True
        self.picture.bind()
        GL.glClearColor(*frame.background, 1)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        block, self._lighting = frame_uniforms(frame, self._has_shadows)
        GL.glBindBufferBase(GL.GL_UNIFORM_BUFFER, FRAME_BINDING, self._frame_block)
        GL.glBufferData(GL.GL_UNIFORM_BUFFER, block.nbytes, block, GL.GL_STREAM_DRAW)
        self._upload(frame.draw_list)

    def _draw_surfaces(self, frame: Frame, transparent: bool) -> None:
        self._start_picture(frame)
        current = None
        for call in frame.draw_list.calls:
            if call.transparent == transparent:
                if current != (variant := (call.style, call.mirrored, call.geometry.colors is not None)):
                    current = variant
                    self._use_style(call)
                self._draw(call, call.style.double_sided)
        self._wait()

    def _use_style(self, call: DrawCall) -> None:
        style = call.style
        features = {
            f"SHADING_{style.shading.upper()}": True,
            "TEXTURE": style.texture is not None,
            "VERTEX_COLORS": call.geometry.colors is not None,
            "DOUBLE_SIDED": style.double_sided,
            "MIRRORED": call.mirrored,
        }
        defines = tuple((name, 1) for name, used in features.items() if used)
        program = self._program(
            "surface", LIMITS + defines + (NO_LIGHTS if style.shading == "unlit" else self._lighting)
        )
        program.use()
        GL.glUniform2f(program["finish"], style.roughness, style.metallic)
        GL.glUniform3f(program["emissive"], *style.emissive)
        if style.texture is not None:
            self.textures[style.texture].bind()

    def _upload(self, draw_list: DrawList) -> None:
        if draw_list.calls:
            GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._instances)
            GL.glBufferData(GL.GL_ARRAY_BUFFER, draw_list.instances.nbytes, draw_list.instances, GL.GL_STREAM_DRAW)

    def _draw(self, call: DrawCall, both_sides: bool) -> None:
        (GL.glDisable if both_sides else GL.glEnable)(GL.GL_CULL_FACE)
        GL.glFrontFace(GL.GL_CW if call.mirrored else GL.GL_CCW)
        if len(call.geometry.indices):
            self.geometries[call.geometry].draw(self._instances, call.first, call.count)


@functools.cache
def shared_renderer() -> GlRenderer:
    return GlRenderer()
