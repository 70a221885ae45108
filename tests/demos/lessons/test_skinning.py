import math

import pytest

import kinema as km


@pytest.mark.parametrize(("motion", "degrees"), [("twist", 90), ("twist", 180), ("bend", 120)])
def test_only_the_linear_skin_thins_and_by_the_cosine_of_half_the_angle(motion, degrees):
    world = km.build("skinning", plot=motion, swing=False, **{motion: degrees})
    world.step()
    radii = [world.panel[method] for method in ("rigid", "linear", "dual quaternion")]
    assert radii == pytest.approx([1, math.cos(math.radians(degrees) / 2), 1], abs=1e-4)
