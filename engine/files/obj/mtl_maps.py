"""Gives a surface the images of an MTL material, for the statements on whose meaning exporters agree."""

import math
from dataclasses import replace

import numpy as np

from ...core.texture import Texture
from ..parts import Surface
from .mtl import MtlMaterial

_WHITE = (1.0, 1.0, 1.0)


def mapped_surface(material: MtlMaterial, images: dict[str, Texture], has_vertex_colors: bool) -> Surface:
    """`images` holds those of the material's maps that could be read."""
    maps = {role: image.using(**material.maps[role].sampling) for role, image in images.items()}
    surface = material.surface("color" in maps or has_vertex_colors)
    surface = replace(surface, texture=maps.get("color"), specular_map=maps.get("specular"))
    # These maps stand in for their numbers, which exporters leave at whatever they were.
    if "roughness" in maps:
        surface = replace(surface, roughness=1.0, roughness_map=maps["roughness"])
    if "metallic" in maps:
        surface = replace(surface, metallic=1.0, metallic_map=maps["metallic"])
    if "emissive" in maps:
        glow = material.colors.get("ke", _WHITE)
        surface = replace(surface, emissive=glow if max(glow) else _WHITE, emissive_map=maps["emissive"])
    for role in ("bump", "normal"):
        if role in maps and (role == "normal" or _holds_normals(maps[role])):
            surface = replace(surface, normal_map=maps[role], normal_strength=material.maps[role].strength)
    if "alpha" in maps:
        sampling = material.maps["color" if "color" in maps else "alpha"].sampling
        texture = _masked(images.get("color"), images["alpha"]).using(**sampling)
        is_cutout = surface.opacity == 1 and texture.translucent and _has_hard_edges(texture)
        surface = replace(surface, texture=texture, blend="cutout" if is_cutout else "auto")
    return surface


def _holds_normals(texture: Texture) -> bool:
    """`bump` means heights, which are grey, but Blender and others put their lilac normal maps there."""
    red, green, blue = texture.pixels[::3, ::3, :3].mean(axis=(0, 1))
    return bool(blue > 1.3 * max(red, green) and abs(red - green) < 48)


def _masked(color: Texture | None, mask: Texture) -> Texture:
    """The colour image, or white, with the mask's alpha, or with its grey if it has no alpha."""
    from PIL import Image

    if color is mask:
        return mask
    alpha = Image.fromarray(mask.pixels[..., 3 if mask.translucent else 1])
    image = Image.new("RGB", (1, 1), "white") if color is None else Image.fromarray(color.pixels[..., :3])
    size = max(image.size, alpha.size, key=math.prod)
    image = image.resize(size, Image.Resampling.BILINEAR)
    image.putalpha(alpha.resize(size, Image.Resampling.BILINEAR))
    return Texture(image)


def _has_hard_edges(texture: Texture) -> bool:
    """Leaves and fences look best cut out: they then need no sorting, and cast shadows."""
    alpha = texture.pixels[..., 3]
    return bool(np.count_nonzero((alpha > 25) & (alpha < 230)) < 0.2 * np.count_nonzero(alpha >= 230))
