"""Rigid bodies: collision detection, the solver for contacts and joints, sleep, and ray casts."""
