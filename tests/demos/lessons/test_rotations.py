import numpy as np
from pytest import approx
from scipy.spatial.transform import Rotation

import kinema as km


def test_the_gimbals_make_scipys_matrix_and_the_locked_one_stands_still():
    world = km.build("rotations", yaw=20, pitch=60, roll=-50)
    for _ in range(2):
        world.step(20)
        angles = [world.panel[name] for name in ("yaw", "pitch", "roll")]
        assert angles[0] > 25
        assert np.allclose(world.panel["R"], Rotation.from_euler("YXZ", angles, degrees=True).as_matrix(), atol=1e-5)
        locked = Rotation.from_euler("YX", (20 + 50, 90), degrees=True)
        assert np.allclose(world.panel["R when locked"], locked.as_matrix(), atol=1e-5)
        assert world.panel["volume"] == approx(0.5, abs=1e-5)


def test_quaternions_take_the_short_way_and_only_slerp_is_steady():
    world = km.build("rotations", view="blends", yaw=150, pitch=0, roll=0)
    world.step()
    assert [world.panel[name] for name in ("Euler", "nlerp", "slerp")] == approx([300, 60, 60])
    speeds = world.panel["Speed, in degrees per unit of t"]
    assert np.allclose(speeds["slerp"][1], 60)
    assert speeds["nlerp"][1].max() == approx(np.degrees(4 * np.tan(np.radians(15))), rel=1e-3)


def test_halfway_through_a_half_turn_the_blended_matrix_has_no_volume():
    world = km.build("rotations", view="blends", yaw=90, pitch=0, roll=0, t=0.5, play=False)
    world.step()
    t, volume = world.panel["Volume"]["matrix"]
    assert np.allclose(volume, (1 - 2 * t) ** 2)
