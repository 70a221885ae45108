"""Scenes that use only the public API."""
