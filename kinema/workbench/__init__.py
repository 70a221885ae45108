"""The panels that are drawn over a scene: inspector, profiler, timeline and gallery."""
