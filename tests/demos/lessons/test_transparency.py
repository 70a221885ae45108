import numpy as np
import pytest
from pytest import approx

import kinema as km

SIZE = (450, 265)
RED, GREEN, BLUE = (0.96, 0.3, 0.3), (0.42, 0.85, 0.35), (0.3, 0.55, 1.0)
BACKGROUND = np.array((0x1B, 0x21, 0x30)) / 255
RED_LAST, BLUE_LAST = (
    (0.5, 0.25, 0.125, 0.125) @ np.array([a, GREEN, b, BACKGROUND]) for a, b in ((RED, BLUE), (BLUE, RED))
)
RED_ALONE = (RED + BACKGROUND) / 2


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [RED_LAST, BLUE_LAST, RED_ALONE]),
        ({"sorting": False}, [BLUE_LAST, BLUE_LAST, RED_ALONE]),
        ({"turn": 180}, [BLUE_LAST] * 3),
    ],
)
def test_each_stack_and_its_readout_weigh_the_panes_by_halves(gl, settings, expected):
    world = km.build("transparency", opacity=0.5, sway=False, **settings)
    world.input.window_size = SIZE
    world.step()
    picture = km.render(world, SIZE, samples=1)[..., :3] / 255
    for x, name, color in zip((-2.9, 0, 2.9), ("sorted", "unsorted", "writing depth"), expected, strict=True):
        column, row = map(int, world.pixel_of((x, 1.52, 0)))
        assert picture[row, column] == approx(color, abs=0.01)
        assert world.panel[name] == approx(color)
