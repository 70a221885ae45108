"""The timeline that shows in a pause."""

from functools import partial

from imgui_bundle import ImVec2, imgui

from ..app.playback import Playback
from .scene_panel import Action
from .theme import ACCENT, MARGIN, MUTED, right_aligned, text

WIDEST, ROOMY, NARROWEST, HEIGHT = 640, 300, 160, 76

_FLAGS = imgui.WindowFlags_
_FIXED = _FLAGS.no_decoration | _FLAGS.no_move | _FLAGS.no_saved_settings | _FLAGS.no_nav | _FLAGS.no_focus_on_appearing
_NOT_IN_THE_WAY = ("timeline", "Debug##Default", "gizmo")
"""The gizmo draws in a clear window that fills the screen."""


def draw_timeline(playback: Playback) -> list[Action]:
    """Call it after the other panels, so that it can keep clear of them. Returns what the user has asked for."""
    left, right, bottom = _free_room()
    imgui.set_next_window_pos(ImVec2((left + right) / 2, bottom), 0, ImVec2(0.5, 1))
    imgui.set_next_window_size(ImVec2(min(max(right - left, NARROWEST), WIDEST), 0))
    imgui.begin("timeline", None, _FIXED)
    if playback.history.usable:
        actions = _controls(playback)
    else:
        actions = []
        text(playback.history.fault, MUTED, wrap=True)
    imgui.end()
    return actions


def _free_room() -> tuple[float, float, float]:
    """The left, right and bottom of the lowest gap in the middle of the window that is wide enough."""
    screen = imgui.get_io().display_size
    boxes = [
        window.rect()
        for window in imgui.get_current_context().windows
        if window.active and not window.flags & (_FLAGS.child_window | _FLAGS.tooltip | _FLAGS.popup)
        if window.name not in _NOT_IN_THE_WAY and not window.flags & _FLAGS.no_background
    ]
    gaps, middle = [], screen.x / 2 + 1
    for floor in sorted({screen.y, *(box.min.y for box in boxes if box.min.y > 2 * HEIGHT)}, reverse=True):
        beside = [box for box in boxes if box.min.y < floor and box.max.y > floor - MARGIN - HEIGHT]
        if not any(box.min.x < middle < box.max.x for box in beside):
            left = max([0, *(box.max.x for box in beside if box.max.x <= middle)])
            right = min([screen.x, *(box.min.x for box in beside if box.min.x >= middle)])
            gaps.append((left + MARGIN, right - MARGIN, floor - MARGIN))
    return max(gaps, key=lambda gap: min(gap[1] - gap[0], ROOMY), default=(0, screen.x, screen.y - MARGIN))


def _controls(playback: Playback) -> list[Action]:
    history, actions = playback.history, list[Action]()
    past = history.seconds_at(history.last) - history.seconds_at(history.position)
    kept = history.seconds_at(history.last) - history.seconds_at(history.first)
    text(f"Frame {playback.world.frame:,}", ACCENT)
    roomy = imgui.get_window_width() >= ROOMY
    if history.position < history.last:
        right_aligned(f"{past:.2f} s back, of {kept:.1f}" if roomy else f"−{past:.2f} s", MUTED)
    else:
        right_aligned(f"Drag back through {kept:.1f} s" if roomy else f"{kept:.1f} s", MUTED)

    imgui.push_item_flag(imgui.ItemFlags_.button_repeat, True)
    for label, hint, action in (("←", "Step back (B)", playback.step_back), ("→", "Step (N)", playback.single_step)):
        if imgui.button(label, ImVec2(30, 0)):
            actions.append(action)
        imgui.set_item_tooltip(hint)
        imgui.same_line(0, 4)
    imgui.pop_item_flag()
    imgui.set_next_item_width(-1)
    flags = imgui.SliderFlags_.no_input
    changed, position = imgui.slider_int("##position", history.position, history.first, history.last, "", flags)
    return [*actions, partial(playback.rewind_to, position)] if changed else actions
