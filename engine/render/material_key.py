"""The material key: the part of a material that needs a draw call of its own."""

from dataclasses import dataclass

from ..core.texture import Texture
from .shader import Shader, Uniforms

SHADINGS = ("pbr", "phong", "blinn", "gouraud", "flat", "toon", "unlit")
BLENDS = ("auto", "opaque", "alpha", "additive", "cutout")
MAPS = (
    "texture",
    "normal_map",
    "specular_map",
    "roughness_map",
    "metallic_map",
    "occlusion_map",
    "emissive_map",
    "height_map",
)


@dataclass(frozen=True)
class MaterialKey:
    """A Material's fields but for colour and opacity, which travel with each instance. Colours are linear."""

    shading: str
    blend: str = "auto"
    cutoff: float = 0.5
    double_sided: bool = False
    receives_shadow: bool = True
    fog: bool = True
    writes_depth: bool = False

    ambient: float = 1.0
    diffuse: float = 1.0
    roughness: float = 0.5
    metallic: float = 0.0
    specular: tuple[float, ...] = (0.5, 0.5, 0.5)
    shininess: float = 0.0
    emissive: tuple[float, ...] = (0.0, 0.0, 0.0)
    bands: int = 3
    outline: float = 0.0
    outline_color: tuple[float, ...] = (0.0, 0.0, 0.0)
    reflection: float = 0.0
    refraction: float = 0.0
    ior: float = 1.5

    texture: Texture | None = None
    normal_map: Texture | None = None
    specular_map: Texture | None = None
    roughness_map: Texture | None = None
    metallic_map: Texture | None = None
    occlusion_map: Texture | None = None
    emissive_map: Texture | None = None
    height_map: Texture | None = None
    normal_strength: float = 1.0
    occlusion_strength: float = 1.0
    height_scale: float = 0.04
    parallax: str = "steep"

    line_width: float = 2.0
    point_size: float = 6.0
    shader: Shader | None = None
    uniforms: Uniforms | None = None

    sheet: tuple[int, int] = (1, 1)
    """The columns and rows of a sprite sheet. Each instance then adds twice its frame to its opacity."""
    on_top: bool = False
    """Drawn last, over everything."""

    @property
    def shapes_shadow(self) -> bool:
        """Whether its shadow differs from that of its bare mesh."""
        return self.blend == "cutout" or self.shader is not None
