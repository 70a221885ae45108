import numpy as np
import pytest
from pyglm import glm

import kinema as km
from kinema.app.scene import read_description
from kinema.components.ui.readouts import Formula


def test_a_system_replaces_its_own_readouts_and_they_are_not_state(world):
    world.panel.value("fixed", 7)
    system = world.add_system(lambda world, dt: world.panel.value("frame", world.frame))
    world.step(3)
    before = world.state_hash()
    assert (world.panel["fixed"], world.panel["frame"], len(world.panel.sections)) == (7, 2, 2)
    system.enabled = False
    with pytest.raises(KeyError, match="no readout named 'frame'"):
        world.panel["frame"]
    world.panel.clear()
    assert (world.panel.sections, world.state_hash()) == ([], before)


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (-0.001, "0.00 m"),
        (-1.239, "−1.24 m"),
        (12000, "12,000 m"),
        (3e9, "3.00e+09 m"),
        (np.True_, "yes m"),
        (glm.vec2(1, 2), "(1.00, 2.00) m"),
        (np.array(0.5), "0.50 m"),
        ("100% ##", "100% ## m"),
    ],
)
def test_how_values_read(world, value, shown):
    world.panel.value("x", value, "m")
    assert world.panel.sections[0].items[0].text == shown


def test_a_glm_matrix_shows_its_translation_in_the_last_column(world):
    world.panel.matrix("model", glm.translate((1, 2, 3)))
    assert world.panel["model"][:, 3].tolist() == [1, 2, 3, 1]


@pytest.mark.parametrize("stage", ["fixed", "update"])
def test_a_click_is_seen_once(world, stage):
    clicks = []
    world.add_system(lambda world, dt: clicks.append(world.panel.button("Go")), stage)
    world.step()
    world.panel.click("Go")
    world.advance(3 / 60)
    world.step()
    assert sum(clicks) == 1
    with pytest.raises(ValueError, match="no button named 'Goo'"):
        world.panel.click("Goo")


def test_a_trace_keeps_its_span_and_goes_back_with_the_world(world):
    world.add_system(lambda world, dt: world.panel.trace("t", {"twice": 2 * world.time}, seconds=0.5), when_paused=True)
    world.step(50)
    snapshot = world.snapshot()
    world.step(10)
    world.restore(snapshot)
    for _ in range(3):
        world.advance(0.1, paused=True)
    times, values = world.panel["t"]["twice"]
    assert np.allclose(np.diff(times), 1 / 60)
    assert (times[0], times[-1]) == pytest.approx((0.5, 50 / 60), abs=0.02)
    assert np.allclose(values, 2 * times)


@pytest.mark.parametrize(
    ("show", "message"),
    [
        (lambda panel: panel.plot("p", {"a": ([1, 2], [1])}), "curve 'a'"),
        (lambda panel: panel.plot("p", {"a": [1, 2, 3]}), "curve 'a' must be a pair"),
        (lambda panel: panel.plot("p", [1, 2]), "curves must be"),
        (lambda panel: panel.plot("p", {}, y_range=(0, 1), log_y=True), "y_range.*above 0"),
        (lambda panel: panel.trace("p", {"a": (1, 2)}), "values must be"),
        (lambda panel: panel.matrix("m", np.eye(17)), "1 to 16"),
        (lambda panel: panel.matrix("m", np.eye(2), digits=-1), "digits"),
        (lambda panel: panel.text("x" * 1001), "at most 1000"),
        (lambda panel: panel.value("x", 1, color="blurple"), "color"),
    ],
)
def test_a_bad_readout_is_refused_and_shows_nothing(world, show, message):
    with pytest.raises(ValueError, match=message):
        show(world.panel)
    assert world.panel.sections == []


def test_a_docstring_gives_title_formulas_tasks_and_controls():
    described = read_description(
        "# Waves\n\n$5\nor $$.\n\n$$ a\n+ b $$\n\nControls:\n  w: go: fast\n\nTry:\n  - One - or\n    so.\n  - Two."
    )
    assert (described.title, described.paragraphs) == ("Waves", ["$5 or $$.", Formula("a + b")])
    assert (described.tasks, described.controls) == (["One - or so.", "Two."], [("w", "go: fast")])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [({"log": True}, "low above 0"), ({"color": True}, "colour"), ({"when": {"mode": "c"}}, "mode")],
)
def test_a_setting_that_cannot_be_shown_is_refused(keywords, message):
    from dataclasses import make_dataclass

    from kinema.app.settings import settings_of

    mode = ("mode", str, km.setting("a", choices=("a", "b")))
    with pytest.raises(ValueError, match=message):
        settings_of(make_dataclass("Settings", [mode, ("x", float, km.setting(0.5, 0, 1, **keywords))]))
