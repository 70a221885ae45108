"""What holds for every lesson. What each one teaches is tested in tests/demos/lessons."""

import pickle
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

import kinema as km
from kinema.app.gallery import demo_names, load_demo
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.components.ui.readouts import Button, Formula, Matrix, Note, Plot, Value
from tests.demos.references import assert_like_its_picture

STAGE, SMALL = (900, 530), (300, 176)

pytestmark = pytest.mark.parametrize("name", demo_names("lessons"))


@pytest.fixture(autouse=True)
def stopped_clock(monkeypatch):
    """A lesson may show the time of day."""
    import time

    monkeypatch.setattr(time, "localtime", lambda *_: time.struct_time((2026, 1, 1, 13, 37, 42, 3, 1, 0)))


def started(name, **settings):
    playback = Playback(load_demo(name), Options(STAGE, settings=settings))
    playback.world.input.window_size = STAGE
    playback.world.step(2)
    return playback


def items_of(world):
    return [item for section in world.panel.sections for item in section.items]


def outcome(world):
    """The picture and the readouts, a moment later."""
    world.step(12)
    picture = km.render(world, SMALL, samples=1).tobytes()
    return [picture, *(pickle.dumps(item.text if isinstance(item, Value) else item) for item in items_of(world))]


def outcome_of_change(name, setting, value):
    playback = started(name, **{other: values[0] for other, values in setting.when.items()})
    playback.change(setting.name, value)
    if not setting.live:
        playback.restart()
    return outcome(playback.world)


def unsteady_parts(name):
    """Timings differ from run to run, so a change in them proves nothing."""
    first, second = (outcome(started(name).world) for _ in range(2))
    assert first[0] == second[0]
    items = items_of(started(name).world)
    timed = {place for place, item in enumerate(items, 1) if isinstance(item, Value) and item.text.endswith(" ms")}
    return timed | {place for place, (a, b) in enumerate(zip(first, second, strict=True)) if a != b}


def differ(first, second, ignored):
    steady = ([part for place, part in enumerate(parts) if place not in ignored] for parts in (first, second))
    return next(steady) != next(steady)


def ends_of(setting):
    if setting.choices or setting.color or setting.kind is bool:
        return setting.choices or (("black", "white") if setting.color else (False, True))
    return setting.kind(setting.low), setting.kind(setting.high)


def test_it_explains_shows_numbers_and_rewinds(gl, name):
    playback = started(name)
    scene, world = playback.scene, playback.world
    assert sum(isinstance(paragraph, str) for paragraph in scene.paragraphs) >= 2
    assert any(isinstance(paragraph, Formula) for paragraph in scene.paragraphs)
    assert 1 <= len(scene.tasks) <= 2
    assert scene.settings
    assert any(isinstance(item, Value | Matrix | Plot) for item in items_of(world))
    assert_like_its_picture(name, km.render(world, (450, 264)))
    snapshot, hashes = world.snapshot(), set()
    for _ in range(2):
        world.restore(snapshot)
        world.step(20)
        hashes.add(world.state_hash())
    assert len(hashes) == 1


def test_every_control_and_button_changes_something(gl, name):
    ignored, idle = unsteady_parts(name), []
    for setting in load_demo(name).settings.values():
        outcomes = {end: outcome_of_change(name, setting, end) for end in ends_of(setting)}
        idle += [(setting.name, a, b) for a, b in pairwise(outcomes) if not differ(outcomes[a], outcomes[b], ignored)]
    untouched = outcome(started(name).world)
    for label in [item.label for item in items_of(started(name).world) if isinstance(item, Button)]:
        world = started(name).world
        world.panel.click(label)
        idle += [] if differ(outcome(world), untouched, ignored) else [label]
    assert idle == []


def test_it_survives_all_controls_at_random_ends(gl, name):
    random, settings = np.random.default_rng(0), load_demo(name).settings
    for _ in range(4):
        ends = {key: ends_of(setting) for key, setting in settings.items()}
        world = started(name, **{key: both[random.integers(len(both))] for key, both in ends.items()}).world
        world.advance(1 / 60, paused=True)
        assert len(np.unique(km.render(world, SMALL, samples=1))) > 1
        assert np.isfinite(world.table(km.Transform).position).all()


def test_nothing_is_cut_off_at_1280_by_720(gl, name):
    from imgui_bundle import imgui

    from kinema.workbench.imgui_layer import UiLayer
    from kinema.workbench.panels import Panels
    from kinema.workbench.theme import apply_theme

    scene = load_demo(name)
    modes = [{other: value} for s in scene.settings.values() for other, values in s.when.items() for value in values]
    ui = UiLayer(SimpleNamespace(size=(1280, 720), pixel_ratio=1))
    try:
        apply_theme()
        for mode in {str(mode): mode for mode in [{}, *modes]}.values():
            playback = started(name, **mode)
            panels = Panels(playback, ui, gallery=False)
            for _ in range(4):
                ui.begin([], 1 / 60)
                panels.draw(1 / 60)
                ui.end()
            assert (panels.lesson.overflow, panels.stage((1280, 720)).size) == ({}, STAGE), mode
        shown = [*scene.paragraphs, *scene.tasks, *items_of(playback.world)]
        for formula in (part for part in shown if isinstance(part, Formula)):
            # One that is wider than this would be shrunk until it is hard to read.
            assert ui.images.formula(formula.latex, 15)[1] <= 352
        letters = set(str([part for part in shown if isinstance(part, str | Value | Note)] + scene.controls))
        font = imgui.get_io().fonts.fonts[0]
        assert [letter for letter in letters if not font.is_glyph_in_font(ord(letter))] == []
    finally:
        ui.close()
