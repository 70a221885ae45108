"""A widget for any field of any component."""

import enum
import reprlib
from typing import Any

import numpy as np
from imgui_bundle import imgui
from pyglm import glm

from ..engine.ecs import fields
from ..engine.maths import rotations
from .setting_widgets import drop_down
from .theme import MUTED, text

_VECTORS = (tuple, list, np.ndarray, glm.vec2, glm.vec3, glm.vec4, glm.dvec3, glm.ivec2, glm.ivec3)
_LARGEST_DRAGGED = 2**30
_MAX_TEXT = 1000


class FieldWidgets:
    def __init__(self) -> None:
        self._angles: tuple[int, list[float]] = (0, [])

    def draw(self, value: Any, field: fields.Field[Any, Any] | None) -> Any:
        """Returns the plain value that the user has given it, or None. What cannot be edited shows as text."""
        if isinstance(field, fields.Choice):
            return _if_changed(*drop_down(field.options, value))
        if isinstance(field, fields.Color):
            changed, color = imgui.color_edit3("##value", list(value), imgui.ColorEditFlags_.no_options)
            return _if_changed(changed, np.clip(color, 0, 1).tolist())
        if isinstance(value, enum.Enum):
            return _if_changed(*drop_down(tuple(type(value).__members__), str(value.name)))
        if isinstance(value, bool | np.bool_):
            return _if_changed(*imgui.checkbox("##value", bool(value)))
        if isinstance(value, str) and len(value) <= _MAX_TEXT and value.isprintable():
            return _if_changed(*imgui.input_text("##value", value, imgui.InputTextFlags_.enter_returns_true))
        if isinstance(value, glm.quat):
            return self._rotation(value)
        if _is_number(value):
            return (_numbers([value], field) or [None])[0]
        if isinstance(value, _VECTORS) and getattr(value, "ndim", 1) == 1 and 1 <= len(value) <= 4:
            parts = [value[k] for k in range(len(value))]
            if all(map(_is_number, parts)):
                return _numbers(parts, field)
        text(_described(value), MUTED)
        return None

    def _rotation(self, value: glm.quat) -> list[float] | None:
        """In degrees about X, Y and Z. During a drag the angles are kept, so that they do not flip at 90°."""
        quaternion, own_id = (value.x, value.y, value.z, value.w), imgui.get_id("##value")
        usable = np.isfinite(quaternion).all() and any(quaternion)
        angles = np.degrees(rotations.to_euler(quaternion, "xyz")).tolist() if usable else [0.0] * 3
        angles = self._angles[1] if self._angles[0] == own_id else [round(angle, 6) + 0.0 for angle in angles]
        changed, angles = imgui.drag_float3("##value", angles, 0.5, format="%.1f°")
        if imgui.is_item_active() or self._angles[0] == own_id:
            self._angles = (own_id if imgui.is_item_active() else 0, angles)
        return rotations.from_euler(np.radians(angles), "xyz").tolist() if changed else None


def _if_changed(changed: bool, value: Any) -> Any:
    return value if changed else None


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)


def _numbers(parts: list[Any], field: fields.Field[Any, Any] | None) -> list[Any] | None:
    """Side by side. Those that are not touched keep all their digits."""
    width, result = (imgui.get_content_region_avail().x - 3 * (len(parts) - 1)) / len(parts), None
    for place, part in enumerate(parts):
        if place:
            imgui.same_line(0, 3)
        imgui.set_next_item_width(width)
        if (new := _number(f"##{place}", part)) is not None:
            if field and new == new:
                new = type(new)(min(max(new, field.low), field.high))
            result = [*parts[:place], new, *parts[place + 1 :]]
    return result


def _number(label: str, value: Any) -> float | int | None:
    if isinstance(value, float | np.floating):
        shown = float(np.clip(value, -1e30, 1e30))
        speed = max(abs(shown) / 200, 0.01) if shown == shown else 0.01
        changed, shown = imgui.drag_float(label, shown, speed, format="%.4g")
        return float(f"{shown:.7g}") if changed else None
    if abs(int(value)) < _LARGEST_DRAGGED:
        changed, whole = imgui.drag_int(label, int(value), 0.1)
        return whole if changed else None
    flags = imgui.InputTextFlags_.enter_returns_true | imgui.InputTextFlags_.chars_decimal
    changed, typed = imgui.input_text(label, reprlib.repr(int(value)), flags)
    return int(typed) if changed and typed.removeprefix("-").isdecimal() and len(typed) < 40 else None


def _described(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"array of {value.shape}"
    if value is None or isinstance(value, str):
        return reprlib.repr(value)
    # An object's own repr could be slow or fail, and this runs in every frame.
    size = f" of {len(value):,}" if isinstance(value, list | tuple | dict | set) else ""
    return type(value).__name__ + size
