"""What the engine needs of the machine: a window, input and audio."""
