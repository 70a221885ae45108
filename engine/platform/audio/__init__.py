"""Sounds as data, where they seem to come from, and the mixer that plays them."""
