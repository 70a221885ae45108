"""Vectors, quaternions and the scene graph."""
