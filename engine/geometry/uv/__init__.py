"""Texture coordinates, by projection or by unwrapping."""
