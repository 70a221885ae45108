import math

from pytest import approx

import kinema as km


def clicked(x, y, **settings):
    world = km.build("raytracer", **settings)
    world.input.window_size = (300, 176)
    world.input.move_mouse(x, y)
    world.input.press("mouse_left")
    world.input.release("mouse_left")
    world.step()
    return world.panel


def test_the_angles_in_the_glass_ball_obey_snell():
    panel = clicked(238, 28, refractive_index=1.8)
    assert panel["surface"] == "glass ball"
    assert math.sin(math.radians(panel["θ1"])) == approx(1.8 * math.sin(math.radians(panel["θ2"])), rel=1e-3)
    assert panel["reflected share"] + panel["refracted share"] == approx(100)


def test_a_click_on_any_of_the_pictures_chooses_the_pixel():
    for left in (0, 100, 200):
        panel = clicked(left + 73, 18)
        assert (panel["surface"], panel["reflected share"], panel["refracted"]) == (
            "mirror ball",
            approx(90, abs=10),
            0,
        )
    panel = clicked(50, 1)
    assert (panel["surface"], panel["primary"], panel["shadow"]) == ("sky", 1, 0)
