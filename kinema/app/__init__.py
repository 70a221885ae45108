"""Playing scenes, in a window or off screen."""
