"""The window, its OpenGL context, and the bridge from its events to the input resource."""
