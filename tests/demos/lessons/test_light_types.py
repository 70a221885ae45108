import pytest
from pytest import approx

import kinema as km
from tests.support import linear


def place_of(world, name):
    return world.get(km.find(world, name), km.Transform)


def test_half_the_height_gives_four_times_the_light():
    world = km.build("light_types", light="point", constant=0, linear=0, quadratic=1, intensity=4)
    for height, light in ((2, 1), (1, 4)):
        place_of(world, "point").position, place_of(world, "probe").position = (0, height, 0), (0, 0, 0)
        world.advance(0, paused=True)
        assert world.panel["E, point"] == approx(light)


@pytest.mark.parametrize("light", ["directional", "point", "spot"])
def test_the_floor_at_the_probe_is_as_bright_as_the_readouts_say(gl, light):
    world = km.build("light_types", light=light, shadows=False, fog=0.05)
    world.input.window_size, world.sky.ambient, world.background = (450, 265), 0, "black"
    world.step()
    world.debug.clear()
    world.get(km.find(world, "probe"), km.Handle).size = 0
    x, y = map(int, world.pixel_of(place_of(world, "probe").position))
    # Each light's colour has one channel at its full strength, or nearly.
    tint = linear((255, 255, 247)[["directional", "point", "spot"].index(light)])
    seen = linear(km.render(world, (450, 265), samples=1)[y, x, :3]).max()
    assert seen > 0.05
    assert seen == approx(tint * world.panel[f"E, {light}"] * world.panel["through the fog"], rel=0.05)
