import pytest

import kinema as km


def impulses(**settings):
    """For the slow and the fast row: velocity, position-based, continuous, and the formula."""
    world = km.build("collisions", **settings)
    world.step()
    return [[item.value for item in section.items] for section in world.panel.sections[1:]]


def test_only_the_continuous_response_stops_the_fast_ball():
    slow, fast = impulses(restitution=0.5, mass=1.5, speed=5)
    # The slow ball approaches at 3 m/s, and the position-based response only stops it.
    assert slow == pytest.approx([6.75, 4.5, 6.75, 6.75], rel=1e-5)
    assert fast == pytest.approx([0, 0, 27, 27], rel=1e-5)


def test_nothing_tunnels_once_a_step_is_shorter_than_the_radius():
    assert impulses(restitution=1, speed=5, step=0.02)[1] == pytest.approx([24, 12, 24, 24], rel=1e-5)


def test_the_grid_finds_every_close_pair_in_a_tenth_of_the_tests():
    world, close = km.build("collisions", show="pairs", balls=100), 0
    for _ in range(30):
        world.step()
        assert world.panel["all pairs: tested"] == 4950 > 10 * world.panel["grid: tested"]
        assert world.panel["grid: within 5 cm"] == world.panel["all pairs: within 5 cm"]
        close += world.panel["grid: within 5 cm"]
    assert close > 0
