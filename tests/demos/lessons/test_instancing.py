import pytest

import kinema as km


@pytest.mark.parametrize(("shadows", "passes"), [(False, 1), (True, 2)])
def test_a_call_for_each_shape_or_else_for_each_thing_and_one_for_the_label(gl, shadows, passes):
    for instancing, calls in (("on", 3), ("off", 120)):
        world = km.build("instancing", instancing=instancing, count=120, shapes=3, shadows=shadows)
        world.step()
        km.render(world, (90, 53), samples=1)
        world.step()
        assert world.panel["draw calls n"] == passes * calls + 1


def test_it_switches_every_two_seconds():
    world = km.build("instancing", count=100)
    assert [world.step(steps) or world.rendering.instancing for steps in (60, 120, 120)] == [True, False, True]
