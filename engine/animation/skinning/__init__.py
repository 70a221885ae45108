"""Skeletons, the meshes that follow them, and morph targets."""
