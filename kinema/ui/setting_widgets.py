"""A widget for each of a scene's settings."""

from typing import Any

from imgui_bundle import imgui

from ..app.playback import Playback
from ..app.settings import Setting
from .theme import MUTED, text

LABEL_WIDTH = 118


def setting_widgets(playback: Playback) -> bool:
    """Returns whether the scene has to be built again."""
    restart = False
    for name, setting in playback.scene.settings.items():
        imgui.push_id(name)
        imgui.align_text_to_frame_padding()
        text(name.replace("_", " "), MUTED)
        if setting.help and imgui.begin_item_tooltip():
            text(setting.help)
            imgui.end_tooltip()
        imgui.same_line(LABEL_WIDTH)
        imgui.set_next_item_width(-1)
        changed, value = _widget(setting, playback.value(name))
        if changed:
            try:
                playback.change(name, value)
            except ValueError:
                changed = False  # What was typed is out of range, so the widget shows the old value again.
        done = changed if setting.choices or setting.kind is bool else imgui.is_item_deactivated_after_edit()
        restart |= done and not setting.live
        imgui.pop_id()
    return restart


def _widget(setting: Setting, value: Any) -> tuple[bool, Any]:
    if setting.choices:
        return _choice(setting.choices, value)
    if setting.kind is bool:
        return imgui.checkbox("##value", value)
    if setting.kind is str:
        return imgui.input_text("##value", value)
    low, high, clamp = setting.low, setting.high, imgui.SliderFlags_.always_clamp
    if low is None or high is None or max(-low, high) >= 2**30:
        changed, value = imgui.input_double("##value", value, format="%.15g")
        return changed, int(value) if setting.kind is int and value % 1 == 0 else value
    if setting.kind is int:
        return imgui.slider_int("##value", value, int(low), int(high), flags=clamp)
    changed, value = imgui.slider_float("##value", value, low, high, "%.3g", clamp)
    return changed, min(max(value, low), high)


def _choice(choices: tuple[str, ...], value: str) -> tuple[bool, str]:
    chosen = value
    # A zero-width space keeps ImGui from reading ## in a choice as the start of a hidden id.
    shown = {choice: choice.replace("##", "#\u200b#") for choice in choices}
    if imgui.begin_combo("##value", shown[value]):
        for choice in choices:
            if imgui.selectable(shown[choice], choice == value)[0]:
                chosen = choice
        imgui.end_combo()
    return chosen != value, chosen
