"""The names of keys, buttons and sticks."""

import string

MOUSE_BUTTONS = ("mouse_left", "mouse_middle", "mouse_right")
_PAD = "a b x y back guide start left_stick right_stick left_shoulder right_shoulder up down left right"
PAD_BUTTONS = tuple(f"pad_{name}" for name in _PAD.split())
"""In SDL's order, and named as on an Xbox pad: "pad_a" is the lowest of the four on the right."""
STICKS = ("left_stick", "right_stick")
TRIGGERS = ("left_trigger", "right_trigger")
PAD_AXES = (*(f"{stick}_{axis}" for stick in STICKS for axis in "xy"), *TRIGGERS)
"""In SDL's order. Right and up are positive."""
PAD_NAMES = frozenset([*PAD_BUTTONS, *PAD_AXES, *(f"pad_{trigger}" for trigger in TRIGGERS)])

_NAMED = "space enter escape tab backspace delete insert home end page_up page_down up down left right"
KEYS = frozenset(
    [
        *string.ascii_lowercase,
        *string.digits,
        *"`-=[]\\;',./",
        *_NAMED.split(),
        *("shift", "ctrl", "alt"),
        *(f"f{number}" for number in range(1, 13)),
        *MOUSE_BUTTONS,
        *PAD_NAMES.difference(PAD_AXES),
    ]
)
