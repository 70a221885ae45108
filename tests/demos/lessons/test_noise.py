import numpy as np
from pytest import approx

import kinema as km


def test_the_octaves_add_up_to_the_engines_fractal_and_move_only_if_asked():
    settings = {"octaves": 4, "kind": "simplex", "lacunarity": 2.5, "gain": 0.7}
    for animate, time in ((False, 0.4), (True, 0.4 + 0.25 * 3 / 60)):
        world = km.build("noise", fractal="ridged", animate=animate, **settings)
        world.step(3)
        x, heights = world.panel["Their sum"]["f"]
        front_edge = np.stack(np.broadcast_arrays(2.5 * x, 2.5, time), -1)
        assert np.allclose(heights, km.noise.ridged(front_edge, **settings))


def test_each_step_of_the_koch_curve_is_a_third_longer():
    world = km.build("noise", view="Koch curve", octaves=4)
    world.step()
    assert (world.panel["segments"], world.panel["length"]) == (4**4, approx((4 / 3) ** 4))
