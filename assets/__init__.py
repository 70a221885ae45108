"""Small files that our own code generates."""
