"""Rewind and replay: commands, history, and recordings. docs/replay.md describes the format."""
