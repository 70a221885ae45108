"""A widget for each of a scene's settings."""

from dataclasses import replace
from typing import Any

from imgui_bundle import ImVec2, imgui

from ..app.playback import Playback
from ..app.settings import Setting
from ..engine.core.color import parse_color
from .theme import MUTED, literal, text

LABEL_WIDTH = 118
LIST_ROWS = 8


def setting_widgets(playback: Playback) -> bool:
    """Returns whether the scene has to be built again."""
    restart = False
    for name, setting in playback.scene.settings.items():
        if any(playback.value(other) not in values for other, values in setting.when.items()):
            continue
        imgui.push_id(name)
        imgui.align_text_to_frame_padding()
        text(setting.label or name.replace("_", " "), MUTED)
        if setting.help and imgui.begin_item_tooltip():
            text(setting.help)
            imgui.end_tooltip()
        after_label()
        imgui.set_next_item_width(-1)
        if setting.slider_end and playback.scene.settings_type:
            settings: object = playback.world.resource(playback.scene.settings_type)
            setting = replace(setting, high=getattr(settings, setting.slider_end))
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


def after_label() -> None:
    imgui.same_line()
    imgui.set_cursor_pos_x(max(imgui.get_cursor_pos_x(), LABEL_WIDTH))


def _widget(setting: Setting, value: Any) -> tuple[bool, Any]:
    if setting.choices:
        return (_list if setting.listed else drop_down)(setting.choices, value)
    if setting.kind is bool:
        return imgui.checkbox("##value", value)
    if setting.color:
        changed, color = imgui.color_edit3("##value", list(parse_color("", value)), imgui.ColorEditFlags_.no_options)
        return changed, [min(max(part, 0), 1) for part in color]
    if setting.kind is str:
        return imgui.input_text("##value", value)
    low, high = setting.low, setting.high
    flags = imgui.SliderFlags_.always_clamp | (imgui.SliderFlags_.logarithmic if setting.log else 0)
    if low is None or high is None or max(-low, high) >= 2**30:
        changed, value = imgui.input_double("##value", value, format="%.15g")
        return changed, int(value) if setting.kind is int and value % 1 == 0 else value
    if setting.kind is int:
        return imgui.slider_int("##value", value, int(low), int(high), flags=flags)
    changed, value = imgui.slider_float("##value", value, low, high, "%.0f" if abs(value) >= 999.5 else "%.3g", flags)
    return changed, min(max(value, low), high)


def drop_down(choices: tuple[str, ...], value: str) -> tuple[bool, str]:
    chosen = value
    if imgui.begin_combo("##value", literal(value)):
        chosen = _rows(choices, value)
        imgui.end_combo()
    return chosen != value, chosen


def _list(choices: tuple[str, ...], value: str) -> tuple[bool, str]:
    # Half a row at the bottom shows that there are more.
    chosen, rows = value, min(len(choices), LIST_ROWS + 0.5)
    height = rows * imgui.get_text_line_height_with_spacing() + 2 * imgui.get_style().frame_padding.y
    if imgui.begin_list_box("##value", ImVec2(-1, height - imgui.get_style().item_spacing.y)):
        chosen = _rows(choices, value)
        imgui.end_list_box()
    return chosen != value, chosen


def _rows(choices: tuple[str, ...], value: str) -> str:
    chosen = value
    for number, choice in enumerate(choices):
        start = imgui.get_cursor_pos()
        if imgui.selectable(f"##{number}", choice == value)[0]:
            chosen = choice
        imgui.set_cursor_pos(start)
        text(choice)
    return chosen
