"""Turns glTF materials into surfaces."""

from collections.abc import Sequence
from dataclasses import replace

from ...core.color import to_srgb
from ...maths import portable
from ..parts import Rgb, Surface, fraction
from .entry import Entry
from .textures import Textures

_BLENDS = {"OPAQUE": "opaque", "MASK": "cutout", "BLEND": "alpha"}


def read_material(material: Entry, textures: Textures) -> Surface:
    """An empty entry gives glTF's default material: white, fully metallic and fully rough."""
    pbr = material.child("pbrMetallicRoughness")
    *color, alpha = pbr.numbers("baseColorFactor", (1, 1, 1, 1))
    blend = material.choice("alphaMode", _BLENDS, "OPAQUE")
    surface = Surface(
        name=material.name,
        color=srgb(color),
        opacity=1.0 if blend == "opaque" else fraction(alpha),
        blend=blend,
        # Any cutoff above 1 hides everything.
        cutoff=min(material.number("alphaCutoff", 0.5, low=0), 2.0),
        double_sided=material.flag("doubleSided"),
        texture=textures.at(pbr, "baseColorTexture"),
    )
    if "KHR_materials_unlit" in material.child("extensions"):
        return replace(surface, shading="unlit")

    emissive = material.numbers("emissiveFactor", (0, 0, 0))
    emissive_map = textures.at(material, "emissiveTexture")
    # A map confines the glow to spots. If it is lost, the factor would light up the whole surface.
    if "emissiveTexture" in material and emissive_map is None:
        emissive = (0, 0, 0)
    packed = textures.at(pbr, "metallicRoughnessTexture")
    return replace(
        surface,
        roughness=fraction(pbr.number("roughnessFactor", 1)),
        metallic=fraction(pbr.number("metallicFactor", 1)),
        roughness_map=packed,
        metallic_map=packed,
        normal_map=textures.at(material, "normalTexture"),
        normal_strength=material.child("normalTexture").number("scale", 1),
        occlusion_map=textures.at(material, "occlusionTexture"),
        occlusion_strength=fraction(material.child("occlusionTexture").number("strength", 1)),
        emissive=srgb(emissive),
        emissive_map=emissive_map,
        emissive_strength=material.extension("KHR_materials_emissive_strength").number("emissiveStrength", 1, low=0),
    )


def srgb(linear: Sequence[float]) -> Rgb:
    # Rounding makes white exactly 1.
    red, green, blue = to_srgb(linear, portable.power).round(12).tolist()
    return red, green, blue
