"""The parts of a scene's own panel: its description, its controls, and the buttons that play it."""

from collections.abc import Callable
from functools import partial

from imgui_bundle import ImVec2, imgui

from ..app.playback import Playback
from ..app.scene import Scene
from ..components.ui.readouts import Formula
from .imgui_layer import UiLayer
from .readouts import draw_formula
from .setting_widgets import LABEL_WIDTH, after_label, setting_widgets
from .theme import ACCENT, heading, text

Action = Callable[[], None]


def draw_description(scene: Scene, ui: UiLayer) -> None:
    heading(scene.title, ui.bold)
    for paragraph in scene.paragraphs:
        if isinstance(paragraph, Formula):
            draw_formula(paragraph, ui)
        else:
            text(paragraph, wrap=True)
    for task in scene.tasks:
        text("Try", ACCENT)
        imgui.same_line()
        text(task, wrap=True)


def draw_keys(controls: list[tuple[str, str]]) -> None:
    for keys, action in controls:
        text(keys, ACCENT)
        if imgui.calc_text_size(keys).x < LABEL_WIDTH - 20:
            after_label()
        text(action, wrap=True)


def draw_controls(playback: Playback, *more: tuple[str, Action]) -> list[Action]:
    """The settings, and a row of buttons. Returns what the user has asked for."""
    actions: list[Action] = [partial(playback.restart, keep_camera=True)] * setting_widgets(playback)
    buttons = (
        ("Play###pause" if playback.paused else "Pause###pause", playback.toggle_pause),
        ("Step", playback.single_step),
        ("Reset", playback.restart),
        *more,
    )
    width = (imgui.get_content_region_avail().x - (len(buttons) - 1) * imgui.get_style().item_spacing.x) / len(buttons)
    for number, (label, command) in enumerate(buttons):
        if number:
            imgui.same_line()
        if imgui.button(label, ImVec2(width, 0)):
            actions.append(command)
    return actions
