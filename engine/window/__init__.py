"""The window, and the bridge from its events to the input resource and to ImGui."""
