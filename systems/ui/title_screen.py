"""A title and a few lines over the dimmed scene."""

from ...components.ui.hud import HudImage, HudText
from ...engine.core.color import ColorLike
from ...engine.ecs.world import World

TITLE_SIZE, LINE_SIZE = 104, 28
_LINE_HEIGHT, _MARGIN = 1.2, 26
_ORDER = 100
"""Above a game's own HUD, unless that asks for more."""


def title_screen(world: World, title: str, *lines: str, color: ColorLike = "white", offset: float = 0) -> int:
    """Spawn a dark band across the picture with a title in `color`, and `lines` under it.

    `offset` moves it down from the middle. Despawn the entity that is returned to take all of it away.
    """
    heading, body = HudText(title, size=TITLE_SIZE, color=color, order=_ORDER), HudText("\n".join(lines), order=_ORDER)
    upper = TITLE_SIZE * _LINE_HEIGHT * (title.count("\n") + 1)
    lower = LINE_SIZE * _LINE_HEIGHT * (body.text.count("\n") + 1) if lines else 0
    size = 100_000, upper + lower + 2 * _MARGIN
    band = HudImage(None, "center", (0, offset), size, "#10131c", 0.62, _ORDER)
    heading.offset, body.offset, body.size = (0, offset - lower / 2 - 6), (0, offset + upper / 2 - 2), LINE_SIZE
    root = world.spawn(band, heading)
    world.spawn(body, parent=root)
    return root
