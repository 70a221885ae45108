"""Pass variants: the material key and the vertex format that a view mode, a shadow or an outline needs."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..geometry.geometry import Geometry
from ..geometry.normals import vertex_normals
from .draw_list import DrawCall
from .material_key import MAPS, MaterialKey

COLOR_MAPS = ("texture", "emissive_map", "specular_map")
"""These hold sRGB colours, and the other maps plain numbers."""
PLAIN, WITH_TANGENTS, FOR_OUTLINE = range(3)
"""The vertex formats in which a renderer keeps a mesh."""


def pass_variant_of(call: DrawCall, wanted: str) -> str:
    """Lines, points and what lies on top look the same in every view mode."""
    return "shaded" if call.geometry.corners < 3 or call.material_key.on_top else wanted


def has_outline(call: DrawCall) -> bool:
    return call.material_key.outline > 0 and call.geometry.corners == 3 and not call.transparent


def is_closed(geometry: Geometry) -> bool:
    """Whether it is convex and has an inside, so that one side casts all its shadow. An open one needs both."""
    return bool(geometry.convex and np.ptp(geometry.bounds, axis=0).all())


def vertex_format_for(key: MaterialKey, pass_variant: str) -> int:
    return FOR_OUTLINE if pass_variant == "outline" else WITH_TANGENTS if key.normal_map or key.height_map else PLAIN


def key_for_pass(key: MaterialKey, pass_variant: str, corners: int) -> MaterialKey:
    """Leave out what this pass variant cannot show, so that its shader stays small.

    `pass_variant` is a view mode, "shadow" or "outline".
    """
    if pass_variant == "shaded" and corners == 3:
        per_pixel = any(getattr(key, name) for name in MAPS if name not in ("texture", "emissive_map"))
        per_pixel |= bool(key.reflection or key.refraction or (key.shader and key.shader.surface))
        return replace(key, shading="blinn") if key.shading == "gouraud" and per_pixel else key
    kept = ["blend", "cutoff", "double_sided", "sheet", "shader", "uniforms", "line_width", "point_size", "outline"]
    kept += ["texture"] * (key.blend == "cutout" or corners < 3)
    kept += ["fog", "emissive", "outline_color"] * (pass_variant in ("shaded", "outline"))
    kept += ["normal_map", "normal_strength"] * (pass_variant == "normals")
    shading = "flat" if pass_variant == "normals" and key.shading == "flat" else "unlit"
    return replace(MaterialKey(shading, fog=False), **{name: getattr(key, name) for name in kept})


def outline_normals(geometry: Geometry) -> Array:
    """Vertices at one place must move the same way, or the outline would open at every sharp edge."""
    places, place_of = np.unique(geometry.positions + 0.0, axis=0, return_inverse=True)
    normals: Array = vertex_normals(places, place_of[geometry.indices])[place_of].astype(np.float32)
    return normals
