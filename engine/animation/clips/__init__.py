"""Keyframes: sampling, mixing and playing them."""
