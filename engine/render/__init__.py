"""Turns arrays of things to draw into a plain draw list, which gl/ or software/ then draws."""
