"""Cameras, lights, materials and the environment."""
