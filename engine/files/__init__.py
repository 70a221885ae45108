"""Readers for models, images and sounds, and the safe way to write a file."""
