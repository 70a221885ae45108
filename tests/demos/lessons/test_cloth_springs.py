import numpy as np

import kinema as km


def draped(**settings):
    world = km.build("cloth_springs", **settings)
    world.step(60)
    return world


def test_squares_collapse_without_shear_springs():
    net, sheet = draped().panel, draped(shear=True).panel
    assert net["structural"] < 1 < 20 < net["shear"]
    assert sheet["shear"] < net["shear"] / 10
    assert [sheet[f"{family} springs"] for family in ("structural", "shear", "bend")] == [2 * 13 * 12, 2 * 12 * 12, 0]


def test_without_springs_a_corner_falls_freely_against_its_drag():
    world = km.build("cloth_springs", structural=False)
    world.step(30)
    (_, (cloth,)), _ = world.query(km.Cloth)
    fall = 9.81 / 1.5 * (0.5 - (1 - np.exp(-1.5 * 0.5)) / 1.5)
    assert np.isclose(2.1 - cloth.positions[0, 1], fall, rtol=0.01)
