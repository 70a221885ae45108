"""Collision detection, rigid and soft bodies, and characters."""
