"""The panels that are drawn over a scene."""
