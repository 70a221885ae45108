"""What is left of a style, and what a mesh needs, when it is drawn for one purpose."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..geometry.frames import vertex_normals
from ..geometry.geometry import Geometry
from .style import MAPS, Style

COLOR_MAPS = ("texture", "emissive_map", "specular_map")
"""These hold sRGB colours, and the other maps plain numbers."""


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
