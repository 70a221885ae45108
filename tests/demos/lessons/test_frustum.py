import math

import pytest

import kinema as km

PLANES = ("left", "right", "bottom", "top", "near", "far")


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_the_ball_is_culled_and_grey_exactly_when_the_formula_says(projection):
    world, outcomes = km.build("frustum", projection=projection, heading=0, turning=False), set()
    [(_, (place, material, _))] = world.query(km.Transform, km.Material, km.Handle)
    for step in range(60):
        place.position = (step / 10, 1.2, -4)
        world.step()
        culled = min(world.panel[name] for name in PLANES) < -0.5
        assert (world.panel["r = 0.5 m"] == "culled", material.color.r < 0.5) == (culled, culled)
        outcomes.add(culled)
    assert outcomes == {False, True}


def test_a_point_on_the_axis_has_the_distances_of_the_pyramid():
    world = km.build("frustum", fov=60, near=1, far=7, turning=False)
    world.step()
    [(_, (ball, _))] = world.query(km.Transform, km.Handle)
    *_, (_, (camera, _)) = world.query(km.Transform, km.Camera)
    ball.position = camera.position + 3 * camera.forward
    world.step()
    beside = 3 * math.sin(math.radians(30))
    assert [world.panel[name] for name in PLANES[2:]] == pytest.approx([beside, beside, 2, 4], abs=1e-4)
