"""The rasteriser and the ray tracer. Each finds what is seen in its own way, and both shade it alike."""
