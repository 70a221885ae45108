"""Particle emitters and the force fields that move their particles."""
