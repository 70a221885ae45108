"""Turns arrays of things to draw into a plain draw list. Nothing here touches OpenGL."""
