"""The part of a material that needs a draw call of its own."""

from dataclasses import dataclass, field

from ..texture import Texture

SHADINGS = ("pbr", "phong", "blinn", "gouraud", "flat", "toon", "unlit")
BLENDS = ("auto", "opaque", "alpha", "additive", "cutout")


@dataclass(frozen=True)
class Style:
    """Everything but colour and opacity, which travel with each instance."""

    shading: str
    roughness: float
    metallic: float
    emissive: tuple[float, ...]
    """Linear."""
    double_sided: bool
    texture: Texture | None = field(default=None)
