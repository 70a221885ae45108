"""Issues the draw calls of a draw list."""

from typing import Any

from OpenGL import GL

from ..render.draw_list import DrawCall, DrawList
from .cache import GpuCache
from .context import open_context
from .deformers import GpuPoses, influence_count
from .merged import MergedGeometry, worth_merging
from .meshes import GpuGeometry
from .programs import Program, Recipe
from .textures import Textures
from .variants import Deformation, Setting, Variant, variant_of


class Surfaces:
    def __init__(self, programs: GpuCache[Recipe, Program]) -> None:
        self.geometries, self.textures, self._programs = GpuCache(GpuGeometry), Textures(), programs
        self.merges = open_context().software
        self._merged = GpuCache(MergedGeometry)
        self._instances = GL.glGenBuffers(1)
        self._poses = GpuPoses()
        self._uploaded: DrawList | None = None
        self._variants: dict[tuple[Any, ...], Variant] = {}
        self._former_variants: dict[tuple[Any, ...], Variant] = {}
        self._current: Variant | None = None

    def start(self, draw_list: DrawList, setting: Setting) -> None:
        """Call this before each pass."""
        self._setting, self._current = setting, None
        if draw_list.calls and draw_list is not self._uploaded:
            self._uploaded = draw_list
            GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._instances)
            GL.glBufferData(GL.GL_ARRAY_BUFFER, draw_list.instances.nbytes, draw_list.instances, GL.GL_STREAM_DRAW)
            if len(draw_list.poses.records):
                self._poses.upload(draw_list)

    def draw(self, call: DrawCall, purpose: str, culled: int | None, **uniforms: Any) -> None:
        """`culled` is the side that is left out, if any."""
        geometry = call.geometry
        if not len(geometry.indices):
            return
        deform = (
            Deformation(call.deformation, influence_count(geometry), geometry.faceted) if call.deformation else None
        )
        key = call.style, purpose, geometry.corners, geometry.colors is not None, call.mirrored, self._setting, deform
        if (variant := self._variants.get(key)) is None:
            variant = self._variants[key] = self._former_variants.get(key) or variant_of(*key)
        if variant is not self._current:
            self._use(variant, uniforms)
        if culled is None or geometry.corners < 3:
            GL.glDisable(GL.GL_CULL_FACE)
        else:
            GL.glEnable(GL.GL_CULL_FACE)
            GL.glCullFace(culled)
        GL.glFrontFace(GL.GL_CW if call.mirrored else GL.GL_CCW)
        if self.merges and self._uploaded and worth_merging(call):
            self._merged[geometry, variant.form].draw(self._uploaded.instances[call.first : call.first + call.count])
            return
        buffers = self.geometries[geometry.lineage or geometry, variant.form, bool(deform)]
        if deform:
            buffers.pose(geometry, self._poses, call.first, self._programs[variant.recipe])
        buffers.draw(geometry, self._instances, call.first, call.count)

    def end_frame(self) -> None:
        self._former_variants, self._variants, self._uploaded = self._variants, {}, None
        self.geometries.end_frame()
        self._merged.end_frame()
        self.textures.bitmaps.end_frame()

    def _use(self, variant: Variant, uniforms: dict[str, Any]) -> None:
        program, self._current = self._programs[variant.recipe], variant
        program.use()
        program.load(variant.uniforms)
        program.set(uniforms)
        for texture in variant.textures:
            self.textures.bind(*texture, fine=self._setting.fine_filters)
