import math

from pytest import approx

import kinema as km


def readouts(**settings):
    """The values of the parametric surface, and those of the implicit one."""
    world = km.build("surfaces", **settings)
    world.advance(0, paused=True)
    return [{item.label: item.value for item in section.items} for section in world.panel.sections[:2]]


def test_both_volumes_close_in_on_that_of_a_torus():
    exact = 2 * math.pi**2 * 1.0 * 0.45**2
    for coarse, fine in zip(readouts(resolution=16), readouts(resolution=32), strict=True):
        # Flat triangles make an error of the second order.
        assert (exact - coarse["volume"]) / (exact - fine["volume"]) == approx(4, rel=0.15)


def test_only_the_implicit_torus_loses_its_hole():
    assert [side["V − E + F"] for side in readouts()] == [0, 0]
    assert [side["V − E + F"] for side in readouts(ring=0.4, tube=0.65)] == [0, 2]
    assert [side["V − E + F"] for side in readouts(ring=0.4)] == [0, 2]
    # The coarsest grid still finds the thinnest tube, but in pieces.
    assert readouts(profile="diamond", ring=1.1, tube=0.25, resolution=13)[1]["V − E + F"] > 2


def test_each_sharp_edge_of_the_diamond_doubles_its_normals():
    smooth, creased = (readouts(profile="diamond", resolution=16, crease=angle)[0] for angle in (180, 60))
    assert (smooth["vertex normals"], creased["vertex normals"]) == (16 * 8, 16 * (8 + 4))
