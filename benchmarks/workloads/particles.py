"""A full pool of particles under gravity. They age, and one that dies is born again. Nothing is drawn."""

LIFETIME = 5
FRAMES = 300
