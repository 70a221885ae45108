"""The stages of a physics step, and queries such as ray casts."""
