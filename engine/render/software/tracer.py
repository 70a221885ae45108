"""Draws one render view by Whitted's recursive ray tracing. Each step works on a batch of rays, and not on one."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Record
from ...native.threads import in_bands
from ..frame import RenderView, ViewEnvironment
from .ambient import paint_background
from .blending import blend_along_rays
from .bounces import RAYS_PER_SURFACE, gather, scatter
from .casting import build_instance_tree, cast, new_stacks
from .layout import HIT, RAY
from .rasterizer import BATCH, Framebuffer, Rasterizer, instances_of
from .rays import aim_camera_rays, aim_shadow_rays, store_colors, store_depths
from .resource_cache import ResourceCache

MOST_LAYERS = 256
"""A ray passes through at most this many see-through surfaces."""


class Cast(NamedTuple):
    """Some rays as they set out, and what they hit."""

    rays: Array
    hits: Array
    bounce: int


class Tracer(Rasterizer):
    """Rays find the meshes. What is measured in pixels, and blended particles, are rasterised over them."""

    traced = True

    def __init__(
        self, cache: ResourceCache, environment: ViewEnvironment, render_view: RenderView, by_edges: bool, bounces: int
    ) -> None:
        super().__init__(cache, environment, render_view, by_edges)
        self._bounces = bounces
        self.log: list[Cast] | None = None
        """Set this to a list to see every ray."""
        parts = np.unique(self.scene.part_of[self._hittable]).tolist()
        trees = {part: self._packer.geometries[part].ray_tree.boxes for part in parts}
        drawables, casts_shadow = render_view.scene.drawables, np.zeros(len(render_view.scene.matrices) + 1, bool)
        casts_shadow[drawables["slot"]] = drawables["casts_shadow"]
        self._instance_tree = build_instance_tree(cache, self.scene, self._hittable, casts_shadow[self.slots], trees)

    def _pack(self, render_view: RenderView) -> Array:
        assert render_view.unculled is not None
        seen, everything = render_view.draw_list, render_view.unculled
        is_entity, is_mesh = seen.slots >= 0, instances_of(seen, lambda call: len(call.geometry.triangles))
        rasterized = ~is_mesh | (~is_entity & instances_of(seen, lambda call: call.transparent))
        # What is in view keeps the detail that the other renderers give it, unless its facets would bend images.
        plain = instances_of(seen, lambda call: not call.material_key.reflection and not call.material_key.refraction)
        in_view = ~rasterized & (plain | ~is_entity) & np.isfinite(seen.instances).all(axis=(1, 2))
        others = instances_of(everything, lambda call: len(call.geometry.triangles))
        others &= ~np.isin(everything.slots, seen.slots[in_view])
        self._hittable = np.concatenate(
            [self._packer.add(everything, render_view.mode, others), self._packer.add(seen, render_view.mode, in_view)]
        )
        self.slots = np.concatenate([everything.slots[others], seen.slots[in_view]])
        """That of each instance that rays can hit, or -1."""
        return self._packer.add(seen, render_view.mode, rasterized)

    def draw_opaque(self, framebuffer: Framebuffer) -> None:
        """See-through meshes are drawn here too, since a ray meets them on its way."""
        camera, width = framebuffer.camera, int(framebuffer.camera["width"])

        def draw_band(top: int, bottom: int) -> None:
            if self.cancelled:
                return
            rays = self.trace_pixels(camera, top * width, (bottom - top) * width)
            store_depths(camera, rays, framebuffer.depths, framebuffer.transparency)
            paint_background(self.lighting, camera, top * width, bottom * width, framebuffer.depths, framebuffer.colors)
            store_colors(rays, framebuffer.colors, self.lighting.environment["ceiling"])

        in_bands(draw_band, camera["height"], max(BATCH // width, 1))
        self._rasterize(framebuffer, self._solid, solid=True)

    def trace_pixels(self, camera: Record, first: int, count: int) -> Array:
        """The camera's rays through a run of pixels, each with the colour that it saw."""
        rays = np.empty(count, RAY)
        aim_camera_rays(camera, first, rays)
        self._follow(camera, rays, 0)
        return rays

    def _follow(self, camera: Record, rays: Array, bounce: int) -> None:
        """Shade what each ray hits, and go on behind it for as long as that is see-through."""
        for _ in range(MOST_LAYERS):
            hits = self._cast(rays, bounce)
            if not blend_along_rays(self.scene.materials, hits, self._shade(camera, hits, rays, bounce), rays):
                break

    def _cast(self, rays: Array, bounce: int) -> Array:
        hits, before = np.empty(len(rays), HIT), None if self.log is None else rays.copy()
        hits = hits[: cast(self.scene, self._instance_tree, rays, new_stacks(), hits)]
        if self.log is not None and before is not None:
            self.log.append(Cast(before, hits, bounce))
        return hits

    def _find_shadows(self, hits: Array, surfaces: Array, visibility: Array, bounce: int) -> None:
        rays = np.empty(len(hits), RAY)
        for number, light in enumerate(self.lighting.lights):
            if light["shadows"]:
                count = aim_shadow_rays(self.scene, light, hits, surfaces, rays)
                visibility[rays["parent"][self._cast(rays[:count], bounce)["owner"]], number] = 0

    def _add_secondary_rays(self, camera: Record, hits: Array, rays: Array, surfaces: Array, bounce: int) -> None:
        sent = np.empty(RAYS_PER_SURFACE * len(hits) if bounce < self._bounces else 0, RAY)
        sent = sent[: scatter(self.scene.materials, self.lighting, camera, hits, rays, surfaces, sent)]
        for first in range(0, len(sent), BATCH):
            self._follow(camera, sent[first : first + BATCH], bounce + 1)
        gather(sent, surfaces)
