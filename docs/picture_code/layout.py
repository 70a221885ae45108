"""What the pictures share: a size, a backdrop, a camera and labelled tiles."""

from collections.abc import Mapping

from PIL import Image, ImageDraw

import kinema as km
from kinema.engine.render.text import font_of

WIDTH = 800
WIDE = (WIDTH, 450)
BACKDROP = "#1d2230"
ORANGE, BLUE, PINK, GREEN, PURPLE = "#ffb854", "#4cc9f0", "#f0628b", "#80ed99", "#b79cff"
LABEL_HEIGHT, GAP = 32, 4


def studio() -> km.World:
    """An empty world with soft light and the backdrop's colour."""
    world = km.World()
    world.background = BACKDROP
    world.sky.environment, world.sky.show_environment = km.Environment.studio(), False
    world.spawn(km.Transform.looking_at((-2, 5, 4), (0, 0, 0)), km.DirectionalLight("#fff4e4", 0.6, shadows=True))
    return world


def aim(world: km.World, eye: km.VectorLike, target: km.VectorLike = (0, 0, 0), fov_degrees: float = 30) -> None:
    world.spawn(km.Transform.looking_at(eye, target), km.Camera(fov_degrees))


def photo(world: km.World, size: tuple[int, int] = WIDE, renderer: str = "gl") -> Image.Image:
    """Rendered at twice the size and scaled down, which smooths textures and shadows as well as edges."""
    pixels = km.render(world, (2 * size[0], 2 * size[1]), renderer)
    return Image.fromarray(pixels[..., :3]).resize(size, Image.Resampling.LANCZOS)


def tile_size(columns: int, height: int) -> tuple[int, int]:
    return (WIDTH - GAP * (columns - 1)) // columns, height


def labelled(tiles: Mapping[str, Image.Image], columns: int | None = None) -> Image.Image:
    """Tiles of one size in a grid, each above its label. By default they make one row."""
    columns, (width, height) = columns or len(tiles), next(iter(tiles.values())).size
    rows = -(-len(tiles) // columns)
    sheet = Image.new("RGB", (columns * (width + GAP) - GAP, rows * (height + LABEL_HEIGHT)), BACKDROP)
    for place, (label, tile) in enumerate(tiles.items()):
        left, top = place % columns * (width + GAP), place // columns * (height + LABEL_HEIGHT)
        sheet.paste(tile, (left, top))
        middle = (left + width / 2, top + height + LABEL_HEIGHT / 2)
        ImageDraw.Draw(sheet).text(middle, label, "#e8ebf2", font_of(16), anchor="mm")
    return sheet
