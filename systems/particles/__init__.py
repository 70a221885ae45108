"""Emitting, moving and drawing particles."""
