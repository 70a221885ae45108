import math

import numpy as np
import pytest

import kinema as km
from kinema.demos.lessons import ik


def test_two_bones_take_one_iteration_and_the_others_close_in():
    world = km.build("ik")
    world.step()
    errors = {name: y for name, (_, y) in world.panel["Distance from tip to target"].items()}
    assert errors.pop("_two_bone")[1] <= 1e-4
    for error in errors.values():
        assert error[0] > error[1] > 0.01 > error[-1]


def test_limits_hold_the_knee_short_of_the_law_of_cosines():
    free, held = (ik.iterations("two_bone", (0, 1.8, 0), 2, limit)[1] for limit in (None, math.radians(60)))
    # Two bones of 1.8 m span 1.8 m when bent by 120°, and 3.6 cos 30° when bent by 60°.
    assert np.linalg.norm(free.joints[-1]) == pytest.approx(1.8)
    assert np.linalg.norm(held.joints[-1]) == pytest.approx(3.6 * math.cos(math.radians(30)))


def test_the_button_takes_one_iteration_and_holds_it():
    world = km.build("ik", iteration=3)
    world.step()
    world.panel.click("Next iteration")
    world.step(45)
    assert world.resource(ik.Settings).iteration == 4
