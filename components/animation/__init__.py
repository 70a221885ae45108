"""Clips, skeletons, morph targets, inverse kinematics and paths."""
