"""Draws one render view by rasterising: fragments first, and then their shading, a batch at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Record
from ...native.threads import in_bands, rows_for_rasterizing
from ..draw_list import DrawCall, DrawList
from ..frame import RenderView, ViewEnvironment
from ..pass_variants import has_outline
from .ambient import paint_background
from .blending import blend_fragments, finish_surfaces
from .bounces import scatter
from .environment import lighting_of
from .fragments import Band, Scratch, drop_hidden, rasterize
from .layout import HIT, RAY, SOLID, SURFACE
from .packing import Packer
from .resource_cache import ResourceCache
from .shading import light_surfaces
from .shadow_maps import NO_SHADOWS, read_shadow_maps
from .surface_point import describe_surfaces

BATCH = 8192
"""So many surfaces are shaded at a time, which keeps them in the processor's cache."""
NO_RAYS = np.zeros(0, RAY)


class Framebuffer(NamedTuple):
    """One sample of every pixel, row by row."""

    camera: Record
    colors: Array
    depths: Array
    transparency: Array
    """For the ray tracer: the depth of the nearest see-through surface, and the share that passes all of them."""

    @classmethod
    def of(cls, camera: Record) -> "Framebuffer":
        count = camera["width"] * camera["height"]
        colors, transparency = np.zeros((count, 3), np.float32), np.ones((count, 2), np.float32)
        return cls(camera, colors, np.full(count, np.inf, np.float32), transparency)


class Rasterizer:
    """It copies all that it needs, so it can go on drawing while the world changes."""

    traced = False

    def __init__(
        self, cache: ResourceCache, environment: ViewEnvironment, render_view: RenderView, by_edges: bool
    ) -> None:
        self.lighting, self._by_edges = lighting_of(environment, render_view, self.traced), by_edges
        self.shadows = NO_SHADOWS
        self.cancelled = False
        """Another thread sets this to cut the work short."""
        self._packer = Packer(cache)
        order = self._pack(render_view)
        if render_view.mode == "shaded":
            outlined = instances_of(render_view.draw_list, has_outline)
            order = np.concatenate([order, self._packer.add(render_view.draw_list, "outline", outlined)])
        self.scene = scene = self._packer.scene()
        solid = scene.materials["blend"][scene.parts["material"]][scene.part_of[order]] == SOLID
        self._solid, self._blended = order[solid], order[~solid]

    def _pack(self, render_view: RenderView) -> Array:
        """Returns the instances to rasterise, in order."""
        return self._packer.add(render_view.draw_list, render_view.mode)

    def draw_opaque(self, framebuffer: Framebuffer) -> None:
        self._rasterize(framebuffer, self._solid, solid=True)
        self.draw_background(framebuffer)

    def draw_transparent(self, framebuffer: Framebuffer) -> None:
        self._rasterize(framebuffer, self._blended, solid=False)

    def draw_background(self, framebuffer: Framebuffer) -> None:
        camera, width = framebuffer.camera, int(framebuffer.camera["width"])

        def draw_band(top: int, bottom: int) -> None:
            paint_background(self.lighting, camera, top * width, bottom * width, framebuffer.depths, framebuffer.colors)

        in_bands(draw_band, camera["height"], 64)

    def _rasterize(self, framebuffer: Framebuffer, order: Array, solid: bool) -> None:
        scene, camera = self.scene, framebuffer.camera
        width, height = int(camera["width"]), int(camera["height"])

        def draw_band(top: int, bottom: int) -> None:
            # One primitive can cover the whole band, so there is room for that on top of a full batch.
            area = width * (bottom - top)
            scratch, room = Scratch.with_room(scene, area), np.empty(2 * area + 1, HIT)
            place, primitive, band = 0 if area else len(order), 0, Band((width, top, bottom), framebuffer.depths, room)
            while not self.cancelled:
                start = place, primitive
                place, primitive, count = rasterize(scene, camera, order, start, self._by_edges, scratch, band)
                fragments = room[: drop_hidden(room[:count], framebuffer.depths) if solid else count]
                for first in range(0, len(fragments) + 1, BATCH):
                    self._paint(framebuffer, fragments[first : first + BATCH], solid)
                if place == len(order):
                    break

        if len(order):
            in_bands(draw_band, height, rows_for_rasterizing(width, height))

    def _paint(self, framebuffer: Framebuffer, fragments: Array, solid: bool) -> None:
        surfaces = self._shade(framebuffer.camera, fragments, NO_RAYS, 0)
        if self.traced and not solid:
            # What is rasterised behind traced glass is dimmed by it.
            depth, share = framebuffer.transparency[fragments["owner"]].T
            on_top = self.scene.parts["on_top"][self.scene.part_of[fragments["instance"]]]
            surfaces["opacity"] *= np.where((fragments["depth"] > depth) & ~on_top, share, 1)
        ceiling = self.lighting.environment["ceiling"]
        blend_fragments(self.scene.materials, fragments, surfaces, ceiling, framebuffer.colors)

    def _shade(self, camera: Record, hits: Array, rays: Array, bounce: int) -> Array:
        """The surfaces of some hits, each with its finished colour. The steps are the same for both renderers."""
        scene, lighting, surfaces = self.scene, self.lighting, np.empty(len(hits), SURFACE)
        describe_surfaces(scene, camera, hits, rays, surfaces)
        visibility = np.ones((len(hits), len(lighting.lights)), np.float32)
        self._find_shadows(hits, surfaces, visibility, bounce)
        light_surfaces(scene, lighting, camera, hits, visibility, surfaces)
        self._add_secondary_rays(camera, hits, rays, surfaces, bounce)
        # Light is cut off at white only on its way into the picture.
        ceiling = np.inf if bounce else lighting.environment["ceiling"]
        finish_surfaces(scene.materials, lighting.environment, camera, ceiling, surfaces)
        return surfaces

    def _find_shadows(self, hits: Array, surfaces: Array, visibility: Array, bounce: int) -> None:
        read_shadow_maps(self.scene.materials, self.lighting.lights, self.shadows, surfaces, visibility)

    def _add_secondary_rays(self, camera: Record, hits: Array, rays: Array, surfaces: Array, bounce: int) -> None:
        scatter(self.scene.materials, self.lighting, camera, hits, rays, surfaces, NO_RAYS)


def instances_of(draw_list: DrawList, chosen: Callable[[DrawCall], object]) -> Array:
    """For each instance, whether its call is chosen."""
    calls = draw_list.calls
    return np.repeat(np.array([bool(chosen(call)) for call in calls], bool), np.array([c.count for c in calls], int))
