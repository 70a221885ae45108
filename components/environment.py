"""Settings that hold for a whole world. Each is a resource."""

from ..engine.ecs.component import SharedComponent
from ..engine.ecs.fields import Color, Integer, Number, Vector


class Physics(SharedComponent):
    gravity: Vector = Vector((0, -9.81, 0))
    substeps: Integer = Integer(4, 1, 256)
    """More make tall stacks stiffer, at a cost in proportion."""


class Sky(SharedComponent):
    background: Color = Color("#1b2230")
    ambient: Number = Number(0.3, low=0)
    """The strength of the light that comes from all around, most of it from above."""
    ambient_color: Color = Color("#e6eeff")
