"""The choice of quality, on made-up machines."""

from itertools import groupby

import pytest

from kinema.app.adaptive_quality import DEMO_LEVELS, LESSON_LEVELS, AdaptiveQuality

QUALITIES = [level.quality for level in DEMO_LEVELS]


def play(adaptive, drawing_ms, seconds, other_ms=5):
    """The levels in the order in which they were used. `drawing_ms` has a time for each."""
    used = []
    while seconds > 0:
        used.append(QUALITIES.index(adaptive.quality))
        frame = (drawing_ms[used[-1]] + other_ms) / 1000
        adaptive.record(frame, drawing_ms[used[-1]] / 1000)
        seconds -= frame
    return [level for level, _ in groupby(used)]


@pytest.fixture
def adaptive():
    return AdaptiveQuality(DEMO_LEVELS)


@pytest.mark.parametrize(
    ("drawing_ms", "levels"),
    [
        ((28, 21, 16, 12, 9), [0]),
        ((36, 27, 21, 16, 12), [0, 1]),
        ((60, 45, 35, 27, 20), [0, 3]),
        ((400, 300, 200, 150, 100), [0, 4]),
    ],
)
def test_it_goes_straight_to_the_best_level_that_is_fast_enough_and_stays(adaptive, drawing_ms, levels):
    assert play(adaptive, drawing_ms, 60) == levels


def test_it_climbs_back_when_the_scene_gets_lighter(adaptive):
    play(adaptive, (200, 150, 110, 80, 60), 3)
    assert play(adaptive, (20, 15, 12, 9, 7), 15) == [4, 3, 2, 1, 0]


def test_a_hitch_changes_nothing(adaptive):
    for seconds in (3.0, 2.0, *[0.02] * 30, 5.0, *[0.02] * 30):
        adaptive.record(seconds, seconds)
        assert adaptive.quality == QUALITIES[0]


def test_a_slow_simulation_costs_no_quality(adaptive):
    assert play(adaptive, (10, 8, 6, 5, 4), 20, other_ms=90) == [0]


def test_a_level_that_keeps_disappointing_is_tried_ever_more_rarely(adaptive):
    """Waits of 2, 8, 32 and 128 seconds fit into ten minutes, and the next, of 512, does not."""
    assert play(adaptive, (40, 10, 8, 6, 5), 600).count(0) == 1 + 4


def test_no_demo_goes_below_half_the_resolution_and_no_lesson_below_all_of_it():
    assert min(quality.resolution for quality in QUALITIES) == 0.5
    assert {(q.resolution, q.fine_filters, q.mesh_detail) for q, _ in LESSON_LEVELS} == {(1, True, 1)}
