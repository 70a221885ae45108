"""What is left of a style, and what a mesh needs, when it is drawn for one purpose."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..geometry.geometry import Geometry
from ..geometry.normals import vertex_normals
from .draw_list import DrawCall
from .material_key import MAPS, Style

COLOR_MAPS = ("texture", "emissive_map", "specular_map")
"""These hold sRGB colours, and the other maps plain numbers."""
PLAIN, WITH_TANGENTS, FOR_OUTLINE = range(3)
"""The forms in which a renderer keeps a mesh."""


def purpose_of(call: DrawCall, wanted: str) -> str:
    """Lines, points and what lies on top look the same in every view mode."""
    return "shaded" if call.geometry.corners < 3 or call.style.on_top else wanted


def has_outline(call: DrawCall) -> bool:
    return call.style.outline > 0 and call.geometry.corners == 3 and not call.transparent


def is_closed(geometry: Geometry) -> bool:
    """Whether it is convex and has an inside, so that one side casts all its shadow. An open one needs both."""
    return bool(geometry.convex and np.ptp(geometry.bounds, axis=0).all())


def form_for(style: Style, purpose: str) -> int:
    return FOR_OUTLINE if purpose == "outline" else WITH_TANGENTS if style.normal_map or style.height_map else PLAIN


def reduced(style: Style, purpose: str, corners: int) -> Style:
    """Leave out what this purpose cannot show, so that its shader stays small.

    `purpose` is a view mode, "shadow" or "outline".
    """
    if purpose == "shaded" and corners == 3:
        per_pixel = any(getattr(style, name) for name in MAPS if name not in ("texture", "emissive_map"))
        per_pixel |= bool(style.reflection or style.refraction or (style.shader and style.shader.surface))
        return replace(style, shading="blinn") if style.shading == "gouraud" and per_pixel else style
    kept = ["blend", "cutoff", "double_sided", "sheet", "shader", "uniforms", "line_width", "point_size", "outline"]
    kept += ["texture"] * (style.blend == "cutout" or corners < 3)
    kept += ["fog", "emissive", "outline_color"] * (purpose in ("shaded", "outline"))
    kept += ["normal_map", "normal_strength"] * (purpose == "normals")
    shading = "flat" if purpose == "normals" and style.shading == "flat" else "unlit"
    return replace(Style(shading, fog=False), **{name: getattr(style, name) for name in kept})


def outline_normals(geometry: Geometry) -> Array:
    """Vertices at one place must move the same way, or the outline would open at every sharp edge."""
    places, place_of = np.unique(geometry.positions + 0.0, axis=0, return_inverse=True)
    normals: Array = vertex_normals(places, place_of[geometry.indices])[place_of].astype(np.float32)
    return normals
