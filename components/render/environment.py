"""How a whole world is drawn. Rendering and Sky are resources."""

from __future__ import annotations

from dataclasses import dataclass

from ...engine.core import checks
from ...engine.core.color import ColorLike, parse_color
from ...engine.ecs.component import SharedComponent
from ...engine.ecs.fields import Choice, Color, Flag, Integer, Number, Reference
from ...engine.render.environment import Environment
from ...engine.render.frame import TONE_MAPPINGS
from ...engine.render.software.coverage import FILLS


class Rendering(SharedComponent):
    """Switches that show what the draw list's work is good for, and the choices of the renderers on the CPU."""

    _instead = "set the fields of world.rendering"

    instancing: Flag = Flag(True)
    """Without it, each entity is a draw call of its own in every pass."""
    sort_transparent: Flag = Flag(True)
    """Without it, blended things are drawn in an order that ignores the camera."""
    fill: Choice = Choice(*FILLS)
    """How the rasteriser fills a triangle. Both ways cover the same pixels."""
    bounces: Integer = Integer(6, 0, 32)
    """How often the ray tracer reflects or refracts a ray. After that it sees the sky."""


@dataclass(frozen=True)
class Fog:
    """Make one with `linear` or `exponential`. Without a colour, it takes that of the horizon or the background."""

    _instead = "assign it to world.sky.fog"

    kind: str
    start: float = 0.0
    density: float = 0.0
    color: tuple[float, float, float] | None = None

    def __post_init__(self) -> None:
        checks.choice("Fog.kind", self.kind, ("linear", "exponential", "squared"))
        checks.number("Fog.start", self.start, 0)
        checks.number("Fog.density", self.density, 0)
        if self.color is not None:
            object.__setattr__(self, "color", parse_color("Fog.color", self.color))

    @classmethod
    def linear(cls, start: float = 10, end: float = 100, color: ColorLike | None = None) -> Fog:
        """It thickens evenly, from none at one distance to full at another."""
        if checks.number("Fog.end", end) <= checks.number("Fog.start", start, 0):
            raise checks.refuse("Fog.end", f"greater than start ({start:g})", end)
        return cls("linear", start, 1 / (end - start), color)  # type: ignore[arg-type]

    @classmethod
    def exponential(cls, density: float = 0.02, color: ColorLike | None = None, *, squared: bool = False) -> Fog:
        """A share exp(−density × distance) of the light gets through, or with that exponent `squared`."""
        return cls("squared" if squared else "exponential", 0.0, density, color)  # type: ignore[arg-type]


class Sky(SharedComponent):
    _instead = "set the fields of world.sky"

    background: Color = Color("#1b2230")
    ambient: Number = Number(0.3, low=0)
    """The strength of the light that comes from all around, most of it from above."""
    ambient_color: Color = Color("#e6eeff")

    environment: Reference[Environment | None] = Reference(Environment, ", such as km.Environment.daylight()")
    """It takes the place of the ambient light and, unless `show_environment` is off, of the background."""
    environment_light: Number = Number(1, low=0)
    show_environment: Flag = Flag(True)
    blur: Number = Number(0, 0, 1)

    fog: Reference[Fog | None] = Reference(Fog, ", such as km.Fog.linear(10, 100)")
    tone_mapping: Choice = Choice(*TONE_MAPPINGS)
    exposure: Number = Number(1, low=0)
    bloom: Number = Number(0, low=0)
    """How much of the light above `bloom_threshold` spreads out as a glow."""
    bloom_threshold: Number = Number(1, low=0)
