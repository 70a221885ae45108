"""Particles: a pool for each emitter, and the kernels that fill, move and draw it."""
