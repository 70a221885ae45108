"""How an entity's surface looks."""

from ..engine.ecs.component import Component, SharedComponent
from ..engine.ecs.fields import Choice, Color, Flag, Number, Reference
from ..engine.render.style import SHADINGS
from ..engine.texture import Texture


class Material(SharedComponent):
    """Materials that are equal, or differ only in `color` and `opacity`, are drawn together."""

    color: Color = Color("white")
    shading: Choice = Choice(*SHADINGS)
    opacity: Number = Number(1, 0, 1)
    texture: Reference[Texture | None] = Reference(Texture, " from km.load_texture(path) or km.Texture(pixels)")
    roughness: Number = Number(0.5, 0, 1)
    metallic: Number = Number(0, 0, 1)
    emissive: Color = Color("black")
    double_sided: Flag = Flag(False)
    casts_shadow: Flag = Flag(True)


class Tint(Component):
    """One entity's own colour and opacity. They multiply its material's."""

    color: Color = Color("white")
    opacity: Number = Number(1, 0, 1)
