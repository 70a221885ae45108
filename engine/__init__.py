"""The bottom layer: the ECS core, kernels on arrays, file readers, the renderers and the window."""

from . import released_paths as released_paths
