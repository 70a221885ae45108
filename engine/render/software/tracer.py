"""Draws one shot by Whitted's recursive ray tracing. Each step works on a batch of rays, and not on one."""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Record
from ...native.threads import in_bands
from ..frame import Air, Shot
from .ambient import paint_background
from .blending import blend_along_rays
from .bounces import RAYS_PER_SURFACE, gather, scatter
from .casting import cast, new_stacks, targets_of
from .layout import HIT, RAY
from .rasterizer import BATCH, Canvas, Rasterizer, instances_of
from .rays import aim_camera_rays, aim_shadow_rays, store_colors, store_depths
from .resource_cache import Stock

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

    def __init__(self, stock: Stock, air: Air, shot: Shot, by_edges: bool, bounces: int) -> None:
        super().__init__(stock, air, shot, by_edges)
        self._bounces = bounces
        self.log: list[Cast] | None = None
        """Set this to a list to see every ray."""
        parts = np.unique(self.scene.part_of[self._hittable]).tolist()
        trees = {part: self._packer.geometries[part].ray_tree.boxes for part in parts}
        drawables, casts_shadow = shot.scenery.drawables, np.zeros(len(shot.scenery.matrices) + 1, bool)
        casts_shadow[drawables["slot"]] = drawables["casts_shadow"]
        self._targets = targets_of(stock, self.scene, self._hittable, casts_shadow[self.slots], trees)

    def _pack(self, shot: Shot) -> Array:
        assert shot.unculled is not None
        seen, everything = shot.draw_list, shot.unculled
        is_entity, is_mesh = seen.slots >= 0, instances_of(seen, lambda call: len(call.geometry.triangles))
        rasterized = ~is_mesh | (~is_entity & instances_of(seen, lambda call: call.transparent))
        # What is in view keeps the detail that the other renderers give it, unless its facets would bend images.
        plain = instances_of(seen, lambda call: not call.style.reflection and not call.style.refraction)
        in_view = ~rasterized & (plain | ~is_entity) & np.isfinite(seen.instances).all(axis=(1, 2))
        others = instances_of(everything, lambda call: len(call.geometry.triangles))
        others &= ~np.isin(everything.slots, seen.slots[in_view])
        self._hittable = np.concatenate(
            [self._packer.add(everything, shot.mode, others), self._packer.add(seen, shot.mode, in_view)]
        )
        self.slots = np.concatenate([everything.slots[others], seen.slots[in_view]])
        """That of each instance that rays can hit, or -1."""
        return self._packer.add(seen, shot.mode, rasterized)

    def draw_opaque(self, canvas: Canvas) -> None:
        """See-through meshes are drawn here too, since a ray meets them on its way."""
        lens, width = canvas.lens, int(canvas.lens["width"])

        def draw_band(top: int, bottom: int) -> None:
            if self.abandoned:
                return
            rays = self.trace_pixels(lens, top * width, (bottom - top) * width)
            store_depths(lens, rays, canvas.depths, canvas.veils)
            paint_background(self.lighting, lens, top * width, bottom * width, canvas.depths, canvas.colors)
            store_colors(rays, canvas.colors, self.lighting.air["ceiling"])

        in_bands(draw_band, lens["height"], max(BATCH // width, 1))
        self._rasterize(canvas, self._solid, solid=True)

    def trace_pixels(self, lens: Record, first: int, count: int) -> Array:
        """The camera's rays through a run of pixels, each with the colour that it saw."""
        rays = np.empty(count, RAY)
        aim_camera_rays(lens, first, rays)
        self._follow(lens, rays, 0)
        return rays

    def _follow(self, lens: Record, rays: Array, bounce: int) -> None:
        """Shade what each ray hits, and go on behind it for as long as that is see-through."""
        for _ in range(MOST_LAYERS):
            hits = self._cast(rays, bounce)
            if not blend_along_rays(self.scene.materials, hits, self._shade(lens, hits, rays, bounce), rays):
                break

    def _cast(self, rays: Array, bounce: int) -> Array:
        hits, before = np.empty(len(rays), HIT), None if self.log is None else rays.copy()
        hits = hits[: cast(self.scene, self._targets, rays, new_stacks(), hits)]
        if self.log is not None and before is not None:
            self.log.append(Cast(before, hits, bounce))
        return hits

    def _find_shadows(self, hits: Array, surfaces: Array, reaching: Array, bounce: int) -> None:
        rays = np.empty(len(hits), RAY)
        for number, light in enumerate(self.lighting.lights):
            if light["shadows"]:
                count = aim_shadow_rays(self.scene, light, hits, surfaces, rays)
                reaching[rays["parent"][self._cast(rays[:count], bounce)["owner"]], number] = 0

    def _add_mirror_images(self, lens: Record, hits: Array, rays: Array, surfaces: Array, bounce: int) -> None:
        sent = np.empty(RAYS_PER_SURFACE * len(hits) if bounce < self._bounces else 0, RAY)
        sent = sent[: scatter(self.scene.materials, self.lighting, lens, hits, rays, surfaces, sent)]
        for first in range(0, len(sent), BATCH):
            self._follow(lens, sent[first : first + BATCH], bounce + 1)
        gather(sent, surfaces)
