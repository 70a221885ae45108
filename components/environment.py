"""Settings that hold for a whole world. Each is a resource."""

from ..engine.ecs.component import SharedComponent
from ..engine.ecs.fields import Choice, Color, Integer, Number, Vector
from ..engine.soft.spring_solver import INTEGRATORS, MAX_SUBSTEPS


class Physics(SharedComponent):
    gravity: Vector = Vector((0, -9.81, 0))
    substeps: Integer = Integer(4, 1, 256)
    """More make tall stacks stiffer, at a cost in proportion."""
    integrator: Choice = Choice(*INTEGRATORS)
    """How Springs are integrated. It can be changed at any time."""
    spring_substeps: Integer = Integer(0, 0, MAX_SUBSTEPS)
    """0 chooses them for each network of springs, so that h < 2/ω."""


class Sky(SharedComponent):
    background: Color = Color("#1b2230")
    ambient: Number = Number(0.3, low=0)
    """The strength of the light that comes from all around, most of it from above."""
    ambient_color: Color = Color("#e6eeff")
