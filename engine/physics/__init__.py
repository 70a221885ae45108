"""Collision detection and the contact solver."""
