"""Draws shadow maps, and keeps those in which nothing has moved."""

import numpy as np

from ...platform import opengl as GL
from ..draw_list import DrawCall, DrawList
from ..pass_variants import is_closed
from .draw_calls import DrawSubmitter
from .render_targets import smooth_and_clamp
from .shader_variants import ViewFeatures


class _DepthLayers:
    """An array of depth textures, which grows to as many as a frame needs."""

    def __init__(self, unit: int) -> None:
        self._side, self._unit, self._layers = 0, unit, 0
        self._texture, self._framebuffer = GL.glGenTextures(1), GL.glGenFramebuffers(1)

    def reserve(self, layers: int, side: int) -> bool:
        """Returns whether what the maps held is lost."""
        if not layers or (layers <= self._layers and side == self._side):
            return False
        target, size, self._layers, self._side = GL.GL_TEXTURE_2D_ARRAY, (side, side, layers), layers, side
        GL.glActiveTexture(GL.GL_TEXTURE0 + self._unit)
        GL.glBindTexture(target, self._texture)
        GL.glTexImage3D(target, 0, GL.GL_DEPTH_COMPONENT32F, *size, 0, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT, None)
        smooth_and_clamp(target)
        GL.glTexParameteri(target, GL.GL_TEXTURE_COMPARE_MODE, GL.GL_COMPARE_REF_TO_TEXTURE)
        GL.glActiveTexture(GL.GL_TEXTURE0)
        return True

    def bind(self, layer: int) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
        GL.glFramebufferTextureLayer(GL.GL_FRAMEBUFFER, GL.GL_DEPTH_ATTACHMENT, self._texture, 0, layer)
        GL.glDrawBuffer(GL.GL_NONE)
        GL.glReadBuffer(GL.GL_NONE)
        GL.glViewport(0, 0, self._side, self._side)


class ShadowPass:
    def __init__(self, unit: int, submitter: DrawSubmitter) -> None:
        self._maps, self._submitter = _DepthLayers(unit), submitter
        self._drawn: dict[int, DrawList] = {}

    def draw(self, draw_lists: list[DrawList], side: int) -> None:
        if self._maps.reserve(len(draw_lists), side):
            self._drawn = {}
        former, self._drawn = self._drawn, {}
        for layer, casters in enumerate(draw_lists):
            if layer not in former or not _same_shadow(former[layer], casters):
                self._draw_map(layer, casters)
            self._drawn[layer] = casters

    def _draw_map(self, layer: int, casters: DrawList) -> None:
        self._maps.bind(layer)
        GL.glClear(GL.GL_DEPTH_BUFFER_BIT)
        self._submitter.start(casters, ViewFeatures())
        for call in casters.calls:
            culled = GL.GL_BACK if is_closed(call.geometry) and not call.material_key.shapes_shadow else None
            self._submitter.draw(call, "shadow", culled, u_light_matrix=casters.view.matrix)


def _same_shadow(former: DrawList, latest: DrawList) -> bool:
    return (
        len(former.calls) == len(latest.calls)
        and all(map(_same_call, former.calls, latest.calls))
        and np.array_equal(former.view.matrix, latest.view.matrix)
        and np.array_equal(former.instances, latest.instances)
    )


def _same_call(former: DrawCall, latest: DrawCall) -> bool:
    """Poses, shaders and the textures of cut-outs can change while a call stays the same."""
    return (
        former.geometry is latest.geometry
        and former == latest
        and not (latest.deformation or latest.material_key.shapes_shadow)
    )
