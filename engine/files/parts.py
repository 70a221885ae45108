"""The pieces of a model's meshes, whatever the file's format."""

from dataclasses import dataclass
from typing import TypeAlias

from ..core.arrays import Array
from ..core.texture import Texture
from ..geometry.deformers import MorphTarget as MorphTarget
from ..geometry.geometry import Geometry

Rgb: TypeAlias = tuple[float, float, float]

# The square of a distance must still fit in a 32-bit float.
MAX_COORDINATE = 1e18

MAPS = ("texture", "normal_map", "specular_map", "roughness_map", "metallic_map", "occlusion_map", "emissive_map")


@dataclass(frozen=True)
class Surface:
    """A material as a file describes it. Every field but `name` is the Material field of that name."""

    name: str = ""
    color: Rgb = (0.8, 0.8, 0.8)
    shading: str = "pbr"
    opacity: float = 1.0
    blend: str = "auto"
    cutoff: float = 0.5
    double_sided: bool = False
    roughness: float = 0.6
    metallic: float = 0.0
    emissive: Rgb = (0.0, 0.0, 0.0)
    emissive_strength: float = 1.0
    normal_strength: float = 1.0
    occlusion_strength: float = 1.0
    texture: Texture | None = None
    normal_map: Texture | None = None
    specular_map: Texture | None = None
    roughness_map: Texture | None = None
    metallic_map: Texture | None = None
    occlusion_map: Texture | None = None
    emissive_map: Texture | None = None


def fraction(value: float) -> float:
    """Files give opacities, roughnesses and colours outside 0 to 1, which a Material would refuse."""
    return min(max(value, 0.0), 1.0)


@dataclass(frozen=True, eq=False)
class Influences:
    """Two (n, k) arrays: the joints that move each vertex, as places in a skin, and weights that add up to 1."""

    joints: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class Part:
    """The triangles, lines or points of a mesh that share one surface."""

    geometry: Geometry
    surface: Surface
    influences: Influences | None = None
    targets: tuple[MorphTarget, ...] = ()
    faceted: bool = False
    """Whether its normals are those of its triangles, which then share no vertices."""
