"""Which shapes touch and where: the broad phase, the narrow phase and ray casts."""
