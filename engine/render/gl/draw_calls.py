"""Submits the draw calls of a draw list, each with the OpenGL state that it needs."""

from __future__ import annotations

from typing import Any

from ...platform import opengl as GL
from ...platform.window.gl_context import open_context
from ..draw_list import DrawCall, DrawList
from ..pass_variants import has_outline, pass_variant_of
from .deformers import GpuPoses, influence_count
from .merged import MergedGeometry, worth_merging
from .meshes import GpuGeometry
from .programs import Program, ProgramKey
from .resource_cache import GpuCache
from .shader_variants import Deformation, ShaderVariant, ViewFeatures, variant_of
from .textures import Textures


def draw_call(submitter: DrawSubmitter, call: DrawCall, mode: str) -> None:
    mode = pass_variant_of(call, mode)
    culled = None if call.material_key.double_sided else GL.GL_BACK
    if mode == "wireframe":
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_LINE)
        submitter.draw(call, mode, culled)
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
        return
    submitter.draw(call, mode, culled)
    if mode == "shaded" and has_outline(call):
        # The inside of a slightly larger copy shows only around the edge.
        submitter.draw(call, "outline", GL.GL_FRONT)


def draw_blended(submitter: DrawSubmitter, calls: list[DrawCall], mode: str) -> None:
    former = None
    for call in calls:
        # The modes that show geometry show every surface as solid.
        key = call.material_key
        blends = mode == "shaded" or key.on_top
        if (state := (blends, key.blend, key.on_top, key.writes_depth)) != former:
            former = state
            (GL.glEnable if blends else GL.glDisable)(GL.GL_BLEND)
            (GL.glDisable if key.on_top else GL.glEnable)(GL.GL_DEPTH_TEST)
            GL.glDepthMask(not blends or key.writes_depth)
            behind = GL.GL_ONE if key.blend == "additive" else GL.GL_ONE_MINUS_SRC_ALPHA
            GL.glBlendFunc(GL.GL_SRC_ALPHA, behind)
        draw_call(submitter, call, mode)
    restore_state()


def draw_on_top(submitter: DrawSubmitter, calls: list[DrawCall], upside_down: bool) -> None:
    """Blend over a finished picture. Upside down, every triangle is wound the other way."""
    GL.glColorMask(True, True, True, False)
    GL.glDisable(GL.GL_DEPTH_TEST)
    GL.glEnable(GL.GL_BLEND)
    GL.glBlendFunc(GL.GL_SRC_ALPHA, GL.GL_ONE_MINUS_SRC_ALPHA)
    for call in calls:
        draw_call(submitter, call._replace(mirrored=call.mirrored != upside_down), "shaded")
    restore_state()


def restore_state() -> None:
    GL.glEnable(GL.GL_DEPTH_TEST)
    GL.glDepthMask(True)
    GL.glColorMask(True, True, True, True)
    GL.glDisable(GL.GL_BLEND)
    GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)


class DrawSubmitter:
    def __init__(self, programs: GpuCache[ProgramKey, Program]) -> None:
        self.geometries, self.textures, self._programs = GpuCache(GpuGeometry), Textures(), programs
        self.merges = open_context().software
        self._merged = GpuCache(MergedGeometry)
        self._instances = GL.glGenBuffers(1)
        self._poses = GpuPoses()
        self._uploaded: DrawList | None = None
        self._variants: dict[tuple[Any, ...], ShaderVariant] = {}
        self._former_variants: dict[tuple[Any, ...], ShaderVariant] = {}
        self._current: ShaderVariant | None = None

    def start(self, draw_list: DrawList, view_features: ViewFeatures) -> None:
        """Call this before each pass."""
        self._view_features, self._current = view_features, None
        if draw_list.calls and draw_list is not self._uploaded:
            self._uploaded = draw_list
            GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._instances)
            GL.glBufferData(GL.GL_ARRAY_BUFFER, draw_list.instances.nbytes, draw_list.instances, GL.GL_STREAM_DRAW)
            if len(draw_list.poses.records):
                self._poses.upload(draw_list)

    def draw(self, call: DrawCall, pass_variant: str, culled: int | None, **uniforms: Any) -> None:
        """`culled` is the side that is left out, if any."""
        geometry = call.geometry
        if not len(geometry.indices):
            return
        deform = (
            Deformation(call.deformation, influence_count(geometry), geometry.faceted) if call.deformation else None
        )
        colored = geometry.colors is not None
        key = call.material_key, pass_variant, geometry.corners, colored, call.mirrored, self._view_features, deform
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
            instances = self._uploaded.instances[call.first : call.first + call.count]
            self._merged[geometry, variant.vertex_format].draw(instances)
            return
        buffers = self.geometries[geometry.lineage or geometry, variant.vertex_format, bool(deform)]
        if deform:
            buffers.pose(geometry, self._poses, call.first, self._programs[variant.program_key])
        buffers.draw(geometry, self._instances, call.first, call.count)

    def end_frame(self) -> None:
        self._former_variants, self._variants, self._uploaded = self._variants, {}, None
        self.geometries.end_frame()
        self._merged.end_frame()
        self.textures.bitmaps.end_frame()

    def _use(self, variant: ShaderVariant, uniforms: dict[str, Any]) -> None:
        program, self._current = self._programs[variant.program_key], variant
        program.use()
        program.load(variant.uniforms)
        program.set(uniforms)
        for texture in variant.textures:
            self.textures.bind(*texture, fine=self._view_features.fine_filters)
