"""Draws shadow maps, and keeps those in which nothing has moved."""

import numpy as np
from OpenGL import GL

from ..render.draw_list import DrawCall, DrawList
from .surfaces import Surfaces
from .targets import ShadowMaps
from .variants import Setting


class ShadowPass:
    def __init__(self, unit: int, surfaces: Surfaces) -> None:
        self._maps, self._surfaces = ShadowMaps(unit), surfaces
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
        self._surfaces.start(casters, Setting())
        for call in casters.calls:
            # An open surface blocks light from either side.
            closed = call.geometry.convex and np.ptp(call.geometry.bounds, axis=0).all()
            culled = GL.GL_BACK if closed and not call.style.shapes_shadow else None
            self._surfaces.draw(call, "shadow", culled, u_light_matrix=casters.view.matrix)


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
        and not (latest.deformation or latest.style.shapes_shadow)
    )
