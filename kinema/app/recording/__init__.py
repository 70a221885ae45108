"""Recordings: writing them, and reading them back. docs/replay.md describes the format."""
