"""Lays the HUD out for the picture that is being drawn."""

from collections.abc import Iterator

import numpy as np

from ...components.transform import Transform
from ...components.ui.hud import HudImage, HudText
from ...engine.core.arrays import Array
from ...engine.core.color import to_linear
from ...engine.core.texture import Texture
from ...engine.ecs.world import World
from ...engine.render.frame import Frame, RenderView
from ...engine.render.overlay import ANCHORS, OverlayQuad, overlay_list, overlay_scale
from ...engine.render.text import text_texture
from ..render.cameras import to_pixels


class HudReach(dict[str, float]):
    """For each anchor, how far down its items reach in the upper half, as a share of the picture's height."""


def list_hud(world: World, dt: float) -> None:
    (reach := world.cache(HudReach)).clear()
    if not (world.count(HudText) or world.count(HudImage)):
        return
    frame = world.cache(Frame)
    if not frame.screen_views:
        return
    main, items = frame.screen_views[0], sorted(_shown(world), key=lambda item: (item.order, item.entity))
    placed = [(item.anchor, quad) for item in items if (quad := _quad(world, item, frame.size, main))]
    for anchor, quad in placed:
        if (bottom := float(quad.corner[1] + quad.size[1]) / frame.size[1]) < 0.5:
            reach[anchor] = max(reach.get(anchor, 0.0), bottom)
    if placed:
        draw_list = overlay_list([quad for _, quad in placed], frame.size)
        frame.overlay = RenderView(draw_list.view, (0, 0), frame.size, main.scene, draw_list, main.layers)


def _shown(world: World) -> Iterator[HudText | HudImage]:
    yield from (image for _, (image,) in world.query(HudImage) if image.opacity and min(image.size))
    yield from (text for _, (text,) in world.query(HudText) if text.opacity and text.text)


def _quad(world: World, item: HudText | HudImage, picture: tuple[int, int], main: RenderView) -> OverlayQuad | None:
    scale, shares = overlay_scale(picture), np.array(ANCHORS.get(item.anchor, ANCHORS["center"]))
    anchor = _pixel_of(world, item.entity, main) if item.anchor == "world" else shares * picture
    if anchor is None:
        return None
    texture: Texture | None
    if isinstance(item, HudText):
        texture, zoom = text_texture(item.text, max(round(item.size * scale), 1), float(shares[0]))
        size = np.multiply(texture.size, zoom)
    else:
        texture, size = item.texture, np.maximum(np.round(np.multiply(item.size, scale)), 1)
    # On whole pixels, letters stay sharp.
    corner = np.floor(anchor + np.multiply(item.offset, scale) - shares * size + 0.5)
    return OverlayQuad(corner, size, texture, (*to_linear(tuple(item.color)), item.opacity))


def _pixel_of(world: World, entity: int, render_view: RenderView) -> Array | None:
    """None if the entity is not between the camera's near and far planes."""
    point = world.get(entity, Transform).world_position if world.has(entity, Transform) else (0, 0, 0)
    clip = render_view.view.matrix @ (*point, 1)
    return to_pixels(clip, render_view.corner, render_view.size) if abs(clip[2]) < clip[3] else None
