"""Text and images that lie over the picture."""

from typing import Any

from ...engine.core import checks
from ...engine.core.texture import Texture
from ...engine.ecs.component import Component, Declared
from ...engine.ecs.fields import Choice, Color, Field, Integer, Number, Reference, Text
from ...engine.render.debug_draw import MAX_LABEL
from ...engine.render.overlay import ANCHORS

Pair = tuple[float, float]
_FARTHEST = 1e6


class PairField(Field[Pair, Any]):
    """Two floats. They are read as a tuple, which cannot be half written by mistake."""

    shape = (2,)

    def __init__(self, default: Pair, low: float = -_FARTHEST) -> None:
        super().__init__(default)
        self.low, self.high = low, _FARTHEST

    def parse(self, value: Any) -> tuple[float, ...]:
        return tuple(checks.number(self.label, n, self.low, self.high) for n in checks.floats(self.label, value, 2))

    def present(self, stored: Any, component: Declared) -> Pair:
        return stored[0], stored[1]


class HudText(Component):
    """Lengths are pixels of a 1280×720 picture, and scale with the real one.

    The `anchor` is a place of the picture, and the text's own place of that name lies on it.
    With "world" the text is centred on its entity's Transform.
    """

    text: Text = Text(longest=MAX_LABEL)
    anchor: Choice = Choice(*ANCHORS, "world")
    offset: PairField = PairField((0, 0))
    """To the right and down."""
    size: Number = Number(28, 1, 720)
    color: Color = Color()
    opacity: Number = Number(1, 0, 1)
    order: Integer = Integer(0)
    """Higher ones lie on top. Among equals, newer entities do."""


class HudImage(Component):
    """A texture or, without one, a plain rectangle. It is placed like a HudText, and lies under its entity's."""

    texture: Reference[Texture | None] = Reference(Texture)
    anchor: Choice = Choice(*ANCHORS, "world")
    offset: PairField = PairField((0, 0))
    size: PairField = PairField((64, 64), 0)
    color: Color = Color()
    opacity: Number = Number(1, 0, 1)
    order: Integer = Integer(0)
