"""Vectors, matrices, quaternions and curves."""
