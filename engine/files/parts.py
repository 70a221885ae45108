"""What a model file holds, whatever its format."""

from dataclasses import dataclass

from ..geometry.geometry import Geometry
from ..texture import Texture


@dataclass(frozen=True)
class Surface:
    """A material as a file describes it. Colours are sRGB, and `texture` multiplies `color`."""

    name: str = ""
    color: tuple[float, float, float] = (0.8, 0.8, 0.8)
    opacity: float = 1.0
    roughness: float = 0.6
    metallic: float = 0.0
    emissive: tuple[float, float, float] = (0.0, 0.0, 0.0)
    texture: Texture | None = None


@dataclass(frozen=True)
class Part:
    """The triangles of a model that share one surface."""

    geometry: Geometry
    surface: Surface
