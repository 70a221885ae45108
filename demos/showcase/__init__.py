"""Scenes to play with."""
