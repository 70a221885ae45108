import numpy as np
import pytest

import kinema as km
from kinema.demos.showcase.tentacles import Octopus
from tests.support import position


@pytest.mark.parametrize(("pixel", "side"), [((350, 250), -1), ((950, 400), 1)])
def test_an_arm_catches_up_with_the_mouse_and_keys_switch_the_method(pixel, side):
    world = km.build("tentacles")
    world.step()
    world.input.move_mouse(*pixel)
    world.input.press("1")
    world.step(60)
    lure = position(world, world.resource(Octopus).lure)
    tips = np.array([position(world, skeleton.joint(-1)) for _, (skeleton,) in world.query(km.Skeleton)])
    assert lure[0] * side > 1
    assert np.linalg.norm(tips - lure, axis=1).min() < 0.4
    assert {skin.method for _, (skin,) in world.query(km.Skin)} == {"rigid"}
