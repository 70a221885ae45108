import numpy as np

import kinema as km


def test_the_middle_of_the_curve_weighs_its_points_1_3_3_1():
    world = km.build("bezier", t=0.5)
    world.advance(0, paused=True)
    points = np.array([place.position for _, (place, _) in world.query(km.Transform, km.Handle)])
    assert np.allclose(world.panel["B(t)"], (1, 3, 3, 1) @ points / 8)


def test_the_ship_keeps_a_constant_speed_and_freezes():
    world = km.build("bezier", t=0, constant_speed=True)
    places = np.array([world.step() or world.panel["B(t)"] for _ in range(100)])
    assert np.allclose(np.linalg.norm(np.diff(places, axis=0), axis=1) * 60, world.panel["length"] / 6, rtol=1e-3)
    world.panel.click("Freeze")
    places = np.array([world.step() or world.panel["B(t)"] for _ in range(3)])
    assert (places == places[0]).all()
