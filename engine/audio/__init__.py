"""Sounds as data, and where they seem to come from. The window plays them."""
