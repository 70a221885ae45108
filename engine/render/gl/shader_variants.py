"""Which variant of the surface shader a draw call needs, and with what uniforms."""

from typing import Any, NamedTuple

import numpy as np

from ...animation.skinning.poses import METHOD_MASK, MORPHING
from ...core.texture import Texture
from ..material_key import MAPS, MaterialKey
from ..pass_variants import COLOR_MAPS, key_for_pass, vertex_format_for
from .programs import TEXTURE_UNITS, USERS_UNITS, ProgramKey
from .sources import Defines
from .uniforms import LIMITS, light_defines

_NUMBERS = (
    *("roughness", "metallic", "emissive", "specular", "shininess", "bands", "cutoff", "outline_color"),
    *("reflection", "refraction", "ior", "normal_strength", "occlusion_strength", "height_scale", "sheet"),
)
_FOGS = {"linear": 1, "exponential": 2, "squared": 3}
_READ_AT_UV, _READ_AT_MOVED_UV, _READ_AT_SECOND_UV = 1, 2, 3
_NO_LIGHTS = light_defines([], shadows=False)


class ViewFeatures(NamedTuple):
    """What a render view contributes to a variant."""

    lights: Defines = _NO_LIGHTS
    unshadowed_lights: Defines = _NO_LIGHTS
    environment: bool = False
    fog: str | None = None
    fine_filters: bool = True


class Deformation(NamedTuple):
    """What skinning and morphing contribute to a variant."""

    kind: int
    influences: int
    faceted: bool

    @property
    def defines(self) -> Defines:
        features = {"SKINNING": self.kind & METHOD_MASK, "MORPHING": self.kind & MORPHING, "FACETED": self.faceted}
        counts = ("DEFORMED", 1), ("INFLUENCES", self.influences), ("INFLUENCE_TEXELS", (self.influences + 1) // 2)
        return counts + tuple((name, int(value)) for name, value in features.items() if value)


class ShaderVariant(NamedTuple):
    program_key: ProgramKey
    uniforms: dict[str, Any]
    textures: list[tuple[int, Texture, bool]]
    """The unit of each, and whether it holds colours."""
    vertex_format: int


def variant_of(
    key: MaterialKey,
    pass_variant: str,
    corners: int,
    colored: bool,
    mirrored: bool,
    view_features: ViewFeatures,
    deformation: Deformation | None = None,
) -> ShaderVariant:
    """`pass_variant` is a view mode, "shadow" or "outline"."""
    key = key_for_pass(key, pass_variant, corners)
    maps = {name: texture for name in MAPS if (texture := getattr(key, name))}
    lit, sees_sky, shader = key.shading != "unlit", bool(key.reflection or key.refraction), key.shader
    features = {
        f"SHADING_{key.shading.upper()}": True,
        {"shadow": "SHADOW_PASS", "outline": "OUTLINE"}.get(pass_variant, f"SHOW_{pass_variant.upper()}"): True,
        "LINES": corners == 2,
        "POINTS": corners == 1,
        "VERTEX_COLORS": colored,
        "MIRRORED": mirrored,
        "DOUBLE_SIDED": key.double_sided,
        "UVS": bool(maps or pass_variant == "uvs" or (shader and shader.surface)),
        "SECOND_UVS": any(texture.uv_set for texture in maps.values()),
        "TANGENTS": bool(key.normal_map or key.height_map),
        "STEEP_PARALLAX": bool(key.height_map) and key.parallax == "steep",
        "MATTE": _is_matte(key),
        "LIGHT_COEFFICIENTS": (key.ambient, key.diffuse) != (1, 1),
        "SHEET": key.sheet != (1, 1),
        "CUTOUT": key.blend == "cutout",
        "ADDITIVE": key.blend == "additive",
        "SEES_SKY": sees_sky,
        "ENVIRONMENT": view_features.environment and (lit or sees_sky),
        "FOG": _FOGS[view_features.fog] if view_features.fog and key.fog else 0,
        "ONE_SHADOW_TAP": lit and not view_features.fine_filters,
        "USER_VERTEX": bool(shader and shader.vertex),
        "USER_SURFACE": bool(shader and shader.surface),
        **{name.upper(): _placement(texture) for name, texture in maps.items()},
    }
    lights = _NO_LIGHTS if not lit else view_features.lights if key.receives_shadow else view_features.unshadowed_lights
    defines = LIMITS + lights + tuple((name, int(value)) for name, value in features.items() if value)
    defines += deformation.defines if deformation else ()

    uniforms = {f"u_{name}": getattr(key, name) for name in _NUMBERS}
    uniforms["u_coefficients"] = key.ambient, key.diffuse
    uniforms["u_width"] = (key.point_size, key.line_width, key.outline)[corners - 1]
    uniforms["u_uv_matrices"] = [maps[name].uv_matrix if name in maps else np.eye(2, 3) for name in MAPS]
    textures = [(TEXTURE_UNITS[name], texture, name in COLOR_MAPS) for name, texture in maps.items()]
    units = iter(USERS_UNITS)
    for name, value in key.uniforms.items() if key.uniforms else ():
        uniforms[name] = next(units) if isinstance(value, Texture) else value
        if isinstance(value, Texture):
            textures.append((uniforms[name], value, False))
    vertex_format = vertex_format_for(key, pass_variant)
    return ShaderVariant(ProgramKey("surface.vert", "surface.frag", defines, shader), uniforms, textures, vertex_format)


def _is_matte(key: MaterialKey) -> bool:
    """Whether it can show no highlight, which is most of the cost of a light."""
    rough = key.roughness == 1 and not (key.shininess or key.roughness_map or key.shader)
    return key.shading not in ("pbr", "toon", "unlit") and (rough or not any(key.specular))


def _placement(texture: Texture) -> int:
    """Where a map is read, as shaders/maps.glsl numbers it."""
    if texture.uv_set:
        return _READ_AT_SECOND_UV
    return _READ_AT_UV if (texture.uv_matrix == np.eye(2, 3)).all() else _READ_AT_MOVED_UV
