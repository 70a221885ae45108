"""Lights. An intensity of 1 shows a surface that faces the light in its full colour."""

from ...engine.ecs.component import Component
from ...engine.ecs.fields import Color, Flag, Number, Vector
from ..transform import Transform


class DirectionalLight(Component):
    """A sun. It shines along its Transform's −Z, wherever that is placed."""

    requires = (Transform,)

    color: Color = Color("white")
    intensity: Number = Number(1, low=0)
    shadows: Flag = Flag(True)
    shadow_distance: Number = Number(60, positive=True)
    """How far beyond the nearest thing in view shadows reach. Less makes them sharper."""


class PointLight(Component):
    """A bulb. At a distance d its light is intensity / (constant + linear d + quadratic d²)."""

    requires = (Transform,)

    color: Color = Color("white")
    intensity: Number = Number(10, low=0)
    shadows: Flag = Flag(False)
    attenuation: Vector = Vector((0, 0, 1), low=0)
    """The constant, linear and quadratic terms."""
    range: Number = Number(0, low=0)
    """If not 0, the light also fades smoothly to nothing at this distance."""


class SpotLight(PointLight):
    """A bulb that shines along its Transform's −Z: fully within one angle from there, and not at all past another."""

    inner_degrees: Number = Number(20, 0, 90)
    outer_degrees: Number = Number(30, 0.01, 90)
    """An inner angle that is larger than this gives a hard edge."""
