"""The bottom layer: the ECS core, kernels on arrays, file readers, OpenGL and the window."""
