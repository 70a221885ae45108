"""Whole games, each with a title screen, a goal and an end."""
