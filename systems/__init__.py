"""The verbs of a scene: each reads components, calls kernels and writes components."""
