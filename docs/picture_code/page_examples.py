"""Pictures of the manual's own examples. The code is read from the pages, so the two stay in step."""

import re
from pathlib import Path
from typing import Any

from PIL import Image

import kinema as km

from .layout import WIDTH, aim, labelled, photo, tile_size


def run_examples(page: str, blocks: slice = slice(1)) -> dict[str, Any]:
    """The names that some of a page's Python blocks define. By default only the first block runs."""
    text, names = (Path(__file__).parents[1] / page).read_text("utf-8"), {"__name__": __name__}
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL)[blocks]:
        exec(compile(block, page, "exec"), names)
    return names


def balls() -> Image.Image:
    world = km.build(run_examples("scenes.md")["setup"])
    aim(world, (19, 11, 22), (0, 0, 0), 34)
    world.step(200)
    return photo(world)


def particles() -> Image.Image:
    sparks, helix = (km.build(run_examples("particles.md", slice(n, n + 1))["setup"]) for n in range(2))
    aim(sparks, (0, 2.6, 7.5), (0, 0.6, 0))
    aim(helix, (0, 4, 9.5), (0, 1.7, 0))
    for world in (sparks, helix):
        world.step(150)
    size = tile_size(2, 300)
    return labelled({"Sparks that bounce": photo(sparks, size), "A path with turbulence": photo(helix, size)})


def stripes() -> Image.Image:
    world = run_examples("shaders.md")["world"]
    aim(world, (0, 0.5, 2.7))
    world.step(30)
    return photo(world, (WIDTH, 300))


def breakout() -> Image.Image:
    """The tutorial's game, with the paddle kept under the ball until a quarter of the bricks are gone."""
    game = run_examples("tutorial.md", slice(None))
    world = game["started_game"]()

    def cleared_enough() -> bool:
        ball, paddle = (world.single(km.Transform, game[kind]).position for kind in ("Ball", "Paddle"))
        world.input.move_stick("steer", max(-1, min(ball.x + 0.4 - paddle.x, 1)))
        return world.count(game["Brick"]) <= 27 and ball.y < 4

    world.step_until(cleared_enough, seconds=120)
    return photo(world)
