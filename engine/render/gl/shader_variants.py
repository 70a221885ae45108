"""Which variant of the surface shader a draw call needs, and with what uniforms."""

from typing import Any, NamedTuple

import numpy as np

from ...animation.skinning.poses import METHOD_MASK, MORPHING
from ...core.texture import Texture
from ..material_key import MAPS, Style
from ..pass_variants import COLOR_MAPS, form_for, reduced
from .programs import TEXTURE_UNITS, USERS_UNITS, Recipe
from .sources import Defines
from .uniforms import LIMITS, light_defines

_NUMBERS = (
    *("roughness", "metallic", "emissive", "specular", "shininess", "bands", "cutoff", "outline_color"),
    *("reflection", "refraction", "ior", "normal_strength", "occlusion_strength", "height_scale", "sheet"),
)
_FOGS = {"linear": 1, "exponential": 2, "squared": 3}
_NO_LIGHTS = light_defines([], shadows=False)


class Setting(NamedTuple):
    """What a shot contributes to a variant."""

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


class Variant(NamedTuple):
    recipe: Recipe
    uniforms: dict[str, Any]
    textures: list[tuple[int, Texture, bool]]
    """The unit of each, and whether it holds colours."""
    form: int


def variant_of(
    style: Style,
    purpose: str,
    corners: int,
    colored: bool,
    mirrored: bool,
    setting: Setting,
    deformation: Deformation | None = None,
) -> Variant:
    """`purpose` is a view mode, "shadow" or "outline"."""
    style = reduced(style, purpose, corners)
    maps = {name: texture for name in MAPS if (texture := getattr(style, name))}
    lit, sees_sky, shader = style.shading != "unlit", bool(style.reflection or style.refraction), style.shader
    features = {
        f"SHADING_{style.shading.upper()}": True,
        {"shadow": "SHADOW_PASS", "outline": "OUTLINE"}.get(purpose, f"SHOW_{purpose.upper()}"): True,
        "LINES": corners == 2,
        "POINTS": corners == 1,
        "VERTEX_COLORS": colored,
        "MIRRORED": mirrored,
        "DOUBLE_SIDED": style.double_sided,
        "UVS": bool(maps or purpose == "uvs" or (shader and shader.surface)),
        "SECOND_UVS": any(texture.uv_set for texture in maps.values()),
        "TANGENTS": bool(style.normal_map or style.height_map),
        "STEEP_PARALLAX": bool(style.height_map) and style.parallax == "steep",
        "MATTE": _is_matte(style),
        "SHARES": (style.ambient, style.diffuse) != (1, 1),
        "SHEET": style.sheet != (1, 1),
        "CUTOUT": style.blend == "cutout",
        "ADDITIVE": style.blend == "additive",
        "SEES_SKY": sees_sky,
        "ENVIRONMENT": setting.environment and (lit or sees_sky),
        "FOG": _FOGS[setting.fog] if setting.fog and style.fog else 0,
        "ONE_SHADOW_TAP": lit and not setting.fine_filters,
        "USER_VERTEX": bool(shader and shader.vertex),
        "USER_SURFACE": bool(shader and shader.surface),
        **{name.upper(): _placement(texture) for name, texture in maps.items()},
    }
    lights = _NO_LIGHTS if not lit else setting.lights if style.receives_shadow else setting.unshadowed_lights
    defines = LIMITS + lights + tuple((name, int(value)) for name, value in features.items() if value)
    defines += deformation.defines if deformation else ()

    uniforms = {f"u_{name}": getattr(style, name) for name in _NUMBERS}
    uniforms["u_shares"] = style.ambient, style.diffuse
    uniforms["u_width"] = (style.point_size, style.line_width, style.outline)[corners - 1]
    uniforms["u_uv_matrices"] = [maps[name].uv_matrix if name in maps else np.eye(2, 3) for name in MAPS]
    textures = [(TEXTURE_UNITS[name], texture, name in COLOR_MAPS) for name, texture in maps.items()]
    units = iter(USERS_UNITS)
    for name, value in style.uniforms.items() if style.uniforms else ():
        uniforms[name] = next(units) if isinstance(value, Texture) else value
        if isinstance(value, Texture):
            textures.append((uniforms[name], value, False))
    form = form_for(style, purpose)
    return Variant(Recipe("surface.vert", "surface.frag", defines, shader), uniforms, textures, form)


def _is_matte(style: Style) -> bool:
    """Whether it can show no highlight, which is most of the cost of a light."""
    rough = style.roughness == 1 and not (style.shininess or style.roughness_map or style.shader)
    return style.shading not in ("pbr", "toon", "unlit") and (rough or not any(style.specular))


def _placement(texture: Texture) -> int:
    """Where a map is read, as shaders/maps.glsl numbers it."""
    return 3 if texture.uv_set else 1 if (texture.uv_matrix == np.eye(2, 3)).all() else 2
