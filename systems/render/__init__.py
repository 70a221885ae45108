"""Cameras, and the stages that turn a world into a picture."""
