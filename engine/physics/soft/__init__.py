"""Springs between rigid bodies, their integrators, and the particles of cloth, ropes and jelly."""
