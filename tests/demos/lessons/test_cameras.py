import numpy as np
import pytest
from pyglm import glm

import kinema as km

TARGET = (0, 0.9, 0)


def started(**settings):
    world = km.build("cameras", **settings)
    world.input.window_size = (900, 530)
    world.input.move_mouse(760, 265)
    world.step()
    return world


def test_look_at_and_the_orbit_give_glms_view_matrix():
    leaning = glm.lookAt((-3.6, 3, 0), TARGET, (0, 3**0.5, 1))
    assert np.allclose(started(lean=30).panel["View matrix"], leaning, atol=1e-5)
    orbiting = glm.lookAt((2 * 3**0.5, 0.9 + 2, 0), TARGET, (0, 1, 0))
    panel = started(controller="orbit", azimuth=90, elevation=30, radius=4).panel
    assert np.allclose(panel["View matrix"], orbiting, atol=1e-5)


@pytest.mark.parametrize("controller", ["orbit", "arcball"])
def test_dragging_in_a_circle_tilts_only_the_arcballs_horizon(controller):
    world, eyes = started(controller=controller), []
    world.input.press("mouse_left")
    for angle in np.linspace(0, 2 * np.pi, 17):
        world.input.move_mouse(700 + 60 * np.cos(angle), 265 + 60 * np.sin(angle))
        world.advance(0, paused=True)
        eyes.append(world.panel["eye e"])
    assert np.ptp(eyes, axis=0).max() > 1
    assert (abs(world.panel["tilt of the horizon"]) > 5) == (controller == "arcball")


def test_free_flight_goes_along_f():
    world = started(controller="free flight")
    eye, forward = world.panel["eye e"], world.panel["forward f"]
    world.input.press("w")
    world.step(30)
    assert np.allclose(world.panel["eye e"], eye + forward, atol=1e-4)
