"""Points that the mouse can drag."""

from ...engine.ecs.component import Component
from ...engine.ecs.fields import Color, Flag, Number, Vector
from ..transform import Transform


class Handle(Component):
    """Draws a dot on its entity, and lets the left mouse button move the entity by it."""

    requires = (Transform,)

    color: Color = Color("#ffb854")
    normal: Vector = Vector()
    """Of the plane that it slides in. If zero, that plane faces the camera."""
    low: Vector = Vector((-1e9, -1e9, -1e9))
    high: Vector = Vector((1e9, 1e9, 1e9))
    """The corners of the box, in world space, that a drag keeps it in."""
    size: Number = Number(14, 0, 256)
    """The dot's width in pixels."""
    held: Flag = Flag(False)
