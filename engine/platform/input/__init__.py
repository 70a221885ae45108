"""The keyboard, the mouse and gamepads as plain data. It needs no window."""
